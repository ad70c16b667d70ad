package acceptance

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/internal/testing/reference"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// clusteredGraph has short lists and a few long ones, and many short cycles. With parallel,
// pairs of the type S may have several edges.
func clusteredGraph(s randomized.Source, parallel bool) *reference.Graph {
	const nodes, circle = 160, 5
	g := s.Graph(nodes, 60)
	for i := range 620 {
		e, from := s.Edge(g), s.IntN(nodes)
		e.Source, e.Target = randomized.Key(from), randomized.Key(from/circle*circle+s.IntN(circle))
		if i%12 == 0 {
			e.Source = randomized.Key(0)
		}
		g.Edges = append(g.Edges, e)
	}
	withoutParallelEdges(g)
	for _, e := range g.Edges {
		if parallel && e.Type == "S" && s.OneIn(4) {
			g.Edges = append(g.Edges, e)
		}
	}
	return g
}

// knottedPattern is connected, with few labels. Mostly it has a cycle or an absent edge, which comes last.
func knottedPattern(s randomized.Source, mode schema.Mode) *schema.Pattern {
	p := &schema.Pattern{Mode: mode}
	edge := func(left, right int) schema.PatternEdge {
		direction := randomized.Pick(s, []schema.Direction{schema.Outgoing, schema.Outgoing, schema.Incoming, schema.Incoming, schema.Either})
		return schema.PatternEdge{Left: left, Right: right, Direction: direction, Types: []string{randomized.Pick(s, []string{"R", "S"})}}
	}
	for u := range 3 + s.IntN(2) {
		if p.Nodes = append(p.Nodes, schema.PatternNode{Name: fmt.Sprint("v", u)}); s.OneIn(4) {
			p.Nodes[u].Labels = []string{s.Label()}
		}
		if u > 0 {
			p.Edges = append(p.Edges, edge(s.IntN(u), u))
		}
	}
	for _, absent := range []bool{false, true} {
		if e := edge(s.IntN(len(p.Nodes)), s.IntN(len(p.Nodes))); s.OneIn(2) && (absent || e.Left != e.Right || s.OneIn(3)) {
			e.Absent = absent
			p.Edges = append(p.Edges, e)
		}
	}
	return p
}

func TestCountsInBatchesAreThoseOfTheReference(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 8, func(t *testing.T, s randomized.Source) {
		g := clusteredGraph(s, s.OneIn(3))
		db := storeOf(t, g)
		for range 24 {
			p := knottedPattern(s, randomized.Pick(s, []schema.Mode{schema.Plain, schema.Plain, schema.Plain, schema.Plain, schema.Isomorphic}))
			want := len(g.Bindings(p))
			var seen watcher
			require.NoError(t, db.View(func(tx *store.Tx) error {
				problem := *seen.bind(t, tx, p)
				if last := len(p.Edges) - 1; p.Edges[last].Absent {
					problem.Edges, problem.Absent = problem.Edges[:last], problem.Edges[last:]
				}
				j := join.New(&problem, join.Demand{})
				j.Start()
				require.EqualValues(t, want, j.Next(), lower.Text(p))
				return nil
			}))
			drawn.count("counts", true)
			drawn.count("not zero, in batches", want > 0 && seen.gathered.Load())
		}
	})
	drawn.requireShare(t, "not zero, in batches", "counts", 0.5)
}

func TestTreeCountsUnderRowsAreThoseOfTheReference(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 8, func(t *testing.T, s randomized.Source) {
		g := clusteredGraph(s, s.OneIn(4))
		db := storeOf(t, g)
		for range 10 {
			p, u := pathOfClauses(s, g), s.IntN(4)
			want := g.Keys(p, []int{u})
			var seen watcher
			require.NoError(t, db.View(func(tx *store.Tx) error {
				var rows []string
				j := join.New(seen.bind(t, tx, p), join.Demand{Given: schema.NodeSet(0).With(u)})
				for _, node := range g.Nodes {
					j.Nodes[u], _ = tx.Lookup(node.Key)
					j.Start()
					rows = append(rows, slices.Repeat([]string{node.Key}, int(j.Next()))...)
				}
				require.Equal(t, want, slices.Sorted(slices.Values(rows)))
				return nil
			}))
			drawn.count("patterns", true)
			drawn.count("non-empty, and counted as a tree", len(want) > 0 && seen.slabs.Load())
		}
	})
	drawn.requireShare(t, "non-empty, and counted as a tree", "patterns", 0.5)
}
