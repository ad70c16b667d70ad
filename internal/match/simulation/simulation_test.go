package simulation

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/testing/kerneltest"
	"github.com/gstore-db/gstore/schema"
)

func TestMain(m *testing.M) {
	match.LargeCost = 300 // so that workers share some passes over these small graphs
	m.Run()
}

func draw(r *rand.Rand) *kerneltest.Case {
	c := kerneltest.DrawCyclic(r, 1+r.IntN(4))
	for e := range c.Edges {
		c.Edges[e].AtLeast = r.IntN(9) / 4
	}
	return c
}

func requireSets(t *testing.T, want [][]uint32, got []*match.Set, seed int) {
	t.Helper()
	require.Len(t, got, len(want), "seed %d", seed)
	for u := range want {
		require.True(t, slices.Equal(want[u], got[u].IDs()), "seed %d, node %d: want %v, got %v", seed, u, want[u], got[u].IDs())
	}
}

func TestMatchesAreThoseOfBruteForce(t *testing.T) {
	const seeds = 500
	nonEmpty := 0
	for seed := range seeds {
		c, dual := draw(kerneltest.Rand(seed)), seed%2 == 0
		want := c.Simulation(dual)
		requireSets(t, want, Fixpoint(c.Problem(t.Context()), dual), seed)
		if slices.ContainsFunc(want, func(ids []uint32) bool { return len(ids) == 0 }) {
			want = nil
		} else {
			nonEmpty++
		}
		requireSets(t, want, Matches(c.Problem(t.Context()), dual), seed)
	}
	require.Greater(t, nonEmpty, seeds/2)
}

// chain is a loop pattern over a path of n nodes, each of which needs the next atLeast. They fail one
// at a time from its end. A hub lists them all, and as few others as it needs, which support each other.
func chain(n uint32, atLeast int) *kerneltest.Case {
	pairs, hub, end := kerneltest.Pairs{}, n, n+1+uint32(atLeast)
	for v := range end {
		pairs[[2]uint32{hub, v}] = 1
		for i := range uint32(atLeast) {
			if v > hub {
				pairs[[2]uint32{v, hub + 1 + i}] = 1
			} else if v+1+i < n {
				pairs[[2]uint32{v, v + 1 + i}] = 1
			}
		}
	}
	delete(pairs, [2]uint32{hub, hub})
	return &kerneltest.Case{Domains: []*match.Set{match.Range(0, end)}, Edges: []kerneltest.Edge{{Pairs: pairs, AtLeast: atLeast}}}
}

func TestALongCascadeTakesLinearWork(t *testing.T) {
	const n = 2000
	for atLeast := 1; atLeast <= 3; atLeast++ {
		c := chain(n, atLeast)
		p := c.Problem(t.Context())
		sets := Matches(p, false)
		require.Len(t, sets, 1)
		require.Equal(t, match.Range(n, n+1+uint32(atLeast)).IDs(), sets[0].IDs())
		require.Less(t, p.Meter.Edges, int64(10*len(c.Edges[0].Pairs)))
		require.GreaterOrEqual(t, p.Meter.Steps, int64(2*n), "each node is tested, and removed")
		require.Less(t, p.Meter.Steps, int64(10*n))
	}
}

func TestASimulationStopsAtALimitOnWork(t *testing.T) {
	p := chain(2000, 1).Problem(t.Context())
	p.Meter.LimitWork(10_000)
	require.Nil(t, Matches(p, false))
	require.ErrorIs(t, p.Meter.Err(), schema.ErrRefused)
	require.Less(t, p.Meter.Work(), int64(12_500))
}

func TestASelectiveNodeKeepsTheReadsNearIt(t *testing.T) {
	const n = 5000
	ring := kerneltest.Pairs{}
	for v := range uint32(n) {
		ring[[2]uint32{v, (v + 1) % n}] = 1
	}
	c := &kerneltest.Case{
		Domains: []*match.Set{match.Range(0, n), match.Range(0, n), match.Range(7, 8)},
		Edges:   []kerneltest.Edge{{Left: 0, Right: 1, Pairs: ring}, {Left: 1, Right: 2, Pairs: ring}},
	}
	p := c.Problem(t.Context())
	requireSets(t, [][]uint32{{5}, {6}, {7}}, Matches(p, true), 0)
	require.Less(t, p.Meter.Work(), int64(30))
}

// change adds and removes some pairs, and returns the matches at their ends.
func change(r *rand.Rand, c *kerneltest.Case) (gains, losses []Match) {
	for _, e := range c.Edges {
		old := slices.SortedFunc(maps.Keys(e.Pairs), func(x, y [2]uint32) int { return slices.Compare(x[:], y[:]) })
		for range 4 {
			lost, gained := old[r.IntN(len(old))], [2]uint32{r.Uint32N(kerneltest.Nodes), r.Uint32N(kerneltest.Nodes)}
			delete(e.Pairs, lost)
			e.Pairs[gained] = 1
			gains = append(gains, Match{e.Left, gained[0]}, Match{e.Right, gained[1]})
			losses = append(losses, Match{e.Left, lost[0]}, Match{e.Right, lost[1]})
		}
	}
	return gains, losses
}

func TestAnUpdateGivesTheDifferenceOfTwoSimulations(t *testing.T) {
	const seeds = 300
	grew, shrank := 0, 0
	for seed := range seeds {
		r, dual := kerneltest.Rand(seed), seed%2 == 0
		c := draw(r)
		old := c.Simulation(dual)
		var before []match.Domain
		for _, ids := range old {
			before = append(before, match.SetOf(ids))
		}
		gains, losses := change(r, c)
		added, removed, ok := Update(c.Problem(t.Context()), dual, before, gains, losses, 1<<30)
		require.True(t, ok)
		for u, ids := range c.Simulation(dual) {
			require.ElementsMatch(t, match.Subtract(new([]uint32), ids, old[u]), added[u], "seed %d", seed)
			require.ElementsMatch(t, match.Subtract(new([]uint32), old[u], ids), removed[u], "seed %d", seed)
		}
		grew, shrank = grew+min(1, len(added[0])), shrank+min(1, len(removed[0]))
		if len(added[0]) > 0 {
			_, _, ok = Update(c.Problem(t.Context()), dual, before, gains, losses, 0)
			require.False(t, ok, "it gives up at its limit")
		}
	}
	require.Greater(t, min(grew, shrank), seeds/4)
}
