CREATE (a:P {_key: 'a', n: 1}), (b:P {_key: 'b', n: 2}), (c:P:Q {_key: 'c', n: 3}), (d:Q {_key: 'd', ref: 'a'}),
  (a)-[:T {w: 1}]->(b), (a)-[:T {w: 2}]->(b), (b)-[:T {w: 3}]->(c), (c)-[:U {w: 4}]->(a), (c)-[:U {w: 5}]->(c)

MATCH (x:P)-[:T]->(y) RETURN x, y
// x | y
// (a) | (b)
// (a) | (b)
// (b) | (c)

MATCH (x {_key: 'c'})-[e:T|U]-(y) RETURN e.w, y
// e.w | y
// 3 | (b)
// 4 | (a)
// 5 | (c)

# An edge is used once in a clause, and again in the next.
MATCH (x {_key: 'a'})-[:T]->(y)<-[:T]-(x) RETURN count(*)
// count(*)
// 2

MATCH (x {_key: 'a'})-[:T]->(y) MATCH (y)<-[:T]-(x) RETURN count(y)
// count(y)
// 4

MATCH (x)-[:U]->(y) WHERE x <> y RETURN x, y
// x | y
// (c) | (a)

MATCH ISOMORPHIC (x)-[:U]->(y) RETURN y
// y
// (a)

MATCH (x:P), (y:P) WHERE NOT (x)-[:T]-(y) AND NOT x = y RETURN x, y
// x | y
// (a) | (c)
// (c) | (a)

MATCH (x:P)-->(y) WHERE x.n > y.n RETURN x, y
// x | y
// (c) | (a)

MATCH (x)-[e]->()-[f]->(y) WHERE e.w + 2 = f.w RETURN x, y
// x | y
// (a) | (c)
// (b) | (c)

# A test across nodes sees each row's own outer values.
UNWIND [3, 4, 5] AS total MATCH (x:P)-->(y:P) WHERE x.n + y.n = total RETURN total, count(*)
// total | count(*)
// 3 | 2
// 4 | 1
// 5 | 1

UNWIND [1, 2] AS k MATCH (x {_key: 'a'}) WHERE k > 1 RETURN k
// k
// 2

# Values of earlier clauses become look-ups.
:show reads
UNWIND ['a', 'nobody', 'd', null] AS key MATCH (x {_key: key}) RETURN x
// x
// (a)
// (d)
// reads: 2 nodes, 0 edges, 0 view

MATCH (x:Q) MATCH (y {_key: x.ref}) RETURN x, y
// x | y
// (d) | (a)

MATCH (x)-[:T]->({n: x.n + 1}) RETURN DISTINCT x
// x
// (a)
// (b)

:param row {n: 1}
MATCH (x {n: $row.n + 1}) RETURN x
// x
// (b)

MATCH ()-[e {w: 3}]->() WITH e MATCH (x)-[e]-(y) RETURN x, y
// x | y
// (b) | (c)
// (c) | (b)

MATCH ()-[e {w: 5}]->() WITH e MATCH (x)<-[e]-(x) RETURN x
// x
// (c)

MATCH (x:Q) OPTIONAL MATCH (x)-[e:U]->(y) WHERE y.n < 3 RETURN x, e.w, y
// x | e.w | y
// (c) | 4 | (a)
// (d) | null | null

MATCH (x:Q) OPTIONAL MATCH (x)-->(y) RETURN count(x), count(y)
// count(x) | count(y)
// 3 | 2

OPTIONAL MATCH (x:P {n: 9}) OPTIONAL MATCH (x)-->(y) RETURN x, y
// x | y
// null | null

OPTIONAL MATCH (x:P {n: 9}) WITH x MATCH (x) RETURN x
// x

# A label that an optional clause asks for is not known afterwards.
MATCH (x:P) OPTIONAL MATCH (x:Q)-->() WITH DISTINCT x MATCH (x)-[:T]->() RETURN DISTINCT x
// x
// (a)
// (b)

UNWIND [1] AS x MATCH (x)-->() RETURN x
// error: a pattern needs a node, not an integer

MATCH (x) WHERE y.n = 1 MATCH (x)-->(y) RETURN x
// error: the variable y is not defined

# In the first clause y is the subquery's own.
MATCH (x:P) WHERE EXISTS { (x)-[:U]->(y {n: 1}) } MATCH (x)<-[:T]-(y) RETURN x, y
// x | y
// (c) | (b)

MATCH (x:P) WHERE (x)-[:U]->() OR NOT ()-[:T]->(x) RETURN x
// x
// (a)
// (c)

MATCH (x) WHERE (x)-->(y) RETURN x
// error: to bring in a new one, write EXISTS

MATCH (x:P) RETURN x, COUNT { (x)-[:T]->() } AS out, [(x)<-[e]-(:Q) WHERE e.w > 4 | e.w] AS late
// x | out | late
// (a) | 2 | []
// (b) | 1 | []
// (c) | 0 | [5]

MATCH (x {_key: 'a'}) RETURN [(x)-[:T]->(y) | y.n] AS repeated, [k IN [1, 2, 9] WHERE EXISTS { (:P {n: k}) }] AS found
// repeated | found
// [2, 2] | [1, 2]

MATCH (x:P) WHERE EXISTS { MATCH (x)-->(y) WITH count(y) AS out WHERE out > x.n RETURN out } RETURN x
// x
// (a)

MATCH (x {_key: 'c'}) RETURN COUNT { MATCH (x)-->(y) RETURN y UNION MATCH (x)<--(y) RETURN y } AS around
// around
// 3

MATCH (x) WHERE EXISTS { WITH 1 AS x RETURN x } RETURN x
// error: a subquery cannot declare it again

MATCH (x) RETURN [(x)-->(y) | count(y)]
// error: aggregate

# Equal rows are separate draws.
UNWIND range(1, 200) AS i MATCH ({_key: 'a'})-[:T]->() WITH rand() AS r RETURN count(DISTINCT r) AS draws
// draws
// 400

UNWIND range(1, 200) AS i MATCH ({_key: 'a'})-[:T]->() WHERE rand() < 0.5 WITH i, count(*) AS kept RETURN min(kept) AS least
// least
// 1
