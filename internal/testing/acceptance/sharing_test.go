package acceptance

import (
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/match/simulation"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/internal/testing/reference"
	"github.com/gstore-db/gstore/internal/testing/testdb"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

func withoutParallelEdges(g *reference.Graph) *reference.Graph {
	seen := map[[3]string]bool{}
	g.Edges = slices.DeleteFunc(g.Edges, func(e schema.EdgeRecord) bool {
		ends := [3]string{e.Source, e.Type, e.Target}
		defer func() { seen[ends] = true }()
		return seen[ends]
	})
	return g
}

// pathOfClauses has three edges that may be the same one, so that its count is a sum of products.
func pathOfClauses(s randomized.Source, g *reference.Graph) *schema.Pattern {
	p := &schema.Pattern{Mode: schema.Plain}
	for range 4 {
		p.Nodes = append(p.Nodes, schema.PatternNode{Labels: []string{s.Label()}})
	}
	for e := range 3 {
		types := []string{randomized.Pick(s, g.Edges).Type}
		p.Edges = append(p.Edges, schema.PatternEdge{Left: e, Right: e + 1, Types: types, Clause: e})
	}
	return p
}

func TestSlabsAndSharedWorkGiveTheMatchesOfTheReference(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 4, func(t *testing.T, s randomized.Source) {
		g := withoutParallelEdges(hubGraph(s))
		db := storeOf(t, g)
		for i := range 30 {
			p := connectedPattern(s, randomized.Modes[i%3], 3)
			if p.Mode == schema.Plain && i%2 == 0 {
				p = pathOfClauses(s, g)
			}
			var seen watcher
			require.NoError(t, db.View(func(tx *store.Tx) error {
				problem := seen.bind(t, tx, p)
				if p.Mode == schema.Plain {
					j := join.New(problem, join.Demand{})
					j.Start()
					require.EqualValues(t, len(g.Bindings(p)), j.Next())
					drawn.count("counts", true)
					drawn.count("as a tree", seen.slabs.Load())
					return nil
				}
				sets, want := simulation.Matches(problem, p.Mode == schema.DualSimulation), g.Simulation(p)
				require.Len(t, sets, len(want))
				for u, set := range sets {
					require.Equal(t, len(want[u]), set.Len())
					for _, key := range want[u] {
						id, _ := tx.Lookup(key)
						require.True(t, set.Has(id), key)
					}
				}
				drawn.count("simulations", true)
				drawn.count("non-empty", sets != nil)
				return nil
			}))
			drawn.count("patterns", true)
			drawn.count("shared", seen.goroutines.Load() > 1 || runtime.GOMAXPROCS(0) == 1)
			drawn.count("slabs", seen.slabs.Load() && p.Mode.Simulates())
		}
	})
	drawn.requireShare(t, "non-empty", "simulations", 0.6)
	drawn.requireShare(t, "slabs", "simulations", 0.25)
	drawn.requireShare(t, "as a tree", "counts", 0.15)
	drawn.requireShare(t, "shared", "patterns", 0.6)
}

func TestHugeCountsAreExactOrRefused(t *testing.T) {
	t.Parallel()
	db := testdb.New(t, "CREATE (h:Hub) WITH h UNWIND range(1, 1000) AS i CREATE (h)-[:R]->(:Leaf)")
	star := func(arms int) string { return strings.Repeat("MATCH (h:Hub)-[:R]->(:Leaf) ", arms) + "RETURN count(*)" }
	require.Equal(t, []string{"1000000000000000000"}, db.Ask(star(6)).Rows)
	_, err := db.Try(star(7))
	require.ErrorContains(t, err, "more than 2^63 matches")
}
