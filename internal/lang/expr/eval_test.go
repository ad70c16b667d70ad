package expr

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// Each text is evaluated as the items of a list.
func assertValues(t *testing.T, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		f := newFixture()
		v, err := f.eval(t, "["+text+"]")
		require.NoError(t, err, text)
		assert.Equal(t, "["+want+"]", v.String(), text)
		assert.Zero(t, f.meter.used, text)
	}
}

func TestOperators(t *testing.T) {
	assertValues(t, map[string]string{
		"true AND null, false AND null, true OR null, false OR null, NOT x":                                        "null, false, true, null, null",
		"true XOR true XOR true, true XOR false XOR true, true XOR x":                                              "true, false, null",
		"false AND 1 / 0 = 1, true AND true, false OR false":                                                       "false, true, false",
		"1 < 2 <= 2, 1 < x < 3, 2 < 1 < x, 1 = 1.0, 1 < 'a', a = a, a = b":                                         "true, null, false, true, null, true, false",
		"x IS NULL, a.age IS NOT NULL, exists(b.age)":                                                              "true, true, false",
		"7 / 2, -7 / 2, -7 % 3, 7.5 % 2, 2 ^ 3 ^ 2, -2 ^ 2, 1 - 2 - 3":                                             "3, -3, -1, 1.5, 64.0, 4.0, -4",
		"1 / 0.0, 1 + x, -x, -$one, +$one, 9223372036854775806 + $one":                                             "toFloat('Infinity'), null, null, -1, 1, 9223372036854775807",
		"-9223372036854775808 % -1, 0 * 5, 5 - 0, 5 + 0":                                                           "0, 0, 5, 5",
		"'a' + 1 + 2.0, 1 + 2 + 'a', '' + '' + 'b', 'a' + x":                                                       "'a12.0', '3a', 'b', null",
		"[1] + [2] + 3, 0 + [1], 'a' + 'b' + [] + 'c', [] + [], [1] + x":                                           "[1, 2, 3], [0, 1], ['ab', 'c'], [], null",
		"1 IN [1.0], 2 IN [1, null], x IN [], 1 IN x, [1] IN [[1]]":                                                "true, null, false, null, true",
		"'ab' STARTS WITH 'a', 'ab' ENDS WITH 'a', 1 CONTAINS 'a'":                                                 "true, false, null",
		`'ab' =~ 'a', 'ab' =~ 'a|ab', 'Ann' =~ '(?i)a.*', 'a\n' =~ 'a'`:                                            "false, true, true, false",
		"[s IN ['A.*', 'A', null] | a.name =~ s]":                                                                  "[true, false, null]",
		"[1, 2][-1], [1][1], [1][x], {k: 1}['k'], a['name'], x[0]":                                                 "2, null, null, 1, 'Ann', null",
		"[1, 2, 3][1..], [1, 2, 3][..-1], [1][-5..5], [1, 2][2..1], [1][x..]":                                      "[2, 3], [1, 2], [1], [], null",
		"{z: 1, k: $one, z: null}, a{.name, .no, k: 1}, a{.*, age: 1}, x{.k}":                                      "{k: 1, z: null}, {k: 1, name: 'Ann', no: null}, {age: 1, name: 'Ann'}, null",
		"a._key, r.since, x.k, a:Person:Admin, b:Admin, x:A, r:KNOWS, r:A":                                         "'ann', 2001, null, true, false, null, true, false",
		"CASE 2 WHEN 1 THEN 'a' WHEN 2.0 THEN 'b' END, CASE x WHEN null THEN 1 ELSE 2 END, CASE WHEN x THEN 1 END": "'b', 2, null",
		"[i IN [1, 2, null, 3] WHERE i > 1 | i * 2], [i IN x], [a IN [1] | [a IN [a + 1] | a]]":                    "[4, 6], null, [[2]]",
		"reduce(s = '', i IN [1, 2] | s + i), reduce(s = 0, i IN [] | 1), reduce(s = 0, i IN x | 1)":               "'12', 0, null",
		"[l IN [[], [true], [false], [true, true], [true, null], [false, null]] | all(i IN l WHERE i)]":            "[true, true, false, true, null, false]",
		"[l IN [[], [true], [false], [true, true], [true, null], [false, null]] | any(i IN l WHERE i)]":            "[false, true, false, true, true, null]",
		"[l IN [[], [true], [false], [true, true], [true, null], [false, null]] | none(i IN l WHERE i)]":           "[true, false, true, false, false, null]",
		"[l IN [[], [true], [false], [true, true], [true, null], [false, null]] | single(i IN l WHERE i)]":         "[false, true, false, false, null, null]",
	})
}

func TestFunctions(t *testing.T) {
	assertValues(t, map[string]string{
		"elementId(a), id(b), labels(a), type(r), keys(a), properties(r), type(goneEdge)":                 "'ann', 1, ['Admin', 'Person'], 'KNOWS', ['age', 'name'], {since: 2001}, 'KNOWS'",
		"startNode(r) = a, endNode(r) = b, nodes(p) = [a, b], relationships(p) = [r], length(p)":          "true, true, true, true, 1",
		"id(r) = id(goneEdge), elementId(r) = elementId(goneEdge), labels(x)":                             "false, false, null",
		"size('héé'), size([1]), isEmpty({}), head([]), last([1, 2]), tail([]), tail([1, 2])":             "3, 1, true, null, 2, [], [2]",
		"reverse('aé'), reverse([1, 2]), coalesce(x, 2, 1 / 0)":                                           "'éa', [2, 1], 2",
		"range(1, 3), range(5, 0, -2), range(1, 0), range(9223372036854775806, 9223372036854775807, 2)":   "[1, 2, 3], [5, 3, 1], [], [9223372036854775806]",
		"toUpper('é'), toLower('A'), trim(' a '), lTrim(' a '), rTrim(' a ')":                             "'É', 'a', 'a', 'a ', ' a'",
		"left('héllo', 2), right('héllo', 4), right('a', 9), substring('héllo', 1, 2), substring('a', 5)": "'hé', 'éllo', 'a', 'él', ''",
		"replace('aba', 'a', 'cc'), split('a,,b', ','), split('ab', ''), split('', ',')":                  "'ccbcc', ['a', '', 'b'], ['a', 'b'], ['']",
		"abs(-2), abs(-2.5), sign(-0.1), ceil(1.2), floor(-1.2), sqrt(4), degrees(pi()), isNaN(0.0 / 0)":  "2, 2.5, -1, 2.0, -2.0, 2.0, 180.0, true",
		"round(2.5), round(-2.5), round(0.49999999999999994), round(1.005, 2), round(-1.25, 1)":           "3.0, -2.0, 0.0, 1.01, -1.3",
		"toInteger('42'), toInteger('-2.9'), toInteger('a'), toInteger(true), toInteger('0x1')":           "42, -2, null, 1, null",
		"toFloat('NaN'), toFloat('-Infinity'), toFloat('inf'), toFloat(' 1e2 '), toFloat(1), toFloat('')": "toFloat('NaN'), toFloat('-Infinity'), null, 100.0, 1.0, null",
		"toBoolean('TRUE'), toBoolean('no'), toBoolean(0), toString(1.0), toString(date('2020'))":         "true, null, false, '1.0', '2020-01-01'",
		"toStringOrNull([]), toIntegerOrNull(1e30), toIntegerList(['1', 'a', null, []])":                  "null, null, [1, null, null, null]",
		"0 <= rand() < 1, randomUUID() =~ '[0-9a-f]{8}-.{4}-4.{3}-[89ab].{3}-.{12}'":                      "true, true",
	})
}

func TestDates(t *testing.T) {
	assertValues(t, map[string]string{
		"date(), timestamp(), date(x)": "date('2024-02-29'), 1709208000000, null",
		"[s IN ['2015-07-21', '20150721', '2015-W30-2', '2015W302', '2015-202', '2015202'] WHERE date(s) <> date('2015-07-21')]":         "[]",
		"date('2015-07'), date({year: 1984, quarter: 3, dayOfQuarter: 45}), date({year: 2020, week: 1})":                                 "date('2015-07-01'), date('1984-08-14'), date('2019-12-30')",
		"datetime('2015-07-21T21:40:32.142+0100'), datetime('2015-07-21'), datetime('20150721T21-00:30')":                                "datetime('2015-07-21T21:40:32.142+01:00'), datetime('2015-07-21T00:00:00Z'), datetime('2015-07-21T21:00:00-00:30')",
		"datetime({year: 1, month: 1, day: 1, hour: 1, minute: 1, second: 1, millisecond: 2, nanosecond: 1, timezone: '-11:59'})":        "datetime('0001-01-01T01:01:01.002000001-11:59')",
		"datetime({epochMillis: 1500}), date(datetime('2020-01-01T23:00-05:00')), datetime({date: date('2020'), hour: 3})":               "datetime('1970-01-01T00:00:01.5Z'), date('2020-01-01'), datetime('2020-01-01T03:00:00Z')",
		"[d IN [date('1984-10-11')] | [d.year, d.quarter, d.month, d.week, d.day, d.ordinalDay, d.dayOfWeek, d.dayOfQuarter]]":           "[[1984, 4, 10, 41, 11, 285, 4, 11]]",
		"[d IN [datetime('1970-01-01T02:03:04.5+01')] | [d.hour, d.minute, d.millisecond, d.timezone, d.offsetMinutes, d.epochSeconds]]": "[[2, 3, 500, '+01:00', 60, 3784]]",
	})
}

func TestFailuresOfEvaluation(t *testing.T) {
	for _, c := range []struct {
		text    string
		class   error
		message string
	}{
		{"1 / 0", ErrArithmetic, "3: 1 / 0 divides by zero"},
		{"9223372036854775807 + 1", ErrArithmetic, "21: 9223372036854775807 + 1 does not fit a 64-bit integer"},
		{"-2 - 9223372036854775807", ErrArithmetic, "4: -2 - 9223372036854775807 does not fit a 64-bit integer"},
		{"-1 * -9223372036854775808", ErrArithmetic, "4: -1 * -9223372036854775808 does not fit a 64-bit integer"},
		{"-9223372036854775808 / -1", ErrArithmetic, "22: -9223372036854775808 / -1 does not fit a 64-bit integer"},
		{"abs(-9223372036854775808)", ErrArithmetic, "1: 0 - -9223372036854775808 does not fit a 64-bit integer"},
		{"toInteger('-9223372036854775809')", ErrArithmetic, "1: '-9223372036854775809' does not fit a 64-bit integer"},
		{"a.name - 1", ErrType, "8: - cannot be applied to a string and an integer"},
		{"true AND a.age", ErrType, "12: AND needs a boolean, not an integer"},
		{"1 IN $one", ErrType, "6: IN needs a list, not an integer"},
		{"a.age.k", ErrType, "7: reading .k needs a date, a date-time, a map, a node or an edge, not an integer"},
		{"[1][a.name]", ErrType, "4: a subscript of a list needs an integer, not a string"},
		{"toUpper(a.age)", ErrType, "11: toUpper() needs a string, not an integer"},
		{"range(1, 2, 0)", ErrArgument, "1: the step of range() cannot be 0"},
		{"left('a', -1)", ErrArgument, "1: left() needs a number from 0 up, not -1"},
		{"'a' =~ a.name + '('", ErrArgument, "5: 'Ann(' is not a regular expression of RE2: missing closing )"},
		{"date('2023-02-29')", ErrArgument, "1: the day must be from 1 to 28, not 29"},
		{"date('today')", ErrArgument, "1: 'today' is not a date of ISO 8601, such as '2024-02-29'"},
		{"date({year: 1, hour: 1})", ErrArgument, "1: a date cannot be made with the component hour here"},
		{"datetime({year: 1, timezone: 'Local'})", ErrArgument, "1: 'Local' is not a time zone, such as '+01:00' or 'Europe/London'"},
		{"date().hour", ErrArgument, "8: a date has no component hour"},
		{"gone.name", schema.ErrNotFound, "6: this node has been deleted, so it cannot be read"},
		{"labels(gone)", schema.ErrNotFound, "1: this node has been deleted, so it cannot be read"},
		{"keys(goneEdge)", schema.ErrNotFound, "1: this edge has been deleted, so it cannot be read"},
		{"reduce(l = 1, i IN range(0, 200) | [l])", schema.ErrLimit, "36: a value may be nested at most 200 deep"},
	} {
		_, err := newFixture().eval(t, c.text)
		require.EqualError(t, err, "line 1, column "+c.message, c.text)
		require.ErrorIs(t, err, c.class, c.text)
		require.NotErrorIs(t, err, schema.ErrSyntax, c.text)
	}
}

func TestFailuresOfCompiling(t *testing.T) {
	for text, message := range map[string]string{
		"gnoe":                   "the variable gnoe is not defined; did you mean gone?",
		"[i IN [] | i] + i":      "the variable i is not defined",
		"toUper('a')":            "there is no function touper(); did you mean toUpper()?",
		"frobnicate()":           "there is no function frobnicate()",
		"size()":                 "size() takes 1 argument, not 0",
		"range(1)":               "range() takes 2 to 3 arguments, not 1",
		"size(DISTINCT [])":      "DISTINCT works only in an aggregate, and size() is none",
		"count(a) > 1":           "count() is an aggregate, which works only in the items of WITH and RETURN",
		"[i IN [] | count(i)]":   "an aggregate cannot be used inside a loop over a list",
		"123 AND true":           "AND needs a boolean, not an integer",
		"NOT {}":                 "NOT needs a boolean, not a map",
		"p.name":                 "reading .name needs a date, a date-time, a map, a node or an edge, not a path",
		"type(a)":                "type() needs an edge, not a node",
		"true + 1":               "+ cannot be applied to a boolean and an integer",
		"1 IN 'a'":               "IN needs a list, not a string",
		"CASE WHEN a THEN 1 END": "a condition needs a boolean, not a node",
		"'a' =~ 'a)|(b'":         "'a)|(b' is not a regular expression of RE2: unexpected )",
		"EXISTS { (a)--() }":     "unsupported: a pattern or a subquery in this place",
	} {
		_, err := newFixture().Compile(parse(t, text))
		var e *syntax.Error
		require.ErrorAs(t, err, &e, text)
		assert.Equal(t, message, e.Message)
	}
}
