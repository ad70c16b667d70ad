package paths

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/schema"
)

// testGraph gives its edges two at a time, and counts what is read and held.
type testGraph struct {
	nodes       uint32
	edges       []schema.EdgeID
	undirected  bool
	reads, held int64
}

func (g *testGraph) at(node uint32, backward bool) (edges []schema.EdgeID) {
	for _, e := range g.edges {
		if e.Source == node && (!backward || g.undirected) || e.Target == node && (backward || g.undirected) {
			edges = append(edges, e)
		}
	}
	return edges
}

func (g *testGraph) AppendEdges(dst []schema.EdgeID, node uint32, backward bool, at Position) ([]schema.EdgeID, Position, error) {
	rest := g.at(node, backward)[at:]
	if g.reads += int64(min(2, len(rest))); len(rest) <= 2 {
		return append(dst, rest...), Done, nil
	}
	return append(dst, rest[:2]...), at + 2, nil
}

func (g *testGraph) Degree(node uint32, backward bool) int { return len(g.at(node, backward)) }
func (g *testGraph) Charge(bytes int64) error              { g.held += bytes; return nil }
func (g *testGraph) Release(bytes int64)                   { g.held -= bytes }
func (g *testGraph) Step(int) error                        { return nil }
func (g *testGraph) space() *Space                         { return &Space{g, g, g.undirected} }

func (g *testGraph) add(source, target uint32) {
	g.edges = append(g.edges, schema.EdgeID{Source: source, Target: target, Ordinal: uint32(len(g.edges))})
	g.nodes = max(g.nodes, source+1, target+1)
}

// trails is the reference: every trail between two nodes, shortest first.
func (g *testGraph) trails(start, end uint32, length Length) (found [][]schema.EdgeID) {
	var extend func(node uint32, trail []schema.EdgeID)
	extend = func(node uint32, trail []schema.EdgeID) {
		if node == end && len(trail) >= length.Min {
			found = append(found, slices.Clone(trail))
		}
		for _, e := range g.at(node, false) {
			if len(trail) < length.Max && !slices.Contains(trail, e) {
				extend(OtherEnd(e, node), append(trail, e))
			}
		}
	}
	extend(start, []schema.EdgeID{})
	slices.SortStableFunc(found, func(a, b []schema.EdgeID) int { return len(a) - len(b) })
	return found
}

func shortestOf(trails [][]schema.EdgeID) [][]schema.EdgeID {
	return slices.DeleteFunc(slices.Clone(trails), func(trail []schema.EdgeID) bool { return len(trail) > len(trails[0]) })
}

const noLimit = 99

func eachGraph(t *testing.T, test func(t *testing.T, g *testGraph, r *rand.Rand)) {
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 1))
		g, n := &testGraph{undirected: seed%3 == 0}, 3+r.Uint32N(4)
		for range 4 + r.IntN(4) {
			g.add(r.Uint32N(n), r.Uint32N(n))
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			test(t, g, r)
			assert.Zero(t, g.held, "memory is still charged")
		})
	}
}

func randomLength(r *rand.Rand, leastBelow int) Length {
	least := r.IntN(leastBelow)
	return Length{least, max(least, []int{1, 2, 3, noLimit, noLimit}[r.IntN(5)])}
}

type finder interface {
	Next() (uint32, bool, error)
	AppendPath([]schema.EdgeID) []schema.EdgeID
}

func collect(t *testing.T, f finder) map[uint32][][]schema.EdgeID {
	found := map[uint32][][]schema.EdgeID{}
	for {
		end, ok, err := f.Next()
		require.NoError(t, err)
		if !ok {
			return found
		}
		found[end] = append(found[end], f.AppendPath([]schema.EdgeID{}))
	}
}

// eachPair draws pairs of which one end often stays, so that trees are kept.
func eachPair(g *testGraph, r *rand.Rand, test func(start, end uint32)) {
	ends := [2]uint32{}
	for range 30 {
		ends[r.IntN(2)] = r.Uint32N(g.nodes)
		test(ends[0], ends[1])
	}
}

func TestASearchFindsOneTrailToJustTheEndsThatHaveAny(t *testing.T) {
	eachGraph(t, func(t *testing.T, g *testGraph, r *rand.Rand) {
		every, one := NewSearch(g.space(), false), NewSearch(g.space(), false)
		every.Cycles, one.Cycles, one.TwoSided = true, true, r.IntN(4) > 0
		eachPair(g, r, func(start, end uint32) {
			length := randomLength(r, 2)
			want := g.trails(start, end, length)
			every.From(start, length)
			require.NoError(t, one.Between(start, end, length))
			for _, got := range [][][]schema.EdgeID{collect(t, every)[end], collect(t, one)[end]} {
				require.Len(t, got, min(1, len(want)))
				if start == end {
					require.Subset(t, want, got)
				} else {
					require.Subset(t, shortestOf(want), got)
				}
			}
		})
		every.Reset()
		one.Reset()
	})
}

func TestASearchFindsAllShortestPaths(t *testing.T) {
	eachGraph(t, func(t *testing.T, g *testGraph, r *rand.Rand) {
		every, one := NewSearch(g.space(), true), NewSearch(g.space(), true)
		one.TwoSided = r.IntN(4) > 0
		eachPair(g, r, func(start, end uint32) {
			length := randomLength(r, 2)
			want := shortestOf(g.trails(start, end, length))
			if start == end && length.Min > 0 {
				want = nil
			}
			every.From(start, length)
			require.NoError(t, one.Between(start, end, length))
			require.ElementsMatch(t, want, collect(t, every)[end])
			require.ElementsMatch(t, want, collect(t, one)[end])
		})
		every.Reset()
		one.Reset()
	})
}

func TestTrailsAreTheSameWithAGuideAndFromEitherEnd(t *testing.T) {
	eachGraph(t, func(t *testing.T, g *testGraph, r *rand.Rand) {
		trails, guide := NewTrails(g.space()), NewGuide(g.space())
		eachPair(g, r, func(start, end uint32) {
			length := randomLength(r, 3)
			want := g.trails(start, end, length)
			trails.From(start, length)
			require.ElementsMatch(t, want, collect(t, trails)[end])
			_, err := guide.Survey(start, end, length.Max)
			require.NoError(t, err)
			backward, at := r.IntN(2) == 0, end
			if backward {
				at = start
			}
			require.NoError(t, trails.Between(start, end, length, guide, backward))
			require.ElementsMatch(t, want, collect(t, trails)[at])
			if !trails.Cut() {
				require.Empty(t, g.trails(start, end, Length{length.Max + 1, noLimit}), "it would have stopped deepening")
			}
		})
		trails.Reset()
		guide.Reset()
	})
}

func TestAClosureGivesEachEndOnceAndReadsEachEdgeOnce(t *testing.T) {
	eachGraph(t, func(t *testing.T, g *testGraph, r *rand.Rand) {
		closure, length := NewClosure(g.space()), Length{r.IntN(2), noLimit}
		if g.undirected {
			length.Min = 0
		}
		var got, want []uint32
		for range 3 {
			start := r.Uint32N(g.nodes)
			closure.Add(start, length.Min == 0)
			for end, ok, _ := closure.Next(); ok; end, ok, _ = closure.Next() {
				got = append(got, end)
			}
			for end := range g.nodes {
				if len(g.trails(start, end, length)) > 0 && !slices.Contains(want, end) {
					want = append(want, end)
				}
			}
			require.ElementsMatch(t, want, got)
		}
		assert.LessOrEqual(t, g.reads, int64(2*len(g.edges)))
		closure.Reset()
	})
}

func TestCyclesAreFoundInOnePass(t *testing.T) {
	eachGraph(t, func(t *testing.T, g *testGraph, r *rand.Rand) {
		cycles := NewCycles(g.space())
		for _, node := range r.Perm(int(g.nodes)) {
			has, err := cycles.Has(uint32(node))
			require.NoError(t, err)
			require.Equal(t, len(g.trails(uint32(node), uint32(node), Length{1, noLimit})) > 0, has, node)
		}
		assert.LessOrEqual(t, g.reads, int64(2*len(g.edges)))
		cycles.Reset()
	})
}

func TestARouterSeparatesTrailsWheneverTheyCanBe(t *testing.T) {
	outcomes := map[bool]int{}
	eachGraph(t, func(t *testing.T, g *testGraph, r *rand.Rand) {
		var router Router
		routes := []*Route{NewRoute(g.space()), NewRoute(g.space())}
		for range 20 {
			taken := g.edges[:r.IntN(2)]
			var choices [2][][]schema.EdgeID
			for i, route := range routes {
				route.Start, route.End, route.Length = r.Uint32N(g.nodes), r.Uint32N(g.nodes), randomLength(r, 3)
				choices[i] = g.trails(route.Start, route.End, route.Length)
			}
			if len(choices[0]) == 0 || len(choices[1]) == 0 {
				continue
			}
			routes[0].Edges, routes[1].Edges = slices.Clone(choices[0][0]), slices.Clone(choices[1][0])
			want := slices.ContainsFunc(choices[0], func(a []schema.EdgeID) bool {
				return slices.ContainsFunc(choices[1], func(b []schema.EdgeID) bool { return allDiffer(slices.Concat(a, b, taken)) })
			})
			got, err := router.Separate(routes, taken)
			require.NoError(t, err)
			require.Equal(t, want, got)
			if outcomes[got]++; got {
				require.True(t, allDiffer(slices.Concat(routes[0].Edges, routes[1].Edges, taken)))
				require.Contains(t, choices[0], append([]schema.EdgeID{}, routes[0].Edges...))
				require.Contains(t, choices[1], append([]schema.EdgeID{}, routes[1].Edges...))
			}
		}
	})
	assert.Greater(t, min(outcomes[true], outcomes[false]), 100)
}

func allDiffer(edges []schema.EdgeID) bool {
	seen := map[schema.EdgeID]bool{}
	for _, e := range edges {
		seen[e] = true
	}
	return len(seen) == len(edges)
}

func TestATwoSidedSearchKeepsClearOfAHub(t *testing.T) {
	for _, reversed := range []bool{false, true} {
		g := &testGraph{}
		add := func(a, b uint32) {
			if reversed {
				a, b = b, a
			}
			g.add(a, b)
		}
		for leaf := range uint32(500) {
			add(0, 10+leaf)
		}
		add(509, 1)
		add(1, 2)
		s, start, end := NewSearch(g.space(), false), uint32(0), uint32(2)
		if s.TwoSided = true; reversed {
			start, end = end, start
		}
		require.NoError(t, s.Between(start, end, Length{1, noLimit}))
		assert.Len(t, collect(t, s)[end], 1)
		assert.Less(t, g.reads, int64(10))
	}
}

func TestManySearchesForOneEndShareItsTree(t *testing.T) {
	const n = 300
	g := &testGraph{}
	for i := range uint32(n) {
		g.add(i, i+1)
	}
	s := NewSearch(g.space(), false)
	s.TwoSided = true
	for start := range uint32(n) {
		require.NoError(t, s.Between(start, n, Length{1, 2 * n}))
		require.Len(t, collect(t, s)[n], 1)
	}
	assert.Less(t, g.reads, int64(4*n))
}
