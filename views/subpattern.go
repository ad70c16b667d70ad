package views

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// restrict returns the part of p on some nodes, with the node first as its node 0 and with
// no predicates, and where each node went. If keep is not nil, it chooses among the edges.
func restrict(p *schema.Pattern, nodes schema.NodeSet, keep func(edge int) bool, first int) (part *schema.Pattern, moved []int) {
	part, moved = &schema.Pattern{Mode: p.Mode, Nodes: []schema.PatternNode{p.Nodes[first]}}, slices.Repeat([]int{-1}, len(p.Nodes))
	moved[first] = 0
	for u := range nodes.All() {
		if u != first {
			moved[u], part.Nodes = len(part.Nodes), append(part.Nodes, p.Nodes[u])
		}
	}
	for i, e := range p.Edges {
		if e.Ends()&^nodes == 0 && (keep == nil || keep(i)) {
			e.Left, e.Right = moved[e.Left], moved[e.Right]
			part.Edges = append(part.Edges, e)
		}
	}
	return part, moved
}

// subPattern is restrict that keeps the order of the nodes, and their predicates.
func subPattern(p *schema.Pattern, nodes schema.NodeSet, keep func(edge int) bool) *schema.Pattern {
	part, moved := restrict(p, nodes, keep, nodes.First())
	for _, predicate := range p.Predicates {
		if predicate.Focus = moved[predicate.Focus]; predicate.Focus >= 0 {
			part.Predicates = append(part.Predicates, predicate)
		}
	}
	return part
}
