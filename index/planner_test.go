package index

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// emptyTx serves for planning with constraints, whose limits are declared.
func emptyTx(t testing.TB) *store.Tx {
	path := filepath.Join(t.TempDir(), "test.gstore")
	require.NoError(t, store.Create(path))
	db, err := store.Open(path, store.Options{ReadOnly: true})
	require.NoError(t, err)
	tx, err := db.Begin(false)
	require.NoError(t, err)
	t.Cleanup(func() {
		tx.Rollback()
		require.NoError(t, db.Close())
	})
	return tx
}

// paperInput draws a pattern and constraints in the paper's model: one label for each node, and no types.
func paperInput(s randomized.Source, tx *store.Tx, mode schema.Mode, nodes, labels, constraints int) (p *schema.Pattern, all []*Index) {
	label := func() string { return fmt.Sprint("L", s.IntN(labels)) }
	p = &schema.Pattern{Mode: mode}
	for u := range nodes {
		if p.Nodes = append(p.Nodes, schema.PatternNode{Labels: []string{label()}}); u > 0 {
			p.Edges = append(p.Edges, schema.PatternEdge{Left: s.IntN(u), Right: u, Direction: schema.Direction(s.IntN(2))})
		}
	}
	for range s.IntN(nodes/2 + 1) {
		left := s.IntN(nodes - 1)
		p.Edges = append(p.Edges, schema.PatternEdge{Left: left, Right: left + 1 + s.IntN(nodes-1-left)})
	}
	for range constraints {
		a := schema.Access{Label: label(), Declared: true, Limit: uint64(1 + s.IntN(6))}
		for range randomized.Pick(s, []int{0, 1, 1, 1, 2, 2, 3}) {
			a.Members = append(a.Members, schema.Member{Label: label(), Direction: schema.Either})
		}
		if len(a.Members) == 0 {
			a.Limit *= 20
		}
		all = append(all, newIndex(tx, 0, a))
	}
	return p, all
}

// fetchSizes returns the worst case of each of the paper's operations for u, given the sizes so far.
func fetchSizes(p *schema.Pattern, all []*Index, u int, sizes []uint64) (options []uint64) {
	var neighbours []int // one for each edge that may bound u
	for _, e := range p.Edges {
		source, target := e.Left, e.Right
		if e.Direction == schema.Incoming {
			source, target = target, source
		}
		if source == u {
			neighbours = append(neighbours, target)
		} else if target == u && p.Mode != schema.Simulation {
			neighbours = append(neighbours, source)
		}
	}
	var fill func(members []schema.Member, used []int, size uint64)
	fill = func(members []schema.Member, used []int, size uint64) {
		if len(members) == 0 {
			options = append(options, size)
			return
		}
		for i, w := range neighbours {
			switch {
			case sizes[w] == 0 || p.Nodes[w].Labels[0] != members[0].Label:
			case slices.Contains(used, i):
				fill(members[1:], used, size)
			default:
				fill(members[1:], append(used, i), saturate.Mul(size, sizes[w]))
			}
		}
	}
	for _, x := range all {
		if x.Label == p.Nodes[u].Labels[0] {
			fill(x.Members, nil, x.Limit)
		}
	}
	return options
}

// leastWorstCase tries every sequence of fetches, those that reduce a node again included.
func leastWorstCase(p *schema.Pattern, all []*Index, sizes []uint64, seen map[string]bool) uint64 {
	least := uint64(unbounded)
	if key := fmt.Sprint(sizes); seen[key] {
		return least
	} else if seen[key] = true; !slices.Contains(sizes, 0) {
		least = 0
		for _, size := range sizes {
			least += size
		}
	}
	for u, before := range sizes {
		for _, size := range fetchSizes(p, all, u, sizes) {
			if before == 0 || size < before {
				sizes[u] = size
				least = min(least, leastWorstCase(p, all, sizes, seen))
				sizes[u] = before
			}
		}
	}
	return least
}

// The search reaches all nodes just where the paper's node cover does, so this also shows that
// whatever its covers accept is bounded.
func TestNoPlanHasASmallerWorstCase(t *testing.T) {
	tx, bounded := emptyTx(t), 0
	const seeds = 600
	for seed := range seeds {
		s := randomized.New(seed)
		p, all := paperInput(s, tx, randomized.Modes[seed%4], 2+s.IntN(3), 3, 10+s.IntN(16))
		plan, least := NewPlanner(p, all).Plan(tx, &Setting{}), leastWorstCase(p, all, make([]uint64, len(p.Nodes)), map[string]bool{})
		require.Equal(t, least != unbounded, plan.Unbounded == 0, seed)
		if least == unbounded {
			continue
		}
		bounded++
		require.Equal(t, least, plan.Bound.Nodes, seed)
		require.False(t, plan.Bound.Measured)
		for _, v := range plan.verifications {
			require.LessOrEqual(t, v.reads, plan.sizes[p.Edges[v.edge].Left]*plan.sizes[p.Edges[v.edge].Right], seed)
		}
	}
	require.Greater(t, bounded, seeds/2)
	require.Less(t, bounded, seeds)
}

func TestBoundsSaturate(t *testing.T) {
	tx := emptyTx(t)
	p := &schema.Pattern{Mode: schema.Plain, Nodes: make([]schema.PatternNode, schema.MaxPatternNodes)}
	randomized.Pin(p, 0, "key")
	for u := 1; u < len(p.Nodes); u++ {
		p.Edges = append(p.Edges, schema.PatternEdge{Left: u - 1, Right: u})
	}
	degree := newIndex(tx, 0, schema.Access{Members: []schema.Member{{Direction: schema.Either}}, Declared: true, Limit: 1000})
	require.Equal(t, Bound{Nodes: saturate.Max, Edges: saturate.Max}, NewPlanner(p, []*Index{degree}).Plan(tx, &Setting{}).Bound)
}

// BenchmarkPlanning plans for 7 nodes and 300 constraints. With 8 labels, many of those apply.
func BenchmarkPlanning(b *testing.B) {
	tx := emptyTx(b)
	p, all := paperInput(randomized.New(1), tx, schema.Isomorphic, 7, 8, 300)
	for b.Loop() {
		if NewPlanner(p, all).Plan(tx, &Setting{}).Unbounded != 0 {
			b.Fatal("the pattern is not bounded")
		}
	}
}
