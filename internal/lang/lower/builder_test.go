package lower

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

func clause(t *testing.T, text string) *syntax.Match {
	t.Helper()
	m, err := syntax.ParseMatch(text)
	require.NoError(t, err)
	return m
}

func printed(es []syntax.Expr) []string {
	var texts []string
	for _, e := range es {
		texts = append(texts, syntax.Print(e))
	}
	return texts
}

// earlier has bound the node a and the string s. It names a hidden parameter after its operand.
var earlier = Outer{
	Variables: map[string]expr.Variable{"a": {Type: expr.Node}, "s": {Type: expr.String}},
	Hoist:     func(operand syntax.Expr) (string, bool) { return syntax.Print(operand), true },
}

func TestBuilderMergesClausesAndHandsBackTheRest(t *testing.T) {
	b := NewBuilder(schema.Plain, earlier)
	first := clause(t, "MATCH p = (a)-[e]->({x: b.x, y: 1, y: s})-[r* {w: 1}]->(b) WHERE a.x < b.x AND size(r) > 1 AND b.x > e.x AND 0 < rand() < 1")
	placements, leftovers, err := b.AddPaths(first.Paths)
	require.NoError(t, err)
	assert.Equal(t, []Placement{{Nodes: []int{0, 1, 2}, Edges: []int{0, LeftOut}}}, placements)
	assert.Equal(t, []string{"`unnamed@20`.x = b.x"}, printed(leftovers))
	leftovers, err = b.AddWhere(first.Where)
	require.NoError(t, err)
	assert.Equal(t, []string{"size(r) > 1", "b.x > e.x", "0 < rand() < 1"}, printed(leftovers))

	_, _, err = b.AddPaths(clause(t, "MATCH (b:B)-->(:C {k: 1})").Paths)
	require.NoError(t, err)

	assert.Equal(t, "MATCH (a)-[e]->({y: $s}) MATCH (b:B)-->(:C {k: 1}) WHERE b.x > $`a.x`", Text(b.Pattern()))
	assert.Equal(t, map[string]Element{
		"a": {expr.Node, 0}, "unnamed@20": {expr.Node, 1}, "b": {expr.Node, 2}, "e": {expr.Edge, 0},
	}, b.Elements())

	_, _, err = b.AddPaths(clause(t, "MATCH ()"+strings.Repeat("--()", 60)).Paths)
	require.ErrorIs(t, err, schema.ErrLimit)
}

func TestBuilderChecksEarlierVariables(t *testing.T) {
	for text, message := range map[string]string{
		"MATCH (s)":         "the variable s is a string, so it cannot stand for a node here",
		"MATCH ()-[a*]->()": "the variable a is a node, so it cannot stand for a list here",
		"MATCH s = ()":      "the variable s is already bound, so it cannot name this path",
		"MATCH p = (), (p)": "the variable p is a path, so it cannot stand for a node here",
	} {
		_, _, err := NewBuilder(schema.Plain, earlier).AddPaths(clause(t, text).Paths)
		require.ErrorContains(t, err, message)
	}
}

func TestSimulationAfterOtherClauses(t *testing.T) {
	p, err := Match(clause(t, "MATCH SIMULATION (b {name: s})-->(c) WHERE c.day < date()"), earlier)
	require.NoError(t, err)
	assert.Equal(t, "MATCH SIMULATION (b)-->(c) WHERE b.name = $s AND c.day < $`date()`", Text(p))

	_, err = Match(clause(t, "MATCH SIMULATION (a)-->(c)"), earlier)
	require.ErrorIs(t, err, schema.ErrUnsupported)
	require.ErrorContains(t, err, "MATCH SIMULATION on a, which an earlier clause has bound")
}
