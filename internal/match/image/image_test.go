package image

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/testing/kerneltest"
	"github.com/gstore-db/gstore/schema"
)

// element is a pattern node with its match, or a pattern edge with its pair.
type element struct {
	isEdge      bool
	position    int
	left, right uint32
}

func elementsOf(im *Image, edges int) map[element]bool {
	all := map[element]bool{}
	if im == nil {
		return all
	}
	for u, set := range im.Nodes {
		for v := range set.Each() {
			all[element{position: u, left: v}] = true
		}
	}
	for e := range edges {
		for left, rights := range im.Pairs(e) {
			for _, right := range rights {
				all[element{true, e, left, right}] = true
			}
		}
	}
	return all
}

func TestTheImageIsAllThatIsInSomeBinding(t *testing.T) {
	const seeds = 150
	searched := 0
	for seed := range seeds {
		c := kerneltest.DrawConstrained(kerneltest.Rand(seed), 1+seed%4)
		want := map[element]bool{}
		c.EachBinding(func(row []uint32, _ uint64) {
			for u, v := range row {
				want[element{position: u, left: v}] = true
			}
			for e, edge := range c.Edges {
				want[element{true, e, row[edge.Left], row[edge.Right]}] = true
			}
		})
		p := c.Problem(t.Context())
		require.Equal(t, want, elementsOf(Of(p, schema.Plain), len(c.Edges)), "seed %d", seed)
		if len(want) > 0 && !NeedsNoJoin(p) {
			searched++
		}
	}
	require.Greater(t, searched, seeds/2)
}

func TestAStarTakesOneWitnessForEachPair(t *testing.T) {
	const leaves = 1000 // so there are about 10^9 bindings
	pairs := kerneltest.Pairs{}
	for v := range uint32(leaves) {
		pairs[[2]uint32{leaves, v}] = 1
	}
	all := match.Range(0, leaves+1)
	c := &kerneltest.Case{Domains: []*match.Set{all, all, all, all}, DistinctNodes: [][2]int{{1, 2}, {1, 3}, {2, 3}}}
	for u := 1; u <= 3; u++ {
		c.Edges = append(c.Edges, kerneltest.Edge{Right: u, Pairs: pairs})
	}
	p := c.Problem(t.Context())
	require.Len(t, elementsOf(Of(p, schema.Isomorphic), 3), 1+6*leaves)
	require.Less(t, p.Meter.Work(), int64(60*leaves))
}
