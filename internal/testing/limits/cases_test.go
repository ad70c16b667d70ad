package limits

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// expressions are evaluated for row after row, each with an integer i and a path p = (a)-[e]->(b).
// The parameters are as large as the test can afford; see [inputs].
var expressions = []string{
	// Strings.
	"toUpper($text)", "upper($greek)", "toLower($greek)", "lower($text)", "size($greek)", "reverse($greek)",
	"trim($blank)", "lTrim($blank)", "rTrim($blank)",
	"left($text, 1)", "left($greek, 1000000000)", "right($text, 1)", "substring($text, 1, 1)", "substring($greek, 1000000000)",
	"replace($text, 'a', 'bc')", "replace($text, '', $digits)", "replace($text, 'b', '')",
	"split($text, '')", "split($text, 'a')", "head(split('b,' + $text, ','))",
	"$text + $text", "$text STARTS WITH $text", "$text ENDS WITH $text",
	"$text CONTAINS 'aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaab'", "$periodic CONTAINS left($periodic, 200000) + 'c'",
	"$text =~ '(a|b)*c'", "left($text, 4000) =~ $slowToMatch", "'a' =~ $slowToCompile + i", "'a' =~ $slowToParse + i", "left($text, 2000) =~ $captures",
	// Lists and maps.
	"range(i, 30000000)", "reverse($list)", "tail($list)", "head($list)", "last($list)", "isEmpty($list)", "size($nested)",
	"$list[i]", "$list[..1]", "[$text, i, i][1..]", "$list + $list", "$nested + i", "[$nested]", "{k: $nested}", "a {.*, k: $list}", "{k: i}[$text]",
	"$nested = $nested", "$nested <> $nested", "$nested < $nested", "$texts <= $texts", "$list > $list", "$text >= $text",
	"-i IN $list", "[i] IN $list", "$text IN $texts", "$nested IN [$nested]", "CASE $nested WHEN $nested THEN 1 END",
	"[x IN $list | [x]]", "[x IN $list WHERE x < 0]", "all(x IN $list WHERE x >= 0)", "any(x IN $list WHERE x < 0)",
	"none(x IN $list WHERE x < 0)", "single(x IN $list WHERE x < 0)",
	"reduce(l = [i], x IN $list | l + l)", "reduce(l = [i], x IN $list | [l, l])", "reduce(s = 'a', x IN $list | s + s)",
	"reduce(l = $list, x IN range(1, 9999) | tail(l))",
	// Conversions.
	"toInteger($digits)", "toIntegerOrNull($blank)", "toIntegerList($texts)", "toFloat($digits)", "toFloatOrNull($text)", "toFloatList($list)",
	"toBoolean($blank)", "toBooleanOrNull($text)", "toBooleanList($list)", "toString(i)", "toStringOrNull($text)", "toStringList($list)",
	// Numbers, logic and time.
	"[abs(i), sign(i), isNaN(i), ceil(i), floor(i), sqrt(i), exp(i), log(i), log10(i), pi(), e()]",
	"[sin(i), cos(i), tan(i), asin(i), acos(i), atan(i), cot(i), haversin(i), degrees(i), radians(i), atan2(i, i)]",
	"round(1e-300 * i, 399)", "[rand(), randomUUID(), timestamp()]", "-i + i - i * i / i % i ^ 2",
	"i > 0 AND (i < 0 OR NOT i IS NULL) XOR coalesce(null, i = 1)", "i" + strings.Repeat(" + sin(i)", 20_000),
	"date({year: 2000 + i % 9})", "datetime('2020-01-01T10:00:0' + i % 9)", "datetime({year: 2000 + i % 9, timezone: 'UTC'}).hour",
	// The graph.
	"[id(a), elementId(e), labels(a), type(e), startNode(e), endNode(e), a:Wide]", "[length(p), nodes(p), relationships(p)]",
	"keys(a)", "properties(a)", "a.list", "a.list[i]",
	"COUNT { (:Dense)-[*]->(z) WHERE z.n < i }", "EXISTS { (y:Dense)-[r*8]->(z) WHERE size(r) < -i }", "CASE WHEN (a)-->() THEN 1 END", "[(:Dense)-[r*]->() | r]",
}

// statement is a whole statement that would run for long.
type statement struct {
	text string
	// fits means that it needs little memory however long it runs. Any other must be refused under a small limit.
	fits bool
}

const manyRows = "UNWIND range(1, 30000) AS i UNWIND range(1, 30000) AS j "

var statements = []statement{
	// Aggregates.
	{manyRows + "RETURN count(*), count(j), sum(j), avg(j), min(j), max(j), stDev(j), stDevP(j)", true},
	{manyRows + "RETURN min($nested), max($texts)", false},
	{manyRows + "RETURN collect(j)", false},
	{manyRows + "RETURN count(DISTINCT [i, j])", false},
	{manyRows + "RETURN count(DISTINCT $nested), count(DISTINCT $text)", true},
	{manyRows + "RETURN percentileCont(i * j, 0.5), percentileDisc(i * j, 0.5)", false},
	{manyRows + "RETURN i, j, count(*), collect(j), avg(j)", false},
	{manyRows + "RETURN $nested AS k, count(*)", false},
	// Sorting and repeats.
	{manyRows + "RETURN i, j ORDER BY i * j % 1009", false},
	{manyRows + "RETURN i, j ORDER BY i * j % 1009 SKIP 5 LIMIT 5", true},
	{manyRows + "WITH $nested AS k, j ORDER BY k, j LIMIT 2 RETURN j", false},
	{manyRows + "RETURN DISTINCT i, j", false},
	{manyRows + "RETURN i, j UNION RETURN 1 AS i, 2 AS j", false},
	{manyRows + "RETURN i, j UNION ALL RETURN 1 AS i, 2 AS j", true},
	{manyRows + "WITH i, j WHERE i + j < 0 RETURN i", true},
	// Patterns.
	{"MATCH (a:Many), (b:Many) WHERE a.n + b.n < 0 RETURN a", true},
	{manyRows + "MATCH (a:Many) WHERE a.n + i IN $list AND a.name = $text RETURN a", true},
	{"MATCH (a:Dense)-->(b)-->(c)-->(d)-->(e)-->(f)-->(g)-->(a) WHERE a.n + c.n + e.n + g.n < 0 RETURN a", true},
	{manyRows + "OPTIONAL MATCH (a:Dense)-->(b {n: j}) RETURN a.n", true},
	{"MATCH p = (:Dense)-[*]->() RETURN collect(p)", false},
	{manyRows + "MATCH p = shortestPath((:Dense {n: i % 30})-[*]->(:Dense {n: j % 30})) RETURN length(p)", true},
	{manyRows + "MATCH p = allShortestPaths((:Dense {n: 1})-[*]-(:Dense)) RETURN collect(p)", false},
	{"MATCH (a:Dense)-[r*]->(b) WHERE size(r) * 2 < a.n - 99 RETURN MATCHES", true},
	{manyRows + "MATCH (a:Large) WHERE a.list = i + j RETURN 1", true},
	{manyRows + "MATCH (a:Large) WHERE a.absent + j = 1 RETURN 1", true},
	// Results.
	{"MATCH (a:Many), (b:Many) RETURN a, b", true},
	{"MATCH (a:Many) UNWIND range(1, 99) AS i WITH i, collect(a) AS nodes RETURN nodes", false},
	{"MATCH (a:Many) WITH collect(a) AS nodes " + manyRows + "RETURN nodes", false},
	{"MATCH (a:Wide) WITH [x IN range(1, 9999) | a] AS nodes " + manyRows + "RETURN nodes", false},
	{manyRows + "RETURN $text", true},
	{manyRows + "RETURN $nested", false},
	// Writes.
	{manyRows + "CREATE ()", false},
	{manyRows + "CREATE (:Indexed {n: i * j, s: toString(j)})", false},
	{manyRows + "CREATE ({s: left($text, 100000)})", false},
	{manyRows + "CREATE ()-[:T {j: j}]->()", false},
	{manyRows + "MERGE (:Indexed {n: i * 30000 + j})", false},
	{"MATCH (a:Many) WHERE a.n < 400 WITH collect(a) AS nodes UNWIND nodes AS a UNWIND nodes AS b CREATE (a)-[:T]->(b), (a)-[:T]->(b), (b)-[:U]->(a)", false},
	{"CREATE (hub:Hub) WITH hub UNWIND range(1, 1500) AS i CREATE (:Left)-[:T]->(hub)<-[:T]-(:Right)", false},
	{"MATCH (a:Many) SET a.s = left($text, 10000), a:Changed", false},
	{"MATCH (a:Many) SET a += {l: range(1, 9999)} RETURN a", false},
	{"MATCH (a:Many) REMOVE a.name, a:Many WITH count(*) AS n " + manyRows + "RETURN i", false},
	{"MATCH (a) DETACH DELETE a WITH count(*) AS n " + manyRows + "RETURN i", false},
}

// staged are statements that end, and whose later stages take long. They work on $n rows.
var staged = []string{
	"UNWIND range(1, $n) AS i CREATE (:Indexed {n: i * 7919 % 1000003})",
	"UNWIND range(1, $n / 2) AS i CREATE (:New)-[:T {i: i}]->({_key: 'k' + i * 7919 % 1000003})",
	"UNWIND range(1, $n / 1000) AS i CREATE (a) WITH collect(a) AS nodes UNWIND nodes AS a UNWIND range(1, 2000) AS i CREATE (a)-[:T]->(a)",
	"UNWIND range(1, toInteger(sqrt(3 * $n))) AS i CREATE (a) WITH collect(a) AS nodes UNWIND nodes AS a UNWIND nodes AS b CREATE (a)-[:T]->(b)",
	"UNWIND range(1, 2 * $n) AS i RETURN i ORDER BY i * 7919 % 1000003",
	"UNWIND range(1, 3 * $n) AS i RETURN percentileDisc(i * 7919 % 1000003, 0.5)",
	"CREATE (a:New {n: 1000, name: 'some name'}) RETURN [i IN range(1, 2 * $n) | a]",
}

func TestEveryFunctionOperatorAndClauseHasACase(t *testing.T) {
	covered := map[string]bool{}
	for _, s := range append(slices.Clone(statements), statement{text: "RETURN " + strings.Join(expressions, ", ")}) {
		tree, err := syntax.Parse(s.text)
		require.NoError(t, err)
		syntax.Inspect(tree, func(n syntax.Node) bool {
			for _, name := range namesOf(n) {
				covered[fmt.Sprint(name)] = true
			}
			return true
		})
	}
	wanted := append(expr.Functions(), nodeTypes(t, "expression.go", "clause.go")...)
	for op := syntax.Or; op <= syntax.Single; op++ {
		wanted = append(wanted, op.String())
	}
	for op := schema.OpEqual; op <= schema.OpGreaterOrEqual; op++ {
		wanted = append(wanted, op.String())
	}
	assert.Empty(t, slices.DeleteFunc(wanted, func(name string) bool { return covered[name] }), "add a case for each of these")
}

// namesOf returns the type of a node, and its function or operators.
func namesOf(n syntax.Node) []any {
	names := []any{reflect.TypeOf(n).Elem().Name()}
	switch n := n.(type) {
	case *syntax.Call:
		names = append(names, n.Name)
	case *syntax.Unary:
		names = append(names, n.Op)
	case *syntax.Logical:
		names = append(names, n.Op)
	case *syntax.Binary:
		names = append(names, n.Op)
	case *syntax.Quantifier:
		names = append(names, n.Op)
	case *syntax.Comparison:
		names = append(names, n.Ops[0])
	case *syntax.Arithmetic:
		for _, step := range n.Steps {
			names = append(names, "Step", step.Op)
		}
	}
	return names
}

// nodeTypes returns the structs in some files of package syntax that start with a position.
func nodeTypes(t *testing.T, files ...string) (names []string) {
	for _, name := range files {
		file, err := parser.ParseFile(token.NewFileSet(), "../../lang/syntax/"+name, nil, 0)
		require.NoError(t, err)
		for n := range ast.Preorder(file) {
			if spec, ok := n.(*ast.TypeSpec); ok {
				if fields, ok := spec.Type.(*ast.StructType); ok && fmt.Sprint(fields.Fields.List[0].Type) == "Pos" {
					names = append(names, spec.Name.Name)
				}
			}
		}
	}
	require.Contains(t, names, "Call")
	return names
}
