package source

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// RequireDistinct says in p which nodes and edges must differ: as the mode demands, and as
// the pairs of nodes in distinct do. It leaves out what no node's labels make possible.
func (b *Binding) RequireDistinct(p *match.Problem, distinct [][2]int) {
	// disjoint[u] is the nodes that can never have the value of u.
	disjoint := make([]schema.NodeSet, len(b.Nodes))
	p.DistinctNodes, p.DistinctEdges = make([]schema.NodeSet, len(b.Nodes)), nil
	for u := range b.Nodes {
		for w := range u {
			differ := b.Mode == schema.Isomorphic || slices.Contains(distinct, [2]int{u, w}) || slices.Contains(distinct, [2]int{w, u})
			coincide := b.mayCoincide(u, w)
			if differ && coincide {
				p.DistinctNodes[u], p.DistinctNodes[w] = p.DistinctNodes[u].With(w), p.DistinctNodes[w].With(u)
			}
			if differ || !coincide {
				disjoint[u], disjoint[w] = disjoint[u].With(w), disjoint[w].With(u)
			}
		}
	}
	for e := range b.Edges {
		for f := range e {
			if b.mayBeOneEdge(f, e, disjoint) {
				p.DistinctEdges = append(p.DistinctEdges, [2]int{f, e})
			}
		}
	}
}

func (b *Binding) mayCoincide(u, w int) bool {
	return slices.ContainsFunc(b.Run.Tx.LabelSets(), func(set []uint32) bool {
		lacks := func(label uint32) bool { return !slices.Contains(set, label) }
		return !slices.ContainsFunc(b.labels[u], lacks) && !slices.ContainsFunc(b.labels[w], lacks)
	})
}

func (b *Binding) mayBeOneEdge(e, f int, disjoint []schema.NodeSet) bool {
	x, y := &b.Edges[e], &b.Edges[f]
	alongside := mayPair(disjoint, x.Left, y.Left, x.Right, y.Right)
	opposite := mayPair(disjoint, x.Left, y.Right, x.Right, y.Left)
	return x.Clause == y.Clause && !x.Absent && !y.Absent && (alongside || opposite) && slices.ContainsFunc(b.Links[e], func(l Link) bool {
		return alongside && slices.Contains(b.Links[f], l) || opposite && slices.Contains(b.Links[f], Link{l.Type, !l.Reversed})
	})
}

// mayPair reports whether a can have the value of b while c has that of d.
func mayPair(disjoint []schema.NodeSet, a, b, c, d int) bool {
	first, second := schema.NodeSet(0).With(a).With(b), schema.NodeSet(0).With(c).With(d)
	if first&second != 0 { // then all four are one
		return (disjoint[a]|disjoint[b]|disjoint[c]|disjoint[d])&(first|second) == 0
	}
	return !disjoint[a].Has(b) && !disjoint[c].Has(d)
}
