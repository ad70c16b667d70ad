package views

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/internal/testing/storetest"
	"github.com/gstore-db/gstore/schema"
)

// BenchmarkContainment covers a query of 9 nodes and 18 edges from 60 views. Half are parts
// of it, and half are parts of another query with the same labels.
func BenchmarkContainment(b *testing.B) {
	s := randomized.New(1)
	draw := func() *schema.Pattern {
		p := &schema.Pattern{Mode: schema.Simulation}
		for u := range 9 {
			p.Nodes = append(p.Nodes, schema.PatternNode{Labels: []string{fmt.Sprint("L", u%6)}})
		}
		for e := range 18 {
			p.Edges = append(p.Edges, schema.PatternEdge{Left: e % 9, Right: (e + 1 + s.IntN(8)) % 9, Types: []string{"R"}})
		}
		return p
	}
	queries := []*schema.Pattern{draw(), draw()}
	var all []*View
	for i := range 60 {
		e := i / 2 % 18
		part := randomized.Part(queries[i%2], []int{e, (e + 9) % 18, queries[i%2].Edges[e].Right}[:2+i/2%2])
		all = append(all, &View{Definition: Definition{Name: fmt.Sprint("v", i), Pattern: part}})
	}
	require.True(b, NewCover(nil, queries[0], all, Minimum).Complete())
	for b.Loop() {
		NewCover(nil, queries[0], all, Minimum)
	}
}

func parse(t *testing.T, text string) *schema.Pattern {
	p, err := lower.Parse("MATCH " + text)
	require.NoError(t, err, text)
	return p
}

// viewsOf names its views v0, v1 and so on. They have no extensions.
func viewsOf(t *testing.T, texts ...string) (all []*View) {
	for i, text := range texts {
		all = append(all, &View{Definition: Definition{Name: fmt.Sprint("v", i), Pattern: parse(t, text)}})
	}
	return all
}

func TestAViewCoversOnlyWhatTheQueryImplies(t *testing.T) {
	for _, c := range []struct {
		query, view string
		uncovered   []string
	}{
		{"(a:A)-[e:R]->(b:B)", "(x:B)<-[:R]-(y)", nil},
		{"(a:A)-[e:R]->(b:B)", "(x)-[:R|S]-(y)", nil},
		{"(a:A)-[e:R]-(b:B)", "(x)-[:R]->(y)", []string{"e"}},
		{"(a:A)-[e:R|S]->(b:B)", "(x)-[:R]->(y)", []string{"e"}},
		{"(a:A)-[e:R]->(b)", "(x)-[:R]->(y:B)", []string{"e"}},
		{"(a)-[e:R]->(b) WHERE a.x > 5", "(x)-[:R]->(y) WHERE x.x > 4", nil},
		{"(a)-[e:R]->(b) WHERE a.x > 5", "(x)-[:R]->(y) WHERE x.x > 6", []string{"e"}},
		{"(a)-[e:R]->(b)-[f:S]->(c)", "(x)-[:R]->(y)", []string{"f"}},
		{"(a)-[e:R]->(b)", "(x)-[:R]->(y)-[:S]->(z)", []string{"e"}},
		{"(a)-[e:R]->(b)", "ISOMORPHIC (x)-[:R]->(y)", []string{"e"}},
		{"(a)-[e:R]->(b)", "(y)<-[:R]-(x)-[:R]->(z)", []string{"e"}},
		{"(a)-[e:R]->(b)", "SIMULATION (y)<-[:R]-(x)-[:R]->(z)", nil},
		{"SIMULATION (a)-[e:R]->(b)", "DUAL SIMULATION (x)-[:R]->(y)", []string{"e"}},
		{"DUAL SIMULATION (a)-[e:R >= 3]->(b)", "DUAL SIMULATION (x)-[:R >= 2]->(y)", nil},
		{"DUAL SIMULATION (a)-[e:R >= 2]->(b)", "DUAL SIMULATION (x)-[:R >= 3]->(y)", []string{"e"}},
	} {
		require.Equal(t, c.uncovered, NewCover(nil, parse(t, c.query), viewsOf(t, c.view), Minimal).Uncovered(), "%s from %s", c.query, c.view)
	}
}

func TestEachSelectionTakesItsViews(t *testing.T) {
	query := parse(t, "(a)-[:R]->(b)-[:S]->(c)-[:T]->(d)")
	all := viewsOf(t, "()-[:R]->()", "()-[:R]->()-[:S]->()", "()-[:T]->()", "()-[:R]->()-[:S]->()-[:T]->()")
	require.Equal(t, []string{"v1", "v2"}, NewCover(nil, query, all, Minimal).Views())
	require.Equal(t, []string{"v3"}, NewCover(nil, query, all, Minimum).Views())
	all[3].Stale = true
	require.Equal(t, []string{"v1", "v2"}, NewCover(nil, query, all, Minimum).Views())
}

func TestApproximationsDropAndAddTheLeast(t *testing.T) {
	query, all := parse(t, "(a)-[:R]->(b)-[:S]->(c)"), viewsOf(t, "()-[:R]->()", "()-[:S]->()-[:T]->()")
	b, err := Approximate(t.Context(), storetest.NewTx(t), query, all)
	require.NoError(t, err)
	require.Equal(t, []string{"(b)-[:S]->(c)", "(c)"}, b.Upper.Drops)
	require.Equal(t, []string{"(c)-[:T]->()"}, b.Lower.Adds)
	require.True(t, b.Lower.Complete && b.Lower.Closest)
	require.Equal(t, Containment{}, Contains(query, b.Lower.Pattern))
}

func TestTheFirstCandidateServesAllQueriesOfOneShape(t *testing.T) {
	workload := []Use{{parse(t, "(a:A {x: 1})-[:R]->(b)"), 10}, {parse(t, "(d)<-[:R]-(c:A {x: 2})"), 10}}
	first := []*View{{Definition: Definition{Pattern: Candidates(workload, 5)[0]}}}
	for _, use := range workload {
		require.True(t, NewCover(nil, use.Pattern, first, Minimal).Complete())
	}
	require.False(t, NewCover(nil, parse(t, "(a:A {x: 3})-[:R]->(b)"), first, Minimal).Complete())
}
