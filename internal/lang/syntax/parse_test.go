package syntax

import (
	"cmp"
	"reflect"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/schema"
)

// canonical pairs text with what it prints as; nothing means the same text.
var canonical = []struct{ text, printed string }{
	{"match (a:A:B{x:1})<-[r:T|:U]-(),(b)<-->(c) return a;", "MATCH (a:A:B {x: 1})<-[r:T|U]-(), (b)--(c) RETURN a"},
	{"MATCH ISOMORPHIC (a)-->(b) RETURN MATCHES", ""},
	{"MATCH SIMULATION (a)-[:MATCHES]->(b) RETURN MATCHES ORDER BY node LIMIT 3", ""},
	{"MATCH DUAL SIMULATION (a)-[e:T >= 3]->(b)-[>= 2]-(c) WHERE NOT EXISTS { (a)-->(d) WHERE d.x = 1 } RETURN a", ""},
	{"MATCH (a)-[>=2 {x:1}]-(b) RETURN a", "MATCH (a)-[{x: 1} >= 2]-(b) RETURN a"},
	{"MATCH (matches) RETURN matches", "MATCH (`matches`) RETURN `matches`"},
	{"MATCH simulation = (start)-->(end) RETURN end", "MATCH simulation = (start)-->(`end`) RETURN `end`"},
	{"MATCH (a:contains)-[:return]->(order) RETURN a.desc, order.limit ORDER BY order DESC", ""},
	{"MATCH ()-[*]-()-[*2]-()-[*..3]-()-[*0..]-()-[*..]-() RETURN 1", "MATCH ()-[*]-()-[*2]-()-[*1..3]-()-[*0..]-()-[*]-() RETURN 1"},
	{"OPTIONAL MATCH p = shortestPath((a)-[*]->(b)), allShortestPaths((a)--(b)) RETURN p", ""},
	{"UNWIND $xs AS x WITH DISTINCT *, x + 1 AS y ORDER BY y, x DESC SKIP 1 LIMIT 2 WHERE y > 0 RETURN *", ""},
	{"RETURN 1 AS a UNION ALL RETURN 2 AS a UNION ALL RETURN 3 AS a", ""},
	{"CREATE index = (a $p)-[:T $q]->(b) SET a.x = 1, a:L:M, a = {}, b += $m REMOVE a.x, a:L DETACH DELETE a, b", ""},
	{"MERGE (a)-[:T]-(b) ON MATCH SET a.x = 1 ON CREATE SET (a).y = 2", "MERGE (a)-[:T]-(b) ON CREATE SET a.y = 2 ON MATCH SET a.x = 1"},
	{"RETURN // one\n 1 /* two */ + 2", "RETURN 1 + 2"},
	{"RETURN 0x1F, 0o17, 017, 1e3, .5, 1.5E-7, -9223372036854775808", "RETURN 31, 15, 15, 1000.0, 0.5, 1.5e-07, -9223372036854775808"},
	{`RETURN "a'\t\u00e9\uD83D\uDE00\U0001F600\\"`, `RETURN 'a\'\u0009é😀😀\\'`},
	{"RETURN `a``b`.`c\\u0020\\d`, $`x y`, $0, {``: 1}", "RETURN `a``b`.`c \\u005Cd`, $`x y`, $`0`, {``: 1}"},
	{"RETURN (a OR b) AND NOT (c XOR d), (a AND b) AND c, (NOT a) = b, 1 < a <= 2, (1 < a) = b", ""},
	{"RETURN ((a * b)) + (c ^ d), (a + b) * c, a - (b - c), -(1), - -a, -(a.b), (-a).b", "RETURN a * b + c ^ d, (a + b) * c, a - (b - c), -(1), --a, -a.b, (-a).b"},
	{"RETURN a IN b IS NULL, (a IS NULL) + 1, a STARTS WITH b, a ENDS WITH b, a CONTAINS b, a =~ b, a IS NOT NULL", ""},
	{"RETURN a[0][1..][..2][..][b..c], n:A:B, (n:A).x, n{.*, .a, b: 1}, count{.a}", ""},
	{"RETURN n{x}, (a)-(b), (a)<-(b), (a)--(1)", "RETURN n{x: x}, a - b, a < -b, a - -(1)"},
	{"RETURN [x IN l], [x IN l, 2], [(x IN l)], [x IN l WHERE x:A | x.y], [1 IN l]", ""},
	{"RETURN ALL(x IN l WHERE x), single(x IN l WHERE x), REDUCE(s = 0, x IN l | s + x)", "RETURN all(x IN l WHERE x), single(x IN l WHERE x), reduce(s = 0, x IN l | s + x)"},
	{"RETURN CASE a WHEN 1 THEN 2 END, CASE WHEN (a)-->() THEN 1 WHEN b THEN 2 ELSE 3 END", ""},
	{"RETURN COUNT( * ), TOLOWER(a), Sum(distinct a)", "RETURN count(*), toLower(a), sum(DISTINCT a)"},
	{"RETURN exists(a.x), exists((a)-->()), count { match (a)--() }", "RETURN a.x IS NOT NULL, EXISTS { (a)-->() }, COUNT { (a)--() }"},
	{"RETURN [p = (a)-[:T|U]->(b) WHERE b.x | p], [(a)-->() AND b], EXISTS { MATCH (a) WITH a RETURN a }", ""},
	{"EXPLAIN MATCH (n) RETURN n", ""},
	{"CREATE CONSTRAINT IF NOT EXISTS c () → (Year, 135) force", "CREATE CONSTRAINT c IF NOT EXISTS () -> (Year, 135) FORCE"},
	{"CREATE INDEX IF NOT EXISTS (Year, Genre) -> (Movie, *)", ""},
	{"CREATE DEFERRED VIEW v IF NOT EXISTS AS MATCH SIMULATION (a)-->(b) WHERE a.x > 1", ""},
	{"DROP INDEX IF EXISTS i", "DROP INDEX i IF EXISTS"},
	{"DROP CONSTRAINT c", ""}, {"DROP VIEW `for` IF EXISTS", ""}, {"REFRESH VIEW v", ""},
	{"SHOW VIEWS", ""}, {"show index", "SHOW INDEXES"}, {"SHOW CONSTRAINTS", ""},
	{"begin transaction", "BEGIN"}, {"COMMIT", ""}, {"ROLLBACK", ""},
}

func TestPrintsCanonicalText(t *testing.T) {
	for _, c := range canonical {
		tree, err := Parse(c.text)
		require.NoError(t, err, c.text)
		assert.Equal(t, cmp.Or(c.printed, c.text), Print(tree))
		requireRoundTrip(t, tree)
	}
}

func requireRoundTrip(t *testing.T, tree Statement) {
	t.Helper()
	printed := Print(tree)
	again, err := Parse(printed)
	require.NoError(t, err, printed)
	require.True(t, sameTree(reflect.ValueOf(tree), reflect.ValueOf(again)), "%s\nreads back as\n%s", printed, Print(again))
}

// sameTree ignores positions and the written text of items.
func sameTree(a, b reflect.Value) bool {
	if !a.IsValid() || !b.IsValid() || a.Type() != b.Type() {
		return !a.IsValid() && !b.IsValid()
	}
	switch x := a.Interface().(type) {
	case Pos:
		return true
	case schema.Value:
		return x.String() == b.Interface().(schema.Value).String()
	}
	switch a.Kind() {
	case reflect.Pointer, reflect.Interface:
		return sameTree(a.Elem(), b.Elem())
	case reflect.Slice:
		same := a.Len() == b.Len()
		for i := 0; same && i < a.Len(); i++ {
			same = sameTree(a.Index(i), b.Index(i))
		}
		return same
	case reflect.Struct:
		for i := range a.NumField() {
			if a.Type().Field(i).Name != "Text" && !sameTree(a.Field(i), b.Field(i)) {
				return false
			}
		}
		return true
	}
	return a.Equal(b)
}

func FuzzParse(f *testing.F) {
	for _, c := range canonical {
		f.Add(c.text)
	}
	for _, c := range mistakes {
		f.Add(c.text)
	}
	for _, c := range accessForms {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		tree, err := Parse(text)
		if err != nil {
			require.ErrorIs(t, err, schema.ErrSyntax)
			require.NotContains(t, err.Error(), "\x1b")
			return
		}
		requireRoundTrip(t, tree)
		pieces := split(t, text)
		require.Len(t, pieces, 1)
		piece, err := pieces[0].Parse()
		require.NoError(t, err)
		require.Equal(t, Print(tree), Print(piece))
	})
}

func TestOperatorsBindAsInOpenCypher(t *testing.T) {
	for text, grouped := range map[string]string{
		"a OR b XOR c AND NOT d = e": "a OR (b XOR (c AND (NOT (d = e))))",
		"a = b IS NULL":              "a = (b IS NULL)",
		"a + b IN c + d":             "(a + b) IN (c + d)",
		"a + b * -c ^ d":             "a + (b * ((-c) ^ d))",
		"-a.b[0]":                    "-((a.b)[0])",
	} {
		a, err := ParseExpr(text)
		require.NoError(t, err)
		b, err := ParseExpr(grouped)
		require.NoError(t, err)
		assert.True(t, sameTree(reflect.ValueOf(a), reflect.ValueOf(b)), text)
	}
}

func TestColumnsKeepTheirWrittenText(t *testing.T) {
	tree, err := Parse("RETURN cOuNt( * ) , (a . x), `b c`, 1 AS one // note")
	require.NoError(t, err)
	var names []string
	for _, item := range tree.(*Query).Parts[0][0].(*Return).Items {
		names = append(names, item.Name())
	}
	assert.Equal(t, []string{"cOuNt( * )", "(a . x)", "b c", "one"}, names)
}

func TestInspectReachesEveryExpression(t *testing.T) {
	tree, err := Parse(`MATCH (a {x: $a})-[{x: $b}]-() WHERE EXISTS { (a) WHERE $c } UNWIND [x IN $d WHERE $e | $f] AS y
		WITH CASE $g WHEN $h THEN $i ELSE $j END AS z ORDER BY $k SKIP $l LIMIT $m WHERE $n[$o..$p]
		MERGE (b {x: $q}) ON CREATE SET b.x = $r ON MATCH SET b += $s DELETE $t
		RETURN reduce(s = $u, x IN $v | -$w), a{k: $x}, [(a)--() WHERE $y | f($z)]`)
	require.NoError(t, err)
	seen := ""
	Inspect(tree, func(n Node) bool {
		if p, ok := n.(*Parameter); ok {
			seen += p.Name
		}
		return true
	})
	assert.Equal(t, "abcdefghijklmnopqrstuvwxyz", seen)
	assert.True(t, tree.(*Query).Writes())
}

func TestPrintRenamed(t *testing.T) {
	e, err := ParseExpr("any(x IN n.x WHERE x = n{n})")
	require.NoError(t, err)
	assert.Equal(t, "any(x2 IN n2.x WHERE x2 = n2{n: n2})", PrintRenamed(e, func(name string) string { return name + "2" }))
}

func TestParseMatch(t *testing.T) {
	m, err := ParseMatch("match simulation (a)-->(b) return matches;")
	require.NoError(t, err)
	assert.Equal(t, "MATCH SIMULATION (a)-->(b)", Print(m))
}

func TestKeywordsAreSortedAndWorkAsNames(t *testing.T) {
	assert.True(t, slices.IsSorted(Keywords()))
	for _, word := range Keywords() {
		v := schema.QuoteVariable(word)
		text := "MATCH (" + v + ":" + word + " {" + word + ": 1})-[:" + word + "]->() RETURN " + v + "." + word + ", " + v
		tree, err := Parse(text)
		require.NoError(t, err, text)
		assert.Equal(t, text, Print(tree))
	}
}
