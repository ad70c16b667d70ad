CREATE (a:P {_key: 'a', n: 1, team: 'red'}), (b:P {_key: 'b', n: 2, team: 'red'}), (c:P {_key: 'c', n: 6, team: 'blue'}), (d:P {_key: 'd'}),
  (a)-[:T]->(b), (a)-[:T]->(b), (a)-[:T]->(c), (b)-[:T]->(c)

MATCH (x:P) RETURN x.team AS team, count(*), count(x.n), sum(x.n), avg(x.n), min(x.n), max(x.n)
// team | count(*) | count(x.n) | sum(x.n) | avg(x.n) | min(x.n) | max(x.n)
// 'blue' | 1 | 1 | 6 | 6.0 | 6 | 6
// 'red' | 2 | 2 | 3 | 1.5 | 1 | 2
// null | 1 | 0 | 0 | null | null | null

# Rows that were only counted weigh as much as the others.
MATCH (x)-->() WITH x ORDER BY x.n RETURN sum(x.n), collect(x.n), collect(DISTINCT x.n), count(DISTINCT x)
// sum(x.n) | collect(x.n) | collect(DISTINCT x.n) | count(DISTINCT x)
// 5 | [1, 1, 1, 2] | [1, 2] | 2

MATCH (x)-->() RETURN x.n ORDER BY x.n SKIP 2 LIMIT 5
// x.n
// 1
// 2

MATCH (x)-->() WITH x ORDER BY x.n LIMIT 2 RETURN DISTINCT x
// x
// (a)

UNWIND [2, 4, 4, 6] AS v RETURN stDev(v) ^ 2 > 2.66 AS s, stDevP(v) ^ 2 < 2.01 AS p, percentileCont(v, 0.25) AS c, percentileDisc(v, 0.25) AS d
// s | p | c | d
// true | true | 3.5 | 2

MATCH (x:P {n: 99}) RETURN count(*), collect(x)
// count(*) | collect(x)
// 0 | []

MATCH (x:P {n: 99}) RETURN x.team, count(*)
// x.team | count(*)

MATCH (x:P) WHERE x.n > 0 RETURN x.team, x.team + toString(count(*)) AS tag ORDER BY count(*) DESC
// x.team | tag
// 'red' | 'red2'
// 'blue' | 'blue1'

MATCH (x:P) RETURN x.n + count(*)
// error: the variable x has no single value

MATCH (x:P) RETURN count(*) + COUNT { (x)-->() }
// error: the variable x has no single value

MATCH (x:P) RETURN DISTINCT x.team ORDER BY x.n
// error: the variable x has no single value

MATCH (x:P) RETURN DISTINCT x.team ORDER BY x.team DESC
// x.team
// null
// 'red'
// 'blue'

MATCH (x:P) WITH x.team AS team WHERE x.n < 2 RETURN *
// team
// 'red'

WITH 1 AS a, 2 AS b WITH a AS b, b AS a WITH *, a + b AS c RETURN *, c * 2 AS a
// b | c | a
// 1 | 3 | 6

WITH 1 AS a WITH 2 AS b RETURN a
// error: the variable a is not defined

RETURN 1 AS a, 2 AS a
// error: two columns are named a

MATCH () RETURN *
// error: RETURN * needs a variable in scope

# Rows that tie keep their order, with a LIMIT too.
UNWIND range(1, 1000) AS i RETURN i ORDER BY i % 7 DESC SKIP 1 LIMIT 3
// i
// 13
// 20
// 27

UNWIND [1, 'a', null, 1.5, [1], true, {}] AS v RETURN collect(v) AS all ORDER BY all
// all
// [1, 'a', 1.5, [1], true, {}]

UNWIND [1, 'a', null, 1.5, [1], true, {}] AS v RETURN v ORDER BY v
// v
// {}
// [1]
// 'a'
// true
// 1
// 1.5
// null

:param n 1
UNWIND [1, 2, 3] AS v RETURN v SKIP $n LIMIT $n
// v
// 2

:param n -1
RETURN 1 LIMIT $n
// error: LIMIT needs an integer that is not negative, not -1

MATCH (x) RETURN x SKIP x.n
// error: SKIP cannot read a variable

UNWIND [1, 0] AS v RETURN 1 / v AS w LIMIT 1
// w
// 1

UNWIND [[1, 2], [], null, 3] AS l UNWIND l AS v RETURN v
// v
// 1
// 2
// 3

WITH 1 AS v UNWIND [1] AS v RETURN v
// error: the variable v is already bound

RETURN 1 AS a, 2 AS b UNION RETURN 2 AS b, 1.0 AS a UNION RETURN 3 AS a, 4 AS b
// a | b
// 1 | 2
// 3 | 4

MATCH (x {_key: 'b'})<--() RETURN x UNION ALL MATCH (x {_key: 'b'}) RETURN x
// x
// (b)
// (b)
// (b)

RETURN 1 AS a UNION RETURN 1 AS b
// error: all parts of a UNION must have the same columns, and the first has a

# 4 to the 32nd power.
MATCH (), (), (), (), (), (), (), (), (), (), (), (), (), (), (), () MATCH (), (), (), (), (), (), (), (), (), (), (), (), (), (), (), () RETURN count(*)
// error: too large
