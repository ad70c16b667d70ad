:show changes
CREATE p = (a:P:Q {_key: 'a', n: 1, gone: null})<-[e:T {w: 1}]-(b {_key: 'b', n: a.n + 1}) CREATE (b)-[:T]->(b) RETURN p, properties(a), e.w
// p | properties(a) | e.w
// (a)<-[:T]-(b) | {n: 1} | 1
// changes: nodes +2 -0, edges +2 -0, labels +2 -0, properties 3

:param p {_key: 'c', deep: {l: [1, null]}}
CREATE (c $p) RETURN c, c.deep
// c | c.deep
// (c) | {l: [1, null]}

CREATE (x:Gone), (y:Gone) RETURN x._key <> y._key AS differ
// differ
// true

CREATE ({_key: 'new'}), ({_key: 'a'})
// error: a node with the key "a" already exists

MATCH (x {_key: 'new'}) RETURN x
// x

CREATE ({_key: 1})
// error: _key needs a string, not an integer

MATCH (x) CREATE (x:Label)-[:T]->()
// error: the variable x is already bound, so CREATE cannot give it labels

MATCH (x) CREATE (x)
// error: the variable x is already bound, so CREATE cannot make it

OPTIONAL MATCH (x:P {n: 9}) CREATE (x)-[:T]->()
// error: a new edge needs a node at each end, not null

# A clause does not read its own writes, and a LIMIT does not cut them short.
:show changes
MATCH (:Gone) CREATE (x:Gone) RETURN x LIMIT 0
// x
// changes: nodes +2 -0, edges +0 -0, labels +2 -0, properties 0

UNWIND [1, 2] AS i CREATE (:Gone) WITH i MATCH (x:Gone) RETURN i, count(x)
// i | count(x)
// 1 | 6
// 2 | 6

:show changes
MATCH (x:Gone), (:Gone) DELETE x RETURN count(*)
// count(*)
// 36
// changes: nodes +0 -6, edges +0 -0, labels +0 -0, properties 0

:show changes
MATCH (a:P)<-[e]-() SET a.n = a.n + 1, a += {m: 1, gone: null}, a:R:P, e = {v: a.n} REMOVE a:Q:Absent, a.m RETURN labels(a), properties(a), properties(e)
// labels(a) | properties(a) | properties(e)
// ['P', 'R'] | {n: 2} | {v: 1}
// changes: nodes +0 -0, edges +0 -0, labels +1 -1, properties 5

MATCH (a {_key: 'a'}), (c {_key: 'c'}) SET c = a RETURN c, properties(c)
// c | properties(c)
// (c) | {n: 2}

# No item sees what another writes.
CREATE (s {x: 1}) WITH s, s AS t SET s.x = 2, s.y = t.x, s.z = 3, s.w = s['z'], s.z = null, s.v = size(keys(t)) RETURN properties(s) AS p
// p
// {v: 1, x: 2, y: 1}

MATCH (s {v: 1, x: 2}) DELETE s

# Each of equal rows writes.
MATCH (c {_key: 'c'}), ()-[:T]->() SET c.n = c.n + 1 RETURN c.n
// c.n
// 4
// 4

MATCH (c {_key: 'c'}) SET c = {_key: 'c', n: 0} RETURN properties(c)
// properties(c)
// {n: 0}

MATCH (c {_key: 'c'}) SET c._key = 'd'
// error: the key of node "c" cannot be changed

MATCH (c {_key: 'c'}) REMOVE c._key
// error: the key of node "c" cannot be changed

MATCH (c {_key: 'c'}) SET c.self = [c]
// error: cannot be stored

:show changes
OPTIONAL MATCH (x:P {n: 9}) SET x.n = 1, x:L REMOVE x.n DETACH DELETE x
// changes: nodes +0 -0, edges +0 -0, labels +0 -0, properties 0

# A label that was known before a write is not assumed after it.
MATCH (a:R) REMOVE a:R WITH a MATCH (a)<--(b) RETURN b
// b
// (b)

:show changes
UNWIND ['k', 'a', 'k'] AS key MERGE (x {_key: key}) ON CREATE SET x.seen = 0 ON MATCH SET x.seen = coalesce(x.seen, 10) + 1 RETURN x, x.seen
// x | x.seen
// (a) | 11
// (k) | 1
// (k) | 1
// changes: nodes +1 -0, edges +0 -0, labels +0 -0, properties 3

:show changes
MATCH (a {_key: 'a'}), (k {_key: 'k'}) UNWIND [1, 2] AS i MERGE p = (a)-[:T]-(k) MERGE (k)-[:T]-(a) RETURN p
// p
// (a)-[:T]->(k)
// (a)-[:T]->(k)
// changes: nodes +0 -0, edges +1 -0, labels +0 -0, properties 0

MATCH (b {_key: 'b'}) MERGE (b)-[:T]->() ON MATCH SET b.n = b.n * 10 RETURN b.n
// b.n
// 200
// 200

MERGE ({n: null})
// error: MERGE cannot match or set n, as its value is null

MATCH (a {_key: 'a'}) DELETE a
// error: node "a" still has edges

MATCH (c {_key: 'c'}) DELETE c RETURN c.n
// error: this node has been deleted

MATCH (c {_key: 'c'}) DELETE c WITH c MATCH (c) RETURN count(*)
// count(*)
// 0

:show changes
MATCH (k {_key: 'k'})-[e]-() DELETE k DELETE e
// changes: nodes +0 -1, edges +0 -1, labels +0 -0, properties 0

:show changes
MATCH p = ({_key: 'a'})<--() DETACH DELETE p
// changes: nodes +0 -2, edges +0 -2, labels +0 -0, properties 0

MATCH (x) RETURN count(x)
// count(x)
// 0
