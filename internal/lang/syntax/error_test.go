package syntax

import (
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/schema"
)

var mistakes = []struct {
	text    string
	column  int
	message string
}{
	{"", 1, "expected a clause such as MATCH, CREATE or RETURN, found the end of the statement"},
	{"MATCH (n RETURN n", 10, "expected ')', found RETURN"},
	{"MATCH (n WHERE n.x RETURN n", 10, "expected ')', found WHERE"},
	{"MATCH (n) WHERE RETURN n", 17, "expected an expression, found RETURN"},
	{"MERGE () ON MATCH SET CREATE", 23, "expected an expression, found CREATE"},
	{"MATCH (n) RETRUN n", 11, "expected RETURN or another clause, found RETRUN"},
	{"MATCH (a)-[:T*-2]->(c) RETURN c", 15, "expected ']', found '-'"},
	{"MATCH (a)-[>= 0]->(c) RETURN c", 12, "a count must be at least 1"},
	{"MATCH (n $p) RETURN n", 10, "a parameter can stand for all properties only in CREATE; write {name: $p.name}"},
	{"MATCH (n:``) RETURN n", 10, "a label cannot be empty"},
	{"MATCH shortestPath((a)) RETURN a", 7, "shortestPath() takes a pattern with exactly one edge, such as (a)-[*]->(b)"},
	{"MATCH (a) MATCH (b) RETURN MATCHES", 21, "RETURN MATCHES must follow a single MATCH"},
	{"MATCH (n) RETURN (n)-->()", 18, "a pattern can stand only as a condition; use EXISTS {...}, COUNT {...} or a pattern comprehension"},
	{"RETURN [1, 2", 13, "expected ',' or ']', found the end of the statement"},
	{"RETURN 'a", 8, "this string is never closed"},
	{"RETURN 1 /* a", 10, "this comment is never closed"},
	{"RETURN `a``", 8, "this backtick is never closed"},
	{`RETURN 'é\d'`, 10, `unknown escape; a backslash is written \\`},
	{`RETURN '\uD800'`, 9, "this escape is not a Unicode character"},
	{"RETURN 'a\xff'", 10, "the text is not valid UTF-8"},
	{"RETURN 1 != 2", 10, `"not equal" is written <>`},
	{"RETURN 1 GROUP BY 1", 10, "expected the end of the statement, found GROUP; the items beside an aggregate are the keys of its groups, so leave GROUP BY out"},
	{"RETURN “a”", 8, "expected an expression, found '“'; use straight quotes"},
	{"RETURN 12ab", 8, "12ab is not a number"},
	{"RETURN 9223372036854775808", 8, "9223372036854775808 does not fit a 64-bit integer"},
	{"RETURN 1e999", 8, "1e999 does not fit a 64-bit float"},
	{"RETURN 1; RETURN 2", 11, "only one statement is allowed here"},
	{"RETURN 1 UNION RETURN 1 UNION ALL RETURN 1", 25, "UNION and UNION ALL cannot be mixed"},
	{"RETURN EXISTS { MATCH (n) SET n.x = 1 }", 27, "a subquery only reads, so it cannot hold SET"},
	{"WITH 1 RETURN 1", 6, "an expression in WITH needs a name: add AS and a variable"},
	{"CREATE (a) MATCH (b) RETURN b", 12, "WITH is needed between CREATE and MATCH"},
	{"CREATE ()-->()", 10, "an edge in CREATE needs exactly one type, as in -[:KNOWS]->"},
	{"CREATE ()-[:T]-()", 10, "an edge in CREATE needs one direction"},
	{"MERGE ()-[:T*2]->()", 9, "MERGE cannot make a variable-length edge"},
	{"MATCH (n) DELETE n:A", 19, "DELETE takes nodes, edges and paths; to remove a label, use REMOVE"},
	{"CREATE VIEW v AS MATCH (n {x: $p})", 31, "a view cannot have parameters"},
	{"CREATE VIEW v AS MATCH (n) RETURN n", 28, "a view is one MATCH with its WHERE, and has no other clause"},
	{"CREATE INDEX (A) -> (B, 3)", 25, "an index has * here; to declare a limit, use CREATE CONSTRAINT"},
	{"CREATE INDEX FOR (a)-->(b) ON (a)", 21, "each edge must join the named node, which is counted, to an unnamed one"},
	{"CREATE INDEX FOR (a:A) ON (toLower(a.x))", 28, "only a plain property can be indexed; store the computed value in a property of its own"},
	{"CREATE INDEX FOR (a:A) ON (b.x)", 28, "expected a, the named node"},
	{"CREATE INDEX FOR (a)--() ON (a.x)", 26, "S is either neighbours or properties, not both; to keep neighbours in order, write ON (a) ORDER BY ..."},
	{"CREATE INDEX (A, B, C, D, E) -> (F, *)", 27, "limit exceeded: S may have at most 4 members"},
	{"CREATE INDEX FOR (a:A) ON (a.x, a.x)", 35, "x is named twice"},
	{"CREATE CONSTRAINT FOR (a:A) REQUIRE a.x, a.y IS UNIQUE", 40, "put several properties in parentheses"},
	{"CREATE INDEX FOR ()-[e:T]->(p) ON (e.x)", 36, "to index the edges, leave both ends as (); to keep neighbours in their order, write ON (p) ORDER BY e.name"},
	{"CREATE INDEX FOR ()-[e]-() ON (e.x)", 20, "the edge needs a type"},
	{"CREATE INDEX FOR ()-[e:T]-() ON (e)", 30, "name the properties of the edge, as in e.name"},
	{"CREATE INDEX FOR ()-[e:T]-() ON (e._key)", 36, "an edge has no _key"},
	{"CREATE INDEX FOR (:A)-[e:T]-() ON (e.x)", 18, "an index or a constraint on edges covers their whole type, so its ends are (); " +
		"for neighbours in order, name only the neighbour n and write ON (n) ORDER BY ..."},
	{"CREATE INDEX FOR ()-->(n) ON (n) ORDER BY n.x", 34, "ORDER BY is for the neighbours along one edge with a type, " +
		"as in FOR (:A)-[:T]->(n:B) ON (n) ORDER BY n.name; an index on properties is always in order"},
	{"CREATE INDEX FOR ()-[e:T]->(n) ON (n) ORDER BY e.x, n.y", 53, "expected e, the named edge"},
	{"CREATE INDEX FOR ()-[:T]->(n) ON (n) ORDER BY n.x DESC, n.y", 60, "unsupported: an index with both ASC and DESC; it is read forwards or backwards as a whole"},
	{"CREATE CONSTRAINT FOR ()-[:T]->(n) REQUIRE count(n) <= 2 ORDER BY n.x", 58, "a constraint has no ORDER BY; create an index for the order"},
	{"CREATE TEXT INDEX FOR (a:A) ON (a.x)", 1, "unsupported: CREATE TEXT INDEX"},
	{"CALL db.labels()", 1, "unsupported: CALL; there are no procedures and no CALL subqueries"},
	{"MATCH (n) FOREACH (x IN [] | SET n.x = 1)", 11, "unsupported: FOREACH; use UNWIND"},
	{"LOAD CSV FROM 'f' AS row RETURN row", 1, "unsupported: LOAD CSV; use gstore import"},
	{"RETURN duration('P1D')", 8, "unsupported: the function duration(); the temporal types are date and datetime"},
	{"RETURN date.truncate('day', d)", 13, "unsupported: the function date.truncate(); no function has a namespace"},
	{"MATCH (n:A|B) RETURN n", 11, "unsupported: label expressions; test labels in WHERE, as in n:A OR NOT n:B"},
	{"MATCH (n WHERE n.x) RETURN n", 10, "unsupported: WHERE inside a node or an edge; put it after the pattern"},
}

func TestMistakesNameThePlaceAndTheCause(t *testing.T) {
	for _, c := range mistakes {
		_, err := Parse(c.text)
		var e *Error
		require.ErrorAs(t, err, &e, c.text)
		assert.Equal(t, c.message, e.Message, c.text)
		assert.Equal(t, c.column, e.Column, c.text)
		require.ErrorIs(t, err, schema.ErrSyntax)
		assert.Equal(t, strings.HasPrefix(c.message, "unsupported"), errors.Is(err, schema.ErrUnsupported), c.text)
		assert.Equal(t, strings.HasPrefix(c.message, "limit"), errors.Is(err, schema.ErrLimit), c.text)
	}
}

func TestExcerpts(t *testing.T) {
	_, err := Parse("MATCH (n)\r\nRETURN\t'日本\x1b' +* 1\r\nLIMIT 1")
	require.EqualError(t, err, "line 2, column 15: expected an expression, found '*'\n"+
		"  RETURN '日本\\u001B' +* 1\n"+
		"                       ^")

	long := strings.Repeat("1+", 100_000)
	_, err = Parse("RETURN " + long + "?" + long)
	require.EqualError(t, err, "line 1, column 200008: expected an expression, found '?'\n"+
		"  ..."+long[:60]+"?"+long[:59]+"...\n"+strings.Repeat(" ", 65)+"^")

	require.EqualError(t, Errorf(&Variable{Name: "x"}, "no %s", "place"), "no place")
}

func TestLimits(t *testing.T) {
	const deep, many = "nesting may be at most 200 deep", 100_000
	repeat := strings.Repeat
	for _, c := range []struct{ text, message string }{
		{"RETURN " + repeat("[", 201) + "1" + repeat("]", 201), deep},
		{"RETURN " + repeat("(", many), deep},
		{"RETURN " + repeat("NOT ", many) + "a", deep},
		{"RETURN " + repeat("-", many) + "a", deep},
		{"RETURN a" + repeat(".b", many), deep},
		{"RETURN a" + repeat(" IS NULL", many), deep},
		{"RETURN (a" + repeat(".b", 150) + ")" + repeat(".b", 150), deep},
		{"RETURN " + repeat("EXISTS { (a) WHERE ", many), deep},
		{"RETURN " + repeat("({a: ", many) + "1" + repeat("})", many), deep},
		{"MATCH ()" + repeat("--()", 64) + " RETURN 1", "a pattern may have at most 64 nodes"},
		{"RETURN n." + repeat("a", 1025), "a name may be at most 1024 bytes long"},
		{"RETURN 1" + repeat(" ", schema.MaxStatementBytes), "a statement may be at most 16 MiB long"},
	} {
		_, err := Parse(c.text)
		require.ErrorIs(t, err, schema.ErrLimit, Shorten(c.text))
		require.ErrorContains(t, err, c.message)
		assert.Less(t, len(err.Error()), 400)
	}
}

func TestLongInputWithinTheLimits(t *testing.T) {
	repeat := strings.Repeat
	for _, text := range []string{
		"RETURN " + repeat("[", 200) + "1" + repeat("]", 200),
		"RETURN [" + repeat("1, ", 1_000_000) + "1]",
		"RETURN " + repeat("a.x = 1 AND ", 100_000) + "b",
		"RETURN " + repeat("1 + 2 - ", 100_000) + "3",
		"MATCH ()" + repeat("--()", 63) + " RETURN 1",
		"CREATE ()" + repeat("-[:T]->()", 10_000),
	} {
		tree, err := Parse(text)
		require.NoError(t, err)
		assert.Zero(t, strings.Compare(text, Print(tree)), Shorten(text))
	}
}
