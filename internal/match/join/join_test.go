package join

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/testing/kerneltest"
	"github.com/gstore-db/gstore/schema"
)

// set changes a tuning variable for one test.
func set[T any](t *testing.T, variable *T, value T) {
	old := *variable
	*variable = value
	t.Cleanup(func() { *variable = old })
}

// eachCase draws patterns of up to 4 nodes, most of which must have a match.
func eachCase(t *testing.T, seeds int, test func(r *rand.Rand, c *kerneltest.Case, seed string) (nonEmpty bool)) {
	t.Helper()
	nonEmpty := 0
	for seed := range seeds {
		r := kerneltest.Rand(seed)
		if test(r, kerneltest.DrawConstrained(r, min(4, 1+r.IntN(6))), fmt.Sprint("seed ", seed)) {
			nonEmpty++
		}
	}
	require.Greater(t, nonEmpty, seeds*2/3)
}

func drawNodes(r *rand.Rand, c *kerneltest.Case) schema.NodeSet {
	return schema.NodeSet(r.IntN(1 << len(c.Domains)))
}

func project(row []uint32, nodes schema.NodeSet) (key [4]uint32) {
	for u := range nodes.All() {
		key[u] = row[u]
	}
	return key
}

func bruteForce(c *kerneltest.Case, nodes schema.NodeSet) map[[4]uint32]uint64 {
	rows := map[[4]uint32]uint64{}
	c.EachBinding(func(row []uint32, n uint64) { rows[project(row, nodes)] += n })
	return rows
}

// collect adds the rows of one run.
func collect(rows map[[4]uint32]uint64, j *Join, nodes schema.NodeSet) map[[4]uint32]uint64 {
	j.Start()
	for n := j.Next(); n > 0; n = j.Next() {
		rows[project(j.Nodes, nodes)] += n
	}
	return rows
}

func TestRowsAreThoseOfBruteForce(t *testing.T) {
	eachCase(t, 250, func(r *rand.Rand, c *kerneltest.Case, seed string) bool {
		if tested := drawNodes(r, c); tested != 0 && r.IntN(3) == 0 {
			c.Filters = []match.Filter{{Nodes: tested, Test: func(row []uint32) bool {
				key := project(row, tested)
				return (key[0]+key[1]+key[2]+key[3])%3 > 0
			}}}
		}
		nodes := drawNodes(r, c)
		want := bruteForce(c, nodes)
		for _, large := range []float64{math.Inf(1), 1} {
			set(t, &match.LargeCost, large)
			require.Equal(t, want, collect(map[[4]uint32]uint64{}, New(c.Problem(t.Context()), Demand{Nodes: nodes}), nodes), seed)
		}
		witnessed := collect(map[[4]uint32]uint64{}, New(c.Problem(t.Context()), Demand{Nodes: nodes, Existence: true}), nodes)
		require.Len(t, witnessed, len(want), seed)
		for row := range want {
			require.Positive(t, witnessed[row], seed)
		}
		return len(want) > 0
	})
}

func TestRunsFromAGivenNodeAreThoseOfBruteForce(t *testing.T) {
	set(t, &match.LargeCost, 100)
	asTrees := 0
	eachCase(t, 150, func(r *rand.Rand, c *kerneltest.Case, seed string) bool {
		if r.IntN(3) == 0 {
			c = kerneltest.DrawTree(r, 3)
		}
		u := r.IntN(len(c.Domains))
		given := schema.NodeSet(0).With(u)
		j, got := New(c.Problem(t.Context()), Demand{Given: given}), map[[4]uint32]uint64{}
		for v := range uint32(kerneltest.Nodes) {
			j.Nodes[u] = v
			collect(got, j, given)
		}
		require.Equal(t, bruteForce(c, given), got, seed)
		if j.steps[0].lazyTree.counts != nil {
			asTrees++
		}
		return len(got) > 0
	})
	require.Greater(t, asTrees, 25)
}

func TestEnumeratedEdgesComeOnceEach(t *testing.T) {
	eachCase(t, 100, func(r *rand.Rand, c *kerneltest.Case, seed string) bool {
		if len(c.Edges) == 0 {
			return false
		}
		all, e := schema.FirstNodes(len(c.Domains)), r.IntN(len(c.Edges))
		j, got := New(c.Problem(t.Context()), Demand{Nodes: all, Edges: []int{e}}), map[[4]uint32]uint64{}
		j.Start()
		for n := j.Next(); n > 0; n = j.Next() {
			got[project(j.Nodes, all)] += n
			require.Equal(t, [2]uint32{j.Nodes[c.Edges[e].Left], j.Nodes[c.Edges[e].Right]}, [2]uint32{j.Bound[e].Source, j.Bound[e].Target}, seed)
		}
		require.Equal(t, bruteForce(c, all), got, seed)
		return len(got) > 0
	})
}

func TestEveryMethodOfCountingAgreesWithBruteForce(t *testing.T) {
	set(t, &match.LargeCost, 1)
	eachCase(t, 400, func(r *rand.Rand, c *kerneltest.Case, seed string) bool {
		want := c.Count()
		j := New(c.Problem(t.Context()), Demand{})
		require.Equal(t, want, j.count(j.independent[0]), "depth first, %s", seed)
		// The cost decides which domains are read ahead.
		for _, cost := range []float64{0, 100, math.Inf(1)} {
			set(t, &BatchRows, 1+r.IntN(1<<r.IntN(8)))
			require.Equal(t, want, New(c.Problem(t.Context()), Demand{}).countInBatches(0, cost), "batches of %d at cost %v, %s", BatchRows, cost, seed)
		}
		return want > 0
	})
}

func TestACountThatWasGivenUpLeavesNothingWrongBehind(t *testing.T) {
	givenUp := 0
	eachCase(t, 120, func(r *rand.Rand, c *kerneltest.Case, seed string) bool {
		set(t, &match.LargeCost, []float64{1, math.Inf(1)}[r.IntN(2)])
		j, want := New(c.Problem(t.Context()), Demand{}), c.Count()
		for work := 1.0; ; work, givenUp = 4*work, givenUp+1 {
			if got, ok := j.countWithin(0, work); ok {
				require.Equal(t, want, got, seed)
				return want > 0
			}
		}
	})
	require.Greater(t, givenUp, 240)
}

func TestACountThatWasThoughtSmallIsNotStartedAgainWithoutARival(t *testing.T) {
	eachCase(t, 40, func(_ *rand.Rand, c *kerneltest.Case, seed string) bool {
		set(t, &match.LargeCost, math.Inf(1))
		once, hasty := inOrder(c.Problem(t.Context())), inOrder(c.Problem(t.Context()))
		want := once.countIndependent(0)
		set(t, &match.LargeCost, 1)
		if got := hasty.countIndependent(0); len(c.Edges) > 0 {
			require.Equal(t, [2]any{want, once.Meter.Work()}, [2]any{got, hasty.Meter.Work()}, seed)
		}
		return want > 0
	})
}

func TestARefinedJoinKeepsItsPlanButNotItsCounts(t *testing.T) {
	eachCase(t, 60, func(r *rand.Rand, c *kerneltest.Case, seed string) bool {
		var refined Refined
		p, whole := c.Problem(t.Context()), c.Domains
		first := refined.Within(p, whole, Demand{})
		require.Equal(t, bruteForce(c, 0), collect(map[[4]uint32]uint64{}, first, 0), seed)
		c.Domains = nil
		for _, set := range whole {
			fewer := set.Clone()
			fewer.Remove([]uint32{set.IDs()[r.IntN(set.Len())]})
			c.Domains = append(c.Domains, fewer)
		}
		require.Same(t, first, refined.Within(p, c.Domains, Demand{}), seed)
		require.Equal(t, bruteForce(c, 0), collect(map[[4]uint32]uint64{}, first, 0), seed)
		return c.Count() > 0
	})
}

// inOrder returns a join that counts a pattern by binding its nodes in order.
func inOrder(p *match.Problem) *Join {
	plan := new(planNode)
	for u, last := 0, plan; u < len(p.Domains); u, last = u+1, last.counted[0] {
		last.counted = []*planNode{{node: u}}
	}
	return newJoin(p, Demand{}, plan)
}

func pairsOf(ends ...uint32) kerneltest.Pairs {
	pairs := kerneltest.Pairs{}
	for i := 0; i < len(ends); i += 2 {
		pairs[[2]uint32{ends[i], ends[i+1]}]++
	}
	return pairs
}

// Counting under a full batch binds other rows, and the edges' weights. The row that is being extended must then be bound again.
func TestARowGoesOnAsItWasAfterItsBatchFills(t *testing.T) {
	set(t, &BatchRows, 2)
	const outside = 10 // a list that leaves its domain makes the step go row by row
	all := match.Range(0, outside)
	c := &kerneltest.Case{
		Domains: []*match.Set{match.Range(0, 2), all, all, all},
		Edges: []kerneltest.Edge{
			// The batch fills with (0, 2) and (1, 0). Only the first goes on, and then 1 must not take itself.
			{Left: 0, Right: 1, Pairs: pairsOf(0, 2, 1, 0, 1, 1, 1, outside)},
			{Left: 1, Right: 2, Pairs: pairsOf(2, 5, 1, 5, 2, outside)},
			{Left: 2, Right: 3, Pairs: pairsOf(5, 6, 5, outside)},
		},
		DistinctNodes: [][2]int{{0, 1}, {0, 2}, {0, 3}},
	}
	require.EqualValues(t, 1, c.Count())
	require.EqualValues(t, 1, inOrder(c.Problem(t.Context())).countInBatches(0, 0))
}

func TestEdgesThatAreTheSameForOnlySomeCandidatesAreWeighedForEach(t *testing.T) {
	edge := kerneltest.Edge{Right: 1, Pairs: pairsOf(0, 1, 0, 2, 0, 3)}
	c := &kerneltest.Case{Domains: []*match.Set{match.Range(0, 1), match.Range(0, 4)}, Edges: []kerneltest.Edge{edge, edge}, DistinctEdges: [][2]int{{0, 1}}}
	p := c.Problem(t.Context())
	p.Edges[1].Between = func(dst []schema.EdgeID, left, right uint32) []schema.EdgeID {
		return append(dst, schema.EdgeID{Type: right % 2, Source: left, Target: right})
	}
	j := inOrder(p)
	require.EqualValues(t, 2, j.count(j.independent[0]))
}

func TestACountBeyond63BitsIsAnError(t *testing.T) {
	million := match.Range(0, 1_000_000)
	for nodes, want := range map[int]error{3: nil, 4: errTooManyRows} {
		c := new(kerneltest.Case)
		for range nodes {
			c.Domains = append(c.Domains, million)
		}
		p := c.Problem(t.Context())
		New(p, Demand{}).Start()
		require.Equal(t, want, p.Meter.Err())
	}
}
