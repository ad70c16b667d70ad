package plan_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/exec/internal/bind"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// firstMatch returns the plan of a query before any rule, and its first pattern.
func firstMatch(t *testing.T, text string) (q *plan.Query, first *plan.Match) {
	tree, err := syntax.Parse(text)
	require.NoError(t, err, text)
	query, _ := tree.(*syntax.Query)
	q, err = bind.Query(query)
	require.NoError(t, err, text)
	q.PassDemands()
	q.Walk(q.Main, func(step plan.Step) {
		if m, ok := step.(*plan.Match); ok && first == nil {
			first = m
		}
	})
	return q, first
}

func TestDemands(t *testing.T) {
	for rest, want := range map[string]string{
		"RETURN a":                                               "a",
		"RETURN count(*)":                                        "no column",
		"RETURN DISTINCT b":                                      "b; no repeats",
		"RETURN count(DISTINCT b), max(a.x)":                     "a, b; no repeats",
		"RETURN count(DISTINCT b), sum(a.x)":                     "a, b",
		"RETURN a LIMIT 1":                                       "a; no repeats; limit 1",
		"RETURN a SKIP 1 LIMIT 1":                                "a; skip 1, and limit 1",
		"RETURN DISTINCT a LIMIT 2":                              "a; no repeats; may stop early",
		"WITH a SKIP 1 RETURN DISTINCT a":                        "a",
		"WITH a LIMIT 2 RETURN DISTINCT a":                       "a; limit 2",
		"WITH a WHERE a.x = 1 RETURN a LIMIT 2":                  "a; may stop early",
		"RETURN a.x AS x ORDER BY x DESC LIMIT 2":                "a; order by a.x DESC; limit 2",
		"RETURN rand() AS r ORDER BY r LIMIT 2":                  "no column",
		"RETURN a, count(*) AS n ORDER BY n LIMIT 2":             "a",
		"RETURN a, count(*) AS n ORDER BY a.x LIMIT 2":           "a; order by a.x; may stop early",
		"UNWIND a.list AS x RETURN x ORDER BY b.y, x LIMIT 2":    "a, b; order by b.y; may stop early",
		"OPTIONAL MATCH (b)-->(c) RETURN c ORDER BY c LIMIT 2":   "b",
		"RETURN EXISTS { (b)-->() }":                             "b",
		"CREATE (a)-[:T]->(:B) RETURN DISTINCT 1 AS one LIMIT 1": "a",
	} {
		_, m := firstMatch(t, "MATCH (a)-->(b) "+rest)
		assert.Equal(t, want, m.Demand.String(), rest)
	}
}

func TestDemandsOfSubqueries(t *testing.T) {
	for text, want := range map[string]string{
		"RETURN EXISTS { (a)-->(b) }": "no column; no repeats; limit 1",
		"RETURN COUNT { (a)-->(b) }":  "no column",
		"RETURN [(a)-->(b) | b.x]":    "b",
	} {
		_, m := firstMatch(t, text)
		assert.Equal(t, want, m.Demand.String(), text)
	}
}

func condition(t *testing.T, text string) (*plan.Query, syntax.Expr) {
	q, m := firstMatch(t, "UNWIND $values AS v MATCH p = (a)-[e]->(b) WHERE "+text+" RETURN 1")
	require.Len(t, m.Where, 1, text)
	return q, m.Where[0]
}

func TestNormalForm(t *testing.T) {
	for text, want := range map[string]string{
		"NOT NOT a:A":                          "a:A",
		"NOT a.x = 1":                          "a.x <> 1",
		"NOT a.x IS NULL":                      "a.x IS NOT NULL",
		"NOT a.x < 1":                          "NOT a.x < 1", // NaN is neither less nor greater
		"NOT (a:A OR (b:B OR NOT a.x = 1))":    "NOT a:A AND NOT b:B AND a.x = 1",
		"NOT (a:A XOR b:B)":                    "NOT (a:A XOR b:B)",
		"NOT 1 = a.x = b.x":                    "1 <> a.x OR a.x <> b.x",
		"none(x IN nodes(p) WHERE x:X)":        "all(x IN nodes(p) WHERE NOT x:X)",
		"NOT none(x IN nodes(p) WHERE x:X)":    "any(x IN nodes(p) WHERE x:X)",
		"NOT all(x IN nodes(p) WHERE x:X)":     "any(x IN nodes(p) WHERE NOT x:X)",
		"any(x IN nodes(p) WHERE x:X) = false": "all(x IN nodes(p) WHERE NOT x:X)",
		"NOT single(x IN nodes(p) WHERE x:X)":  "NOT single(x IN nodes(p) WHERE x:X)",
		"false <> (a.x = 1)":                   "a.x = 1",
		"a.flag = false":                       "a.flag = false", // false for a number, where NOT would fail
	} {
		q, e := condition(t, text)
		assert.Equal(t, want, syntax.Print(q.NormalForm(e)), text)
	}
}

func TestMayFail(t *testing.T) {
	const (
		safe = "a.x = 1; a.x < $y; e.w IS NULL; a:A OR NOT b:B; a.x IN [1, b.x]; a.x STARTS WITH b.x; id(a) = 1; (a)-->({x: 1}); COUNT { (a)-->() } > 1"
		not  = "a.flag; NOT a.flag; a:A OR a.flag; v.x = 1; v:A; a.x.y = 1; a.x + 1 = 2; -a.x = 1; a.x IN b.list; a.x IN $list; a.x IN [1 / b.x]; " +
			"a.x =~ b.x; size(a.x) = 1; id(v) = 1; (v)-->(); EXISTS { (a)-->(c) WHERE 1 / c.x = 1 }; any(x IN a.list WHERE x = 1)"
	)
	for texts, want := range map[string]bool{safe: false, not: true} {
		for text := range strings.SplitSeq(texts, "; ") {
			q, e := condition(t, text)
			assert.Equal(t, want, q.MayFail(e), text)
		}
	}
}

func TestNarrowKeepsJustTheLengthsThatPass(t *testing.T) {
	ops := map[schema.Op]func(a, b float64) bool{
		schema.OpLess: func(a, b float64) bool { return a < b }, schema.OpLessOrEqual: func(a, b float64) bool { return a <= b },
		schema.OpGreater: func(a, b float64) bool { return a > b }, schema.OpGreaterOrEqual: func(a, b float64) bool { return a >= b },
		schema.OpEqual: func(a, b float64) bool { return a == b },
	}
	for op, holds := range ops {
		test := plan.LengthTest{Offset: 1, Op: op}
		for x := -1.0; x < 8; x += 0.5 {
			got := test.Narrow(syntax.Length{Min: 1, Max: 5}, schema.FloatValue(x))
			for n := range 8 {
				assert.Equal(t, 1 <= n && n <= 5 && holds(float64(n+1), x), got.Min <= n && n <= got.Max, "%d + 1 %s %v", n, op, x)
			}
		}
		none := test.Narrow(syntax.Length{Max: 5}, schema.Value{})
		assert.Greater(t, none.Min, none.Max, "%s null", op)
	}
}
