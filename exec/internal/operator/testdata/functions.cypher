CREATE (:A:B {_key: 'a', n: 1})-[:T {w: 2}]->({_key: 'b'})

MATCH p = (a)-[e]->(b)
RETURN [elementId(a), labels(a), type(e), keys(e), properties(a), startNode(e), endNode(e), length(p), nodes(p), relationships(p)] AS v
// v
// ['a', ['A', 'B'], 'T', ['w'], {n: 1}, (a), (b), 1, [(a), (b)], [[:T]]]

MATCH (a)-->(b) RETURN [id(a) <> id(b), a:A:B, b:A, exists(a.n), exists((b)-->()), a {.*, k: a['n']}] AS v
// v
// [true, true, false, true, false, {k: 1, n: 1}]

WITH range(1, 7, 2) AS l RETURN [size(l), isEmpty(l), head(l), last(l), tail(l), reverse(l), l[-2], l[1..3], l + 9, coalesce(l[9], 0)] AS v
// v
// [4, false, 1, 7, [3, 5, 7], [7, 5, 3, 1], 5, [3, 5], [1, 3, 5, 7, 9], 0]

WITH [1, 2, 3] AS l
RETURN [[x IN l WHERE x > 1 | x * x], reduce(s = 0, x IN l | s + x), all(x IN l WHERE x > 0), any(x IN l WHERE x > 3), none(x IN l WHERE x > 3), single(x IN l WHERE x > 1)] AS v
// v
// [[4, 9], 6, true, false, true, false]

WITH ' Åb ' AS s RETURN [toLower(s), lower(s), toUpper(s), upper(s), trim(s), lTrim(s), rTrim(s), size(s)] AS v
// v
// [' åb ', ' åb ', ' ÅB ', ' ÅB ', 'Åb', 'Åb ', ' Åb', 4]

WITH 'a,b,c' AS s RETURN [left(s, 1), right(s, 1), substring(s, 2, 2), replace(s, ',', ''), split(s, ','), s STARTS WITH 'a', s ENDS WITH 'a', s CONTAINS ',b', s =~ 'a.b'] AS v
// v
// ['a', 'c', 'b,', 'abc', ['a', 'b', 'c'], true, false, true, false]

RETURN [7 / 2, 7 % 4, 2 ^ 3, -1 + 0x10, abs(-2), sign(-0.5), isNaN(0.0 / 0.0), round(2.5), round(2.346, 2), ceil(1.2), floor(1.8), sqrt(9), exp(0), log(e()), log10(100)] AS v
// v
// [3, 3, 8.0, 15, 2, -1, true, 3.0, 2.35, 2.0, 1.0, 3.0, 1.0, 1.0, 2.0]

RETURN [x IN [sin(pi() / 6), cos(pi()), tan(pi() / 4), cot(pi() / 4), asin(1), acos(1), atan(1), atan2(1, 0), haversin(pi()), degrees(pi()), radians(180)] | round(x, 2)] AS v
// v
// [0.5, -1.0, 1.0, 1.0, 1.57, 0.0, 0.79, 1.57, 1.0, 180.0, 3.14]

RETURN [0 <= rand() < 1, size(randomUUID()), timestamp() = datetime().epochMillis, date() = date(datetime())] AS v
// v
// [true, 36, true, true]

RETURN [toBoolean('true'), toInteger('12'), toInteger(2.9), toFloat('x'), toString(1.5), toBooleanOrNull([]), toIntegerOrNull({}), toFloatOrNull(true), toStringOrNull([1])] AS v
// v
// [true, 12, 2, null, '1.5', null, null, null, null]

WITH [1, '0'] AS l RETURN [toBooleanList(l), toIntegerList(l), toFloatList(l), toStringList(l)] AS v
// v
// [[true, null], [1, 0], [1.0, 0.0], ['1', '0']]

WITH datetime('2024-02-29T23:45+01:00') AS t RETURN [t.hour, date(t).day, date({year: 2024, month: 3, day: 1}) > date(t), toString(date(t))] AS v
// v
// [23, 29, true, '2024-02-29']

RETURN [null = null, null OR true, null AND true, true XOR true, NOT null, 2 IN [1, null], null IS NULL, 1 = 1.0] AS v
// v
// [null, true, null, false, null, null, true, true]

UNWIND [1, 2, null] AS x RETURN CASE x WHEN 1 THEN 'one' ELSE 'other' END AS a, CASE WHEN x > 1 THEN 'many' END AS b
// a | b
// 'one' | null
// 'other' | 'many'
// 'other' | null

RETURN 9223372036854775807 + 1
// error: does not fit a 64-bit integer

RETURN duration('P1D')
// error: unsupported

RETURN point({x: 1, y: 2})
// error: unsupported

CALL db.labels()
// error: unsupported
