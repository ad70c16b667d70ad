# A ring of 50 in which each node leads to the next two.
UNWIND range(0, 49) AS i CREATE (:P {_key: toString(i), n: i})

UNWIND range(0, 49) AS i UNWIND [1, 2] AS step MATCH (a {_key: toString(i)}), (b {_key: toString((i + step) % 50)}) CREATE (a)-[:T]->(b)

CREATE CONSTRAINT FOR (:P)-[:T]->(b:P) REQUIRE count(b) <= 3

CREATE CONSTRAINT FOR (p:P) REQUIRE p.n IS UNIQUE

# The second pattern is bounded only because a is known to be a P.
:via bounded
:show bound
MATCH (a:P {n: 0}) WITH a MATCH (a)-[:T]->(b:P) WITH b MATCH (b)-[:T]->(c:P) RETURN count(DISTINCT c) AS reached
// reached
// 3
// bound: 13 nodes and 12 edges, always

:via bounded
:show bound
:param ids [1, 2, 3, 4]
UNWIND $ids AS id MATCH (a:P {n: id}) RETURN sum(COUNT { (a)-[:T]->(:P) }) AS out
// out
// 8
// bound: 16 nodes and 12 edges, always

:via bounded
:show bound
MATCH (a:P {n: 0}) RETURN a UNION MATCH (:P {n: 0})-[:T]->(a:P) RETURN a
// a
// (0)
// (1)
// (2)
// bound: 5 nodes and 3 edges, always

:via bounded
:param keys '1,2'
UNWIND split($keys, ',') AS key MATCH (a {_key: key}) RETURN a
// error: nothing bounds the number of those rows

:via bounded
:show bound
:param keys '1,2'
UNWIND split($keys, ',') AS key WITH key LIMIT 5 MATCH (a {_key: key}) RETURN count(*)
// count(*)
// 2
// bound: 5 nodes and 0 edges, always

:via bounded
:show bound
MATCH (a:P {n: 0})-[:T]->(b:P) WITH max(b.n) AS top MATCH (c:P {n: top}) RETURN c
// c
// (2)
// bound: 5 nodes and 3 edges, always

:show bound
MATCH (a:P) WITH a LIMIT 1 MATCH (a)-[:T]->(b:P) RETURN count(*)
// count(*)
// 2
// bound: none

:show bound
MATCH (a:P {n: 0}) RETURN [i IN range(1, 9) | COUNT { (a)-[:T]->(:P) }][0] AS out
// out
// 2
// bound: 28 nodes and 27 edges, always

:via bounded
:show bound
MATCH (:P {n: 0})-[:T*1..3]->(b) RETURN count(*)
// count(*)
// 14
// bound: 1 nodes and 14 edges, now

:via bounded
MATCH p = shortestPath((:P {n: 0})-[:T*..4]->(:P {n: 7})) RETURN length(p)
// length(p)
// 4

:via bounded
MATCH (:P {n: 0})-[:T*]->(b) RETURN count(DISTINCT b)
// error: bounded only with an upper limit

# Constraints may be broken until a statement ends, but keys stay unique.
:via bounded
MATCH (a:P {n: 0}) SET a.seen = true WITH a MATCH (a:P)-[:T]->(b:P) RETURN b
// error: may read what the statement writes

:via bounded
:show bound
UNWIND ['0', '1'] AS key MERGE (a {_key: key}) SET a.seen = true
// bound: 2 nodes and 0 edges, always

:via bounded
MATCH (a:P {n: 0}) DETACH DELETE a
// error: DETACH DELETE reads every edge

# Two large sets with no table between them cost their edges, and not their product.
UNWIND range(1, 100) AS i CREATE (:Left)-[:ACROSS]->(:Right), (:Left)-[:ACROSS]->(:Aside)

CREATE CONSTRAINT () -> (Left, 200)

CREATE CONSTRAINT () -> (Right, 100)

:via bounded
:show reads
MATCH (:Left)-[:ACROSS]->(:Right) RETURN count(*)
// count(*)
// 100
// reads: 300 nodes, 200 edges, 0 view

:via bounded
:param ids 3
MATCH (a:P) WHERE a.n IN $ids RETURN a
// error: IN needs

CREATE (a {_key: 'twice'})-[:TWIN]->(b), (a)-[:TWIN]->(b)

CREATE INDEX FOR ()-[:TWIN]->(n) ON (n)

:via bounded
MATCH ({_key: 'twice'})-[e:TWIN]->(b) WITH DISTINCT e, b MATCH (b)-[:TWIN]->(c) RETURN count(e)
// count(e)
// 0
