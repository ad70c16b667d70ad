# A chain of 2,000. No query below makes a large list unless it says so.
UNWIND range(0, 1999) AS i CREATE (:N {_key: toString(i), n: i})

UNWIND range(0, 1998) AS i MATCH (a {_key: toString(i)}), (b {_key: toString(i + 1)}) CREATE (a)-[:T]->(b)

:memory 20000
MATCH (a:N) RETURN a.n ORDER BY a.n DESC LIMIT 2
// a.n
// 1999
// 1998

:memory 20000
MATCH (a:N) RETURN a.n ORDER BY a.n DESC
// error: memory limit of 20000 bytes

:memory 20000
MATCH (a:N) RETURN a.n % 2 AS odd, count(*)
// odd | count(*)
// 0 | 1000
// 1 | 1000

:memory 20000
MATCH (a:N) RETURN a.n, count(*)
// error: memory limit

:memory 20000
MATCH (a:N) RETURN DISTINCT a.n
// error: memory limit

:memory 20000
MATCH (a:N) RETURN size(collect(a))
// error: memory limit

:memory 20000
RETURN size(tail([(a:N)-->() | a]))
// error: memory limit

:memory 20000
MATCH (a:N) SET a.n = 0
// error: memory limit

:memory 20000
MATCH (a:N) DETACH DELETE a
// error: memory limit

:memory 20000
MERGE (a:N) ON MATCH SET a.n = 0
// error: memory limit

:memory 20000
MATCH ({_key: '0'})-[*]->(b) RETURN count(*)
// error: memory limit

:memory 20000
MATCH p = shortestPath(({_key: '0'})-[*]->({_key: '1999'})) RETURN length(p)
// error: memory limit

:memory 20000
WITH range(1, 500) AS a WITH a, reverse(a) AS b WITH a, b, reverse(b) AS c RETURN size(a) + size(b) + size(c)
// error: memory limit

# What a subquery or a search took is given back for the next row.
:memory 20000
MATCH (a:N) RETURN sum(COUNT { MATCH (a)-[*..5]->(b) RETURN DISTINCT b ORDER BY b.n }) AS near
// near
// 9985

:memory 20000
MATCH (a:N)-[*..3]->(b) RETURN count(*)
// count(*)
// 5994

# Rows that share a list pay for it once.
:memory 500000
MATCH (a:N) WITH collect(a) AS all UNWIND all AS a WITH a, all ORDER BY a.n RETURN max(size(all)) AS most
// most
// 2000

MATCH p = ({_key: '0'})-[*]-({_key: '1999'}) RETURN length(p)
// length(p)
// 1999
