package treecount

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/testing/kerneltest"
)

func TestMain(m *testing.M) {
	match.LargeCost = 500 // so that workers share some passes over these small graphs
	m.Run()
}

// treeAt returns the tree under u, where parents come before their children.
func treeAt(p *match.Problem, u int) Tree {
	tree := Tree{Domain: p.Domains[u]}
	for e := range p.Edges {
		for _, a := range []match.Arc{match.NewArc(p.Edges, e), match.NewArc(p.Edges, e).Reverse()} {
			if a.From == u && a.To > u {
				tree.Children = append(tree.Children, Child{a, treeAt(p, a.To)})
			}
		}
	}
	return tree
}

func TestCountsAreThoseOfBruteForce(t *testing.T) {
	for seed := range 150 {
		c := kerneltest.DrawTree(kerneltest.Rand(seed), 2+seed%3)
		var want, got [kerneltest.Nodes + 1]uint64
		var sum uint64
		c.EachBinding(func(row []uint32, n uint64) { want[row[0]], sum = want[row[0]]+n, sum+n })
		require.Positive(t, sum, "seed %d", seed)

		p := c.Problem(t.Context())
		tree := treeAt(p, 0)
		counts := tree.ByRoot(p)
		for v := range got {
			got[v] = counts.Of(uint32(v))
		}
		require.Equal(t, want, got, "seed %d", seed)
		total, ok := tree.Total(p)
		require.True(t, ok)
		require.Equal(t, sum, total, "seed %d", seed)
	}
}

// path is a pattern of so many edges over a complete graph of n nodes.
func path(edges int, n uint32, form kerneltest.Form) *kerneltest.Case {
	pairs := kerneltest.Pairs{}
	for i := range n * n {
		pairs[[2]uint32{i / n, i % n}] = 1
	}
	c := &kerneltest.Case{Domains: []*match.Set{match.Range(0, n)}}
	for e := range edges {
		c.Domains, c.Edges = append(c.Domains, match.Range(0, n)), append(c.Edges, kerneltest.Edge{Left: e, Right: e + 1, Pairs: pairs, Form: form})
	}
	return c
}

func TestEachListIsReadOnceAndALastOneIsOnlyMeasured(t *testing.T) {
	for _, form := range []kerneltest.Form{kerneltest.Lazy, kerneltest.InSlabs} {
		p := path(4, 10, form).Problem(t.Context())
		tree := treeAt(p, 0)
		total, _ := tree.Total(p)
		require.EqualValues(t, 100_000, total)
		require.InDelta(t, 3*100+10, p.Meter.Edges, 0)
		require.EqualValues(t, 4*10, p.Meter.Steps)
	}
}

func TestACountBeyond32BitsForOneNodeIsDeclined(t *testing.T) {
	for edges, fits := range map[int]bool{9: true, 10: false} {
		p := path(edges, 10, kerneltest.InSlabs).Problem(t.Context())
		tree := treeAt(p, 0)
		_, ok := tree.Total(p)
		require.Equal(t, fits, ok)
		require.Equal(t, fits, tree.ByRoot(p) != nil)
	}
}
