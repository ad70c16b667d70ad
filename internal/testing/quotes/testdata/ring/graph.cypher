// Every node has the same lists, and small values. R leads to the next three, and S to the next.
UNWIND range(0, 39) AS i CREATE (:A:B {_key: 'n' + i, i: i, x: 1});
MATCH (a:A), (b:A) WHERE (b.i - a.i + 40) % 40 IN [1, 2, 3] CREATE (a)-[:R {x: 1}]->(b);
MATCH (a:A), (b:A) WHERE (b.i - a.i + 40) % 40 = 1 CREATE (a)-[:S {x: 1}]->(b);
MATCH (a:A) WHERE a.i < 4 SET a:C;
CREATE INDEX FOR (n:A) ON (n.x);
CREATE INDEX FOR (n:A) ON (n.i);
CREATE INDEX () -> (C, *);
CREATE INDEX FOR ()-[:R]->(n) ON (n);
CREATE INDEX FOR ()<-[:R]-(n) ON (n);
CREATE INDEX FOR ()-[:S]->(n) ON (n);
CREATE INDEX FOR ()<-[:S]-(n) ON (n);
