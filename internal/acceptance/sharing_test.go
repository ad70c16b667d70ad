package acceptance

import (
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/randomized"
	"github.com/gstore-db/gstore/internal/source"
	"github.com/gstore-db/gstore/internal/testdb"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// watchedSlabs notes that whole slabs were scanned.
type watchedSlabs struct {
	match.Lists
	match.Slabs
	scanned *atomic.Bool
}

func (w watchedSlabs) Scanned(entries int) {
	w.scanned.Store(true)
	w.Slabs.Scanned(entries)
}

func TestSlabsAndSharedWorkGiveTheMatchesOfTheReference(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 4, func(t *testing.T, s randomized.Source) {
		g := hubGraph(s)
		loaded := testdb.Of(t, g)
		require.NoError(t, loaded.Close())
		defer loaded.Reopen()
		db, err := store.Open(loaded.Path, store.Options{ReadOnly: true})
		require.NoError(t, err)
		defer db.Close()
		for i := range 18 {
			p := connectedPattern(s, randomized.Modes[i%3])
			var bound atomic.Int32
			var scanned atomic.Bool
			require.NoError(t, db.View(func(tx *store.Tx) error {
				problem := source.Bind(source.NewRun(t.Context(), tx), p).WithCrew(func(b *source.Binding) *match.Problem {
					bound.Add(1)
					problem := b.Graph(nil)
					for e, edge := range problem.Edges {
						if slabs, ok := edge.Forward.(match.Slabs); ok {
							problem.Edges[e].Forward = watchedSlabs{edge.Forward, slabs, &scanned}
						}
					}
					return problem
				})
				if p.Mode == schema.Plain {
					join := match.NewJoin(problem, match.Want{})
					join.Start()
					require.EqualValues(t, len(g.Bindings(p)), join.Next())
					return nil
				}
				sets, want := problem.Simulate(p.Mode == schema.DualSimulation), g.Simulation(p)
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
			drawn.count("shared", bound.Load() > 1 || runtime.GOMAXPROCS(0) == 1)
			drawn.count("slabs", scanned.Load())
		}
	})
	drawn.requireShare(t, "non-empty", "simulations", 0.6)
	drawn.requireShare(t, "slabs", "simulations", 0.25)
	drawn.requireShare(t, "shared", "patterns", 0.6)
}
