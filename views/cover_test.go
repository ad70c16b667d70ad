package views

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/schema"
)

// BenchmarkContainment covers a query of 9 nodes and 18 edges from 60 views. Half are parts
// of it, and half are parts of another query with the same labels.
func BenchmarkContainment(b *testing.B) {
	s := randomized.New(1)
	draw := func() *schema.Pattern {
		p := &schema.Pattern{Mode: schema.Simulation}
		for u := range 9 {
			p.Nodes = append(p.Nodes, schema.PatternNode{Labels: []string{fmt.Sprint("L", u%6)}})
		}
		for e := range 18 {
			p.Edges = append(p.Edges, schema.PatternEdge{Left: e % 9, Right: (e + 1 + s.IntN(8)) % 9, Types: []string{"R"}})
		}
		return p
	}
	queries := []*schema.Pattern{draw(), draw()}
	var all []*View
	for i := range 60 {
		e := i / 2 % 18
		part := randomized.Part(queries[i%2], []int{e, (e + 9) % 18, queries[i%2].Edges[e].Right}[:2+i/2%2])
		all = append(all, &View{Definition: Definition{Name: fmt.Sprint("v", i), Pattern: part}})
	}
	require.True(b, NewCover(nil, queries[0], all, Minimum).Complete())
	for b.Loop() {
		NewCover(nil, queries[0], all, Minimum)
	}
}
