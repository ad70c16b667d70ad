CREATE (:W {n: 1, x: 1, y: 2})-[:T {x: 3, y: 4}]->(:W {n: 2, x: 5, y: 6})

# The items of one SET do not see each other.
MATCH (s:W {n: 1}) SET s.x = s.y, s.y = s.x RETURN s.x, s.y
// s.x | s.y
// 2 | 1

MATCH ()-[e:T]->() SET e.x = e.y, e.y = e.x RETURN e.x, e.y
// e.x | e.y
// 4 | 3

MATCH (a)-[e:T]->(b) SET a.x = e.x, e.x = b.x, b.x = a.x RETURN a.x, e.x, b.x
// a.x | e.x | b.x
// 4 | 5 | 2

MATCH (a)-[:T]->(b) SET a = properties(b), b = a RETURN a.n, b.n
// a.n | b.n
// 2 | 1

MATCH (a)-[:T]->(b) SET a += {n: b.n}, b += {n: a.n} RETURN a.n, b.n
// a.n | b.n
// 1 | 2

MATCH (s:W {n: 1}) SET s:New, s.was = s:New RETURN s.was, s:New AS is
// s.was | is
// false | true

MERGE (s:W {n: 1}) ON MATCH SET s.x = 5, s.old = s.x RETURN s.old
// s.old
// 2

MERGE (s:W {n: 3}) ON CREATE SET s.x = 5, s.old = s.x RETURN s.old
// s.old
// null

# A later clause, and a later row, see what has been written.
MATCH (s:W {n: 3}) SET s.x = 1 SET s.y = s.x RETURN s.y
// s.y
// 1

MATCH (s:W {n: 3}) UNWIND [1, 2, 3] AS i SET s.x = s.x + 1 RETURN DISTINCT s.x
// s.x
// 4

# A condition fails only for a match.
CREATE (:S {n: 'a', d: 2})-[:L]->(:S {n: 'b', d: 0})

MATCH (x:S)-[:L]->(y:S) WHERE 10 / x.d > 1 RETURN x.n
// x.n
// 'a'

MATCH (x:S) WHERE (x)-->() AND 10 / x.d > 1 RETURN x.n
// x.n
// 'a'

MATCH (x:S) WHERE 10 / x.d > 1 AND x.d <> 0 RETURN x.n
// x.n
// 'a'

MATCH (x:S)-[:L]->(y:S) WHERE 10 / y.d > 1 RETURN x.n
// error: 10 / y.d > 1

# Without its key the pattern has no bound.
:param zero 0
MATCH (x:S {_key: 1 / $zero})-[:T]->() RETURN x
// x

:param zero 0
:via bounded
MATCH (x:S {_key: 1 / $zero}) RETURN x
// error: refused: a condition failed

# The short way is no match, so its error does not count.
CREATE (a:P {_key: 'a'})-[:E {w: 0}]->(b:P {_key: 'b'}), (a)-[:E {w: 1}]->()-[:E {w: 1}]->(b)

MATCH ({_key: 'a'})-[es:E*2..]->(b) WHERE all(e IN es WHERE 1 / e.w = 1) RETURN DISTINCT b
// b
// (b)

MATCH ({_key: 'a'})-[es:E*2..]->(b) WHERE all(e IN es WHERE 1 / (1 - e.w) = 1) RETURN DISTINCT b
// error: by zero

RETURN toUpper('straße') AS upper, toLower('ΟΔΟΣ') AS lower
// upper | lower
// 'STRASSE' | 'οδος'
