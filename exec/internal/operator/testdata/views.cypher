CREATE (a:P {_key: 'a'}), (b:P {_key: 'b'}), (c:P {_key: 'c'}), (x:C {_key: 'x'}), (y:C {_key: 'y'}),
  (a)-[:KNOWS]->(b), (b)-[:KNOWS]->(a), (b)-[:KNOWS]->(c), (a)-[:IN]->(x), (b)-[:IN]->(y)

CREATE VIEW knows AS MATCH (:P)-[:KNOWS]->(:P)

CREATE VIEW lives AS MATCH (:P)-[:IN]->(:C)

:via views
:show via
MATCH (p:P)-[:KNOWS]->(q:P) WITH q, count(*) AS fans OPTIONAL MATCH (q)-[:IN]->(c:C) RETURN q, fans, c
// q | fans | c
// (a) | 1 | (x)
// (b) | 1 | (y)
// (c) | 1 | null
// via: views [knows lives]

:via views
:show via
MATCH (p:P)-[:KNOWS]->(q:P) WHERE NOT (q)-[:KNOWS]->(p) RETURN p, q
// p | q
// (b) | (c)
// via: views [knows]

:via views
MATCH (p:P)-[:KNOWS]->(q:P) WITH q MATCH (q)-->(c) RETURN c
// error: no view covers

# A later clause sees the writes, in views too.
:via views
MATCH (p:P)-[:IN]->(c:C) CREATE (:P)-[:IN]->(c) WITH DISTINCT c MATCH (q:P)-[:IN]->(c:C) RETURN c, count(q)
// c | count(q)
// (x) | 2
// (y) | 2
