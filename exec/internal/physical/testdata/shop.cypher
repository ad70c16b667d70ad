UNWIND range(0, 399) AS i CREATE (:Customer {_key: 'c' + toString(i), email: toString(i) + '@example.org', city: i % 50});
UNWIND range(0, 1999) AS i MATCH (c {_key: 'c' + toString(i % 400)})
CREATE (c)-[:PLACED {ref: i}]->(:Order {_key: 'o' + toString(i), at: i, state: i % 4, total: i % 97, city: i % 50});
UNWIND range(0, 399) AS i MATCH (a {_key: 'c' + toString(i)}), (b {_key: 'c' + toString(i / 3)}) WHERE a <> b CREATE (a)-[:INVITED_BY]->(b);
CREATE CONSTRAINT emails FOR (c:Customer) REQUIRE c.email IS UNIQUE;
CREATE INDEX by_time FOR (o:Order) ON (o.at);
CREATE INDEX by_state FOR (o:Order) ON (o.state, o.total);
CREATE INDEX refs FOR ()-[p:PLACED]-() ON (p.ref);
CREATE INDEX history FOR (:Customer)-[:PLACED]->(o:Order) ON (o) ORDER BY o.at;
