package workload

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/testing/storetest"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// bipartite has edges of type T from each of some A to each of as many B, and no others.
func bipartite(t *testing.T, size uint32) *store.Tx {
	tx := storetest.NewTx(t)
	for i := range 2 * size {
		properties := schema.Fields{{Name: "n", Value: schema.IntValue(int64(i))}}
		_, err := tx.CreateNode(schema.NodeRecord{Key: fmt.Sprint(i), Labels: []string{string(rune('A' + i/size))}, Properties: properties})
		require.NoError(t, err)
	}
	for i := range size * size {
		_, err := tx.CreateEdge(i/size, "T", size+i%size, nil)
		require.NoError(t, err)
	}
	return tx
}

func TestPatternsFollowTheGraphTheSizesAndTheSeed(t *testing.T) {
	tx := bipartite(t, 6)
	for _, nonEmpty := range []bool{false, true} {
		options := Options{Count: 50, Nodes: Range{3, 6}, Edges: Range{3, 7}, Conditions: Range{2, 2}, NonEmpty: nonEmpty, Seed: 1}
		patterns, err := Patterns(t.Context(), tx, options, nil)
		require.NoError(t, err)
		require.Len(t, patterns, options.Count)
		for _, p := range patterns {
			require.True(t, len(p.Nodes) >= 3 && len(p.Nodes) <= 6 && len(p.Edges) >= 3 && len(p.Edges) <= 7)
			require.NotContains(t, p.Depths(), -1, "it is connected")
			joined, conditions := map[schema.NodeSet]bool{}, 0
			for _, e := range p.Edges {
				ends := p.Nodes[e.Left].Labels[0] + p.Nodes[e.Right].Labels[0]
				require.Equal(t, map[schema.Direction]string{schema.Outgoing: "AB", schema.Incoming: "BA"}[e.Direction], ends)
				joined[e.Ends()] = true
			}
			for _, n := range p.Nodes {
				conditions += len(n.Conditions)
			}
			require.Len(t, joined, len(p.Edges))
			require.Equal(t, 2, conditions)
		}
		again, err := Patterns(t.Context(), tx, options, nil)
		require.NoError(t, err)
		assert.Equal(t, patterns, again)
	}
}

func TestWhatTheGraphCannotYieldIsRefused(t *testing.T) {
	_, err := Patterns(t.Context(), bipartite(t, 1), Options{Count: 1, Nodes: Range{3, 3}, NonEmpty: true}, nil)
	require.ErrorContains(t, err, "no connected pattern of 3 nodes")
	_, err = Patterns(t.Context(), bipartite(t, 0), Options{Count: 1, Nodes: Range{2, 2}}, nil)
	require.ErrorContains(t, err, "no edge between two nodes")
}
