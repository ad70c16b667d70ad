package lower

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

func lowered(t *testing.T, text string) *schema.Pattern {
	t.Helper()
	p, err := Parse(text)
	require.NoError(t, err, text)
	return p
}

func TestLowersConditionalSimulation(t *testing.T) {
	p := lowered(t, `MATCH DUAL SIMULATION (a:A {x: 1})<-[e:U|T|U >= 3]-(:B), (a:A)-[>= 1]-(a)
		WHERE NOT EXISTS { (c:C)-->(a:D) WHERE a.y > $p } AND e.w IS NULL AND a:E`)
	assert.Equal(t, &schema.Pattern{
		Mode: schema.DualSimulation,
		Nodes: []schema.PatternNode{
			{Name: "a", Labels: []string{"A", "E"}, Conditions: []schema.Condition{{Property: "x", Value: schema.IntValue(1)}}},
			{Labels: []string{"B"}},
		},
		Edges: []schema.PatternEdge{
			{Name: "e", Right: 1, Direction: schema.Incoming, Types: []string{"T", "U"}, AtLeast: 3,
				Conditions: []schema.Condition{{Property: "w", Op: schema.OpIsNull}}},
			{Direction: schema.Either},
		},
		Predicates: []schema.Predicate{{Negated: true, Pattern: &schema.Pattern{
			Mode: schema.DualSimulation,
			Nodes: []schema.PatternNode{
				{Name: "a", Labels: []string{"A", "E", "D"}, Conditions: []schema.Condition{{Property: "y", Op: schema.OpGreater, Param: "p"}}},
				{Name: "c", Labels: []string{"C"}},
			},
			Edges: []schema.PatternEdge{{Left: 1}},
		}}},
	}, p)
}

// describe shows the fields of a condition, as a Value cannot be compared by reflection.
func describe(c schema.Condition) string {
	if c.Expression != "" {
		return "expression " + c.Expression
	}
	return c.Property + " " + c.Op.String() + " " + syntax.Print(operandOf(c))
}

func TestClassifiesConditions(t *testing.T) {
	for where, want := range map[string]string{
		"1 < n.x <= $max":                   "x > 1; x <= $max",
		"(-5 >= n.x AND n.y <> 2 * 3)":      "x <= -5; y <> 6",
		"n.d = date('2020-01-01')":          "d = date('2020-01-01')",
		"elementId(n) IN ['a', 'b']":        "_key IN ['a', 'b']",
		"NOT n.x IS NULL AND NOT n.y = 1":   "x IS NOT NULL null; y <> 1",
		"NOT n.x < 1":                       "expression NOT _self.x < 1",
		"1 IN n.list":                       "expression 1 IN _self.list",
		"n.x = n.y AND n.x = $a + 1":        "expression _self.x = _self.y; expression _self.x = $a + 1",
		"TOLOWER( n.s )='a' or n:A":         "expression toLower(_self.s) = 'a' OR _self:A",
		"any(_self IN n.l WHERE _self = n)": "expression any(n IN _self.l WHERE n = _self)",
		"true AND $enabled":                 "expression $enabled",
		"elementId(e) = 'k' AND e:T":        "expression elementId(_self) = 'k'; expression _self:T",
	} {
		p := lowered(t, "MATCH (n)-[e]->() WHERE "+where)
		var got []string
		for _, c := range append(p.Nodes[0].Conditions, p.Edges[0].Conditions...) {
			got = append(got, describe(c))
		}
		assert.Equal(t, want, strings.Join(got, "; "), where)
		assert.Equal(t, Text(p), Text(lowered(t, Text(p))))
	}
}

func TestRefusalsNameTheModesThatWork(t *testing.T) {
	const (
		rows     = "; that works in MATCH and MATCH ISOMORPHIC"
		others   = "; that works in MATCH, MATCH ISOMORPHIC and MATCH DUAL SIMULATION"
		dual     = "MATCH DUAL SIMULATION (a)-[e]->(b) WHERE "
		oneFocus = "in MATCH DUAL SIMULATION, EXISTS must share exactly one node with the outer pattern, and this shares "
	)
	for text, message := range map[string]string{
		"MATCH SIMULATION (a)-[*]->(b)":               "MATCH SIMULATION does not allow a variable-length edge" + rows,
		"MATCH DUAL SIMULATION p = (a)-->(b)":         "MATCH DUAL SIMULATION does not allow a path variable" + rows,
		"MATCH SIMULATION (a)-->({x: a.x})":           "MATCH SIMULATION does not allow a condition across two variables" + rows,
		"MATCH SIMULATION (a)--(b)":                   "MATCH SIMULATION does not allow an undirected edge" + others,
		"MATCH SIMULATION (a) WHERE (a)-->()":         "MATCH SIMULATION does not allow EXISTS or any other pattern in a condition" + others,
		"MATCH ISOMORPHIC (a)-[>= 2]->(b)":            "MATCH ISOMORPHIC does not allow a count on an edge; that works in MATCH DUAL SIMULATION",
		"MATCH (a)-[*]->(b)":                          "a view, or a pattern compared with views, cannot have a variable-length edge; that works in queries with MATCH and MATCH ISOMORPHIC",
		"MATCH (a) WHERE (a)-->()":                    "a view, or a pattern compared with views, can have EXISTS only in MATCH DUAL SIMULATION",
		"MATCH (actor) WHERE acter.x = 1":             "the variable acter is not defined; did you mean actor?",
		"MATCH (a) WHERE a":                           "a condition needs a boolean, not a node",
		"MATCH (a) WHERE a.x IN 1":                    "IN needs a list, not an integer",
		"MATCH (a) WHERE a.x = frobnicate()":          "there is no function frobnicate()",
		"MATCH (a) WHERE count(a) > 1":                "count() is an aggregate, which works only in the items of WITH and RETURN",
		"MATCH (a)-[a]->()":                           "the variable a is a node, so it cannot stand for an edge here",
		"MATCH ()-[e]->()-[e]->()":                    "the variable e stands for two edges of one pattern",
		"MATCH p = (p)":                               "the variable p is already bound, so it cannot name this path",
		dual + "a.x = b.x":                            "MATCH DUAL SIMULATION does not allow a condition across two variables" + rows,
		dual + "a.x < rand()":                         "MATCH DUAL SIMULATION does not allow a condition that reads the clock or a random value" + rows,
		dual + "a.x = 1 OR (a)-->()":                  "MATCH DUAL SIMULATION does not allow a pattern in a condition other than [NOT] EXISTS joined by AND" + rows,
		dual + "EXISTS { (c) }":                       oneFocus + "none" + rows,
		dual + "(a)<--(b)":                            oneFocus + "both a and b" + rows,
		dual + "EXISTS { (a) WHERE e.x = 1 }":         oneFocus + "both a and e" + rows,
		dual + "(a)-->(c)":                            "the variable c is not defined; to bring in a new one, write EXISTS {...}",
		dual + "EXISTS { MATCH (a) WITH a RETURN a }": "MATCH DUAL SIMULATION does not allow more in EXISTS than a pattern and its WHERE" + rows,
		dual + "EXISTS { (a)-->(c) WHERE (c)-->() }":  "unsupported: EXISTS inside EXISTS in MATCH DUAL SIMULATION" + rows,
	} {
		_, err := Parse(text)
		var e *syntax.Error
		require.ErrorAs(t, err, &e, text)
		assert.Equal(t, message, e.Message, text)
		assert.Equal(t, 1, e.Line, text)
	}
}
