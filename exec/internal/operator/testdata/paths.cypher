# Two ways from a to d, a longer one through x and y, and an edge back.
CREATE (a:N {_key: 'a'}), (b:N {_key: 'b', shut: true}), (c:N {_key: 'c'}), (d:N:End {_key: 'd'}), (x:N {_key: 'x'}), (y:N {_key: 'y'}), (:N {_key: 'z'}),
  (a)-[:R {w: 1}]->(b)-[:R {w: 1}]->(d), (a)-[:R {w: 2}]->(c)-[:R {w: 1}]->(d),
  (a)-[:R {w: 3}]->(x)-[:R {w: 3}]->(y)-[:R {w: 3}]->(d), (d)-[:S {w: 9}]->(a)

MATCH ({_key: 'a'})-[:R*0..2]->(n) RETURN n, count(*)
// n | count(*)
// (a) | 1
// (b) | 1
// (c) | 1
// (d) | 2
// (x) | 1
// (y) | 1

# It starts from the right, and still lists the edges from the left.
:show reads
MATCH p = (n)-[es:R*2]->({_key: 'y'}) RETURN p, [e IN es | endNode(e)] AS ends
// p | ends
// (a)-[:R]->(x)-[:R]->(y) | [(x), (y)]
// reads: 1 nodes, 2 edges, 0 view

MATCH ({_key: 'a'})-[* {w: 1}]->(n) RETURN n
// n
// (b)
// (d)

MATCH ({_key: 'a'})-[e]->()-[*2 {w: e.w}]->(n) RETURN n
// n
// (d)

MATCH ({_key: 'a'})-[*3..2]->(n) RETURN n
// n

# No edge is used twice, whether its length is fixed or not.
MATCH ({_key: 'x'})-[:R]->(m)-[:R*1]-(n) RETURN n
// n
// (d)

MATCH ({_key: 'x'})-[:R*1]->(m)-[:R*1]-(n) RETURN n
// n
// (d)

MATCH ISOMORPHIC (n {_key: 'a'})-[*3]->(m) RETURN m
// m
// (d)

MATCH p = (n {_key: 'a'})-[*..3]->(n) RETURN p
// p
// (a)-[:R]->(b)-[:R]->(d)-[:S]->(a)
// (a)-[:R]->(c)-[:R]->(d)-[:S]->(a)

MATCH ({_key: 'x'})-[*..4]->(n) RETURN DISTINCT n
// n
// (a)
// (b)
// (c)
// (d)
// (x)
// (y)

MATCH (n:N) WHERE NOT (n)-[*]->(:End) RETURN n
// n
// (z)

MATCH ({_key: 'x'})-[es:R*2]->() WITH es MATCH (m)-[es*]->(n) RETURN m, n
// m | n
// (x) | (d)

MATCH p = shortestPath(({_key: 'x'})-[*]->({_key: 'b'})) RETURN length(p), nodes(p)[2], size(relationships(p))
// length(p) | nodes(p)[2] | size(relationships(p))
// 4 | (d) | 4

MATCH p = allShortestPaths(({_key: 'd'})<-[*]-({_key: 'a'})) RETURN p
// p
// (d)<-[:R]-(b)<-[:R]-(a)
// (d)<-[:R]-(c)<-[:R]-(a)

MATCH p = shortestPath(({_key: 'a'})-[:R*0..]->(n:N)) RETURN n, length(p)
// n | length(p)
// (a) | 0
// (b) | 1
// (c) | 1
// (d) | 2
// (x) | 1
// (y) | 2

MATCH shortestPath(({_key: 'd'})-[e]->(n)) RETURN type(e), n
// type(e) | n
// 'S' | (a)

MATCH (m {_key: 'a'}), (n {_key: 'z'}) OPTIONAL MATCH p = shortestPath((m)-[*]-(n)) RETURN p
// p
// null

# The path is the shortest of those that meet the conditions.
MATCH p = shortestPath(({_key: 'a'})-[es*]->({_key: 'd'})) WHERE all(e IN es WHERE e.w > 1) RETURN length(p)
// length(p)
// 3

MATCH p = allShortestPaths(({_key: 'a'})-[*]->(:End)) WHERE all(n IN nodes(p) WHERE n.shut IS NULL) RETURN p
// p
// (a)-[:R]->(c)-[:R]->(d)

MATCH p = shortestPath(({_key: 'a'})-[*]-(:End)) WHERE any(n IN nodes(p) WHERE n._key = 'y') RETURN length(p)
// length(p)
// 3

MATCH p = shortestPath(({_key: 'a'})-[*3..]->(:End)) RETURN length(p)
// length(p)
// 3

MATCH p = shortestPath(({_key: 'a'})-[*]->(:End)) WHERE length(p) > 50 RETURN p
// p

MATCH (m {_key: 'a'})<-[:S]-(n), p = shortestPath((m)-[*]-(n)) RETURN length(p)
// length(p)
// 2
