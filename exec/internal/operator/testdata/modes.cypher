CREATE (a:P {_key: 'a', n: 1}), (b:P {_key: 'b', n: 2}), (c:P {_key: 'c', n: 3}), (d:Q {_key: 'd'}),
  (a)-[:T {w: 1}]->(b), (a)-[:T {w: 2}]->(b), (b)-[:T {w: 3}]->(c), (a)-[:U]->(d)

MATCH SIMULATION (x:P)-[:T]->(y:P) RETURN y
// y
// (a)
// (b)
// (c)

MATCH DUAL SIMULATION (x:P)-[:T]->(y:P) RETURN count(y)
// count(y)
// 2

# The rows follow from the variables that are named, even if only to be passed on.
MATCH SIMULATION (x:P)-[:T]->(y:P) WITH x, y RETURN count(*)
// count(*)
// 2

MATCH SIMULATION (x:P)-[:T]->(y:P) WITH * RETURN y
// y
// (b)
// (c)

MATCH DUAL SIMULATION (x)-[e:T]->(y {n: 3}) RETURN e.w
// e.w
// 3

MATCH SIMULATION (x)-->(y) RETURN count(*)
// error: it uses none; RETURN MATCHES

MATCH SIMULATION (x)-->(y)-->(z) RETURN x, z
// error: cannot make rows of x and z

UNWIND [2, 3, 4] AS k OPTIONAL MATCH DUAL SIMULATION (x)-[:T]->({n: k}) RETURN k, x
// k | x
// 2 | (a)
// 3 | (b)
// 4 | null

MATCH DUAL SIMULATION (x)-[:T]->()-[:T]->() MATCH (x)-[:U]->(y) RETURN y
// y
// (d)

MATCH (x) MATCH SIMULATION (x)-->(y) RETURN y
// error: unsupported: MATCH SIMULATION on x

MATCH (x)<-[e:T]-(y)-[:U]->() RETURN MATCHES
// variable | node | target
// 'e' | 'a' | 'b'
// 'x' | 'b' | null
// 'y' | 'a' | null

MATCH ({n: 3})-[e]-() RETURN MATCHES
// variable | node | target
// 'e' | 'c' | 'b'

MATCH (x:P), (y:P) WHERE x.n < y.n AND NOT (x)-[:T]->(y) RETURN MATCHES
// variable | node | target
// 'x' | 'a' | null
// 'y' | 'c' | null

MATCH SIMULATION (x)-[e:T]->() RETURN MATCHES ORDER BY variable DESC, node DESC SKIP 1 LIMIT 2
// variable | node | target
// 'x' | 'a' | null
// 'e' | 'b' | 'c'

MATCH SIMULATION (x:Q)-->() RETURN MATCHES
// variable | node | target

# These need the rows.
MATCH (x)-[e]->()-[f]->() WHERE e.w < f.w RETURN MATCHES
// variable | node | target
// 'e' | 'a' | 'b'
// 'f' | 'b' | 'c'
// 'x' | 'a' | null

MATCH (x)<-[es:T*2]-() RETURN MATCHES
// variable | node | target
// 'es' | 'a' | 'b'
// 'es' | 'b' | 'c'
// 'x' | 'c' | null
