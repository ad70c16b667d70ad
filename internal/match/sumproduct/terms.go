package sumproduct

import (
	"cmp"
	"maps"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// The limits of a pattern that is worth expanding.
const maxNodes, maxEdges, maxTerms = 12, 24, 4096

// quotient is the pattern with some nodes, and some edges, made one. Each names the one that stands for it.
type quotient struct {
	node    [maxNodes]uint8
	edge    [maxEdges]uint8
	present uint32 // the absent edges that must be there instead
}

// term is a quotient, and how often its count is added.
type term struct {
	quotient
	coefficient int64
}

// expansion is a signed sum of quotients.
type expansion struct {
	*pattern
	overlaps []schema.NodeSet // for each node, those that can have its value
	sum      map[quotient]int64
}

// expand returns terms whose counts add up to that of the pattern. It reports false if there would be too
// many, or if two edges that must differ have only some of their stored edges in common.
func (p *pattern) expand(overlaps []schema.NodeSet) (terms []term, ok bool) {
	var whole quotient
	for u := range p.domains {
		whole.node[u] = uint8(u)
	}
	for e := range p.edges {
		whole.edge[e] = uint8(e)
	}
	x := &expansion{p, overlaps, map[quotient]int64{whole: 1}}
	ok = true
	for _, pair := range p.distinctNodes {
		ok = ok && x.exclude(func(q quotient, n int64) bool {
			x.add(q, -n, pair)
			return true
		})
	}
	for _, pair := range p.distinctEdges {
		ok = ok && x.exclude(func(q quotient, n int64) bool { return x.addSameEdge(q, -n, q.edge[pair[0]], q.edge[pair[1]]) })
	}
	for i := range p.absent {
		ok = ok && x.exclude(func(q quotient, n int64) bool {
			q.present |= 1 << i
			x.add(q, -n)
			return true
		})
	}
	return x.terms(), ok
}

// terms returns the sum in a fixed order, with the least merged first.
func (x *expansion) terms() (terms []term) {
	for _, q := range slices.SortedFunc(maps.Keys(x.sum), func(a, b quotient) int {
		return cmp.Or(slices.Compare(b.node[:], a.node[:]), slices.Compare(b.edge[:], a.edge[:]), cmp.Compare(a.present, b.present))
	}) {
		terms = append(terms, term{q, x.sum[q]})
	}
	return terms
}

// exclude has subtract take from each quotient the matches that break one constraint.
func (x *expansion) exclude(subtract func(q quotient, coefficient int64) bool) bool {
	for q, n := range maps.Clone(x.sum) {
		if !subtract(q, n) {
			return false
		}
	}
	return len(x.sum) <= maxTerms
}

// add adds q with some pairs of nodes made one, unless no node can be both.
func (x *expansion) add(q quotient, n int64, pairs ...[2]int) {
	for _, pair := range pairs {
		replace(q.node[:len(x.domains)], max(q.node[pair[0]], q.node[pair[1]]), min(q.node[pair[0]], q.node[pair[1]]))
	}
	for u := range x.domains {
		for w := range u {
			if q.node[u] == q.node[w] && !x.overlaps[u].Has(w) {
				return
			}
		}
	}
	x.mergeForcedEdges(&q)
	if x.sum[q] += n; x.sum[q] == 0 {
		delete(x.sum, q)
	}
}

func replace(names []uint8, old, name uint8) {
	for i := range names {
		if names[i] == old {
			names[i] = name
		}
	}
}

// mergeForcedEdges makes one of the edges that have just one stored edge to share. It keeps the terms few.
func (x *expansion) mergeForcedEdges(q *quotient) {
	for f := range x.edges {
		b := &x.edges[f]
		for e := 0; e < f && b.simple && q.edge[f] == uint8(f); e++ {
			if a := &x.edges[e]; a.simple && q.edge[e] == uint8(e) && a.types[0] == b.types[0] && q.node[a.From] == q.node[b.From] && q.node[a.To] == q.node[b.To] {
				replace(q.edge[:len(x.edges)], uint8(f), uint8(e))
			}
		}
	}
}

// addSameEdge adds the matches of q in which e and f are one stored edge.
func (x *expansion) addSameEdge(q quotient, n int64, e, f uint8) bool {
	e, f = min(e, f), max(e, f)
	a, b := &x.edges[e], &x.edges[f]
	switch {
	case e == f:
		x.add(q, n)
		return true
	case !slices.ContainsFunc(a.types, func(t uint32) bool { return slices.Contains(b.types, t) }):
		return true
	case b.includes(a):
		replace(q.edge[:len(x.edges)], f, e)
	case a.includes(b):
		replace(q.edge[:len(x.edges)], e, f)
	default:
		return false
	}
	x.add(q, n, [2]int{a.From, b.From}, [2]int{a.To, b.To})
	if a.undirected || b.undirected {
		x.add(q, n, [2]int{a.From, b.To}, [2]int{a.To, b.From})
		x.add(q, -n, [2]int{a.From, b.From}, [2]int{a.To, b.To}, [2]int{a.From, a.To}) // a loop lies both ways
	}
	return true
}

// edge is an edge of the pattern, from its source to its target if it has a direction.
type edge struct {
	match.Arc
	absent     bool
	types      []uint32
	undirected bool
	whole      bool // whether it matches every edge of its types
	simple     bool // whether, besides, it has one type and direction, and no parallel edges
}

// includes reports whether e matches every stored edge that other does, in the same direction.
func (e *edge) includes(other *edge) bool {
	return e.whole && (e.undirected || !other.undirected) && !slices.ContainsFunc(other.types, func(t uint32) bool { return !slices.Contains(e.types, t) })
}
