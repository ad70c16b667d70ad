package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
)

func TestDemoClaimsNothingFalse(t *testing.T) {
	graph := func(boundedRow string, boundNodes int64) demoGraph {
		return demoGraph{prize: demoAnswers{
			gstore.ViaGraph:   {rows: []string{"a"}},
			gstore.ViaBounded: {rows: []string{boundedRow}, stats: gstore.Stats{Bound: &gstore.Bound{Nodes: boundNodes}}},
		}}
	}
	require.NoError(t, checkClaims(graph("a", 1), graph("a", 1)))
	require.ErrorContains(t, checkClaims(graph("a", 1), graph("b", 1)), "via bounded differ")
	assert.ErrorContains(t, checkClaims(graph("a", 1), graph("a", 2)), "one bound")
}
