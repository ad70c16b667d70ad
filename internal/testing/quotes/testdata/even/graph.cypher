// Every node is as bad as the worst, and has long values.
UNWIND range(0, 11) AS i CREATE (:N {_key: 'n' + i, i: i, same: 1, text: $text, list: range(1, 40)});
MATCH (a:N), (b:N) WHERE (b.i - a.i + 12) % 12 IN [1, 2, 3, 4] CREATE (a)-[:R {x: 1}]->(b);
MATCH (a:N), (b:N) WHERE (b.i - a.i + 12) % 12 = 1 UNWIND range(1, 3) AS k CREATE (a)-[:P {x: 1}]->(b);
MATCH (a:N), (b:N) WHERE b.i = a.i + 1 CREATE (a)-[:NEXT {x: 1}]->(b);
CREATE INDEX FOR (n:N) ON (n.same);
CREATE INDEX FOR (n:N) ON (n.i);
CREATE INDEX FOR (:N)-[:R]->(n:N) ON (n);
CREATE INDEX FOR (:N)<-[:R]-(n:N) ON (n)
