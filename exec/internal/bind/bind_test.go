package bind_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/exec/internal/bind"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

func bindText(t *testing.T, text string) (*plan.Query, error) {
	tree, err := syntax.Parse(text)
	require.NoError(t, err, text)
	query, _ := tree.(*syntax.Query)
	return bind.Query(query)
}

// stepsOf returns the plan of a query, and all its steps.
func stepsOf(t *testing.T, text string) (q *plan.Query, steps []plan.Step) {
	q, err := bindText(t, text)
	require.NoError(t, err, text)
	q.Walk(q.Main, func(step plan.Step) { steps = append(steps, step) })
	return q, steps
}

func TestSteps(t *testing.T) {
	const pass = "pass the rows on"
	for text, want := range map[string][]string{
		"MATCH (a:A {x: 1})<-[:T|S|T]-(b) WHERE b.y > 2 AND a <> b RETURN a": {"MATCH (a:A)<-[:S|T]-(b) WHERE a.x = 1 AND b.y > 2 AND a <> b", pass},
		"MATCH (a)-[es*2.. {w: 1}]-(b) RETURN a":                             {"MATCH (a)-[es*2..]-(b) WHERE all(edge IN es WHERE edge.w = 1)", pass},
		"MATCH (a {x: b.x})-->(b) RETURN a":                                  {"MATCH (a)-->(b) WHERE a.x = b.x", pass},
		"OPTIONAL MATCH (a) WHERE a.x = 1 RETURN a":                          {"optional", "MATCH (a) WHERE a.x = 1", pass},
		"UNWIND $l AS x WITH DISTINCT x ORDER BY x LIMIT 2 WHERE x > 1 RETURN x": {
			"unwind $l as x", pass, "drop repeated rows", pass, "sort by x", "limit 2", "filter x > 1", pass,
		},
		"RETURN 1 AS x UNION RETURN 2 AS x":     {"union", "compute 1", "compute 2", "drop repeated rows"},
		"RETURN 1 AS x UNION ALL RETURN 2 AS x": {"union", "compute 1", "compute 2"},
	} {
		var got []string
		_, steps := stepsOf(t, text)
		for _, step := range steps {
			got = append(got, step.String())
		}
		assert.Equal(t, want, got, text)
	}
}

func TestANameStandsForAnEarlierNodeOnlyInItsScope(t *testing.T) {
	for text, same := range map[string]bool{
		"MATCH (a) MATCH (a) RETURN 1":                               true,
		"MATCH (a) WITH a AS b MATCH (b) RETURN 1":                   true,
		"MATCH (a) WITH 1 AS x MATCH (a) RETURN 1":                   false,
		"MATCH (a) RETURN EXISTS { MATCH (a) }":                      true,
		"MATCH (a) RETURN EXISTS { WITH 1 AS x MATCH (a) RETURN x }": true,
		"WITH EXISTS { MATCH (a) } AS x MATCH (a) RETURN 1":          false,
		"MATCH (a) RETURN [a IN $nodes | COUNT { MATCH (a) }]":       false,
		"MATCH (a) RETURN 1 AS x UNION MATCH (a) RETURN 1 AS x":      false,
	} {
		var nodes []plan.Node
		_, steps := stepsOf(t, text)
		for _, step := range steps {
			if m, ok := step.(*plan.Match); ok {
				nodes = append(nodes, m.Nodes...)
			}
		}
		require.Len(t, nodes, 2, text)
		assert.Equal(t, same, nodes[0].Variable == nodes[1].Variable, text)
		assert.True(t, !same || nodes[1].Given, text)
	}
}

func TestWhatIsNeverNull(t *testing.T) {
	q, _ := stepsOf(t, "UNWIND $l AS x MATCH p = (a)-[e]->() OPTIONAL MATCH (a)-[f]->(b) RETURN p, a, e, x, f, b")
	for i, column := range q.Columns {
		assert.Equal(t, i < 3, q.NeverNull[column.Variable], column.Name)
	}
}

func TestFaultsInTheText(t *testing.T) {
	for text, want := range map[string]string{
		"MATCH (a) WITH 1 AS x RETURN a":          "a is not defined",
		"MATCH (a) WHERE (a)-->(b) RETURN a":      "write EXISTS",
		"MATCH (a) UNWIND [1] AS a RETURN a":      "already bound",
		"RETURN 1 AS x UNION RETURN 1 AS y":       "the same columns",
		"MATCH (a) RETURN [(a)-->(b) | count(b)]": "inside a pattern comprehension",
		"MATCH (a) WHERE 1 RETURN a":              "a condition",
		"MATCH (a) RETURN a LIMIT -1":             "not negative",
	} {
		_, err := bindText(t, text)
		assert.ErrorContains(t, err, want, text)
	}
}
