package match

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// Domain is the nodes that a pattern node may match.
type Domain interface {
	// Estimate returns how many nodes All would look at, and how many it would keep.
	Estimate() (scan, size float64)
	// All returns the members. The caller must not change the set.
	All() *Set
	// Scan appends to dst the members among about limit nodes from the id from on. It
	// returns where to go on, or End.
	Scan(dst []uint32, from uint32, limit int) (members []uint32, next uint32)
	Sieve
}

// Sieve is a test of nodes.
type Sieve interface {
	// Keep returns those of ids, which are sorted, that pass. The result is part of ids,
	// or is written to *room, which may be where ids are.
	Keep(room *[]uint32, ids []uint32) []uint32
}

// End is greater than any node id.
const End = schema.MaxNodes

// Lists gives, for a node at one end of a pattern edge, the nodes at the other end.
// Every list is sorted and has no node twice.
type Lists interface {
	// List returns the list of v, which is valid until the next call.
	List(v uint32) []uint32
	// Weighted returns the list of v, which stays valid, and the number of edges to each
	// of its nodes. weights is nil if all are 1.
	Weighted(v uint32) (ids, weights []uint32)
	// Len returns at least the length of the list of v, and reads none of it.
	Len(v uint32) int
	// Weight returns the number of edges between v and w.
	Weight(v, w uint32) uint32
}

// Edge is a pattern edge, bound to its source. In a join, the zero Edge only keeps a place.
type Edge struct {
	Left, Right       int
	Direction         schema.Direction // as seen from Left
	AtLeast           int              // how many neighbours Left needs under simulation
	Forward, Backward Lists            // from Left, and from Right
	// Reads is where the lists count their reads. A kernel that keeps a list counts each use of it
	// there as a probe, so that a budget still ends a long search.
	Reads *int64
	// Between appends the edges that join two nodes known to be joined.
	Between func(dst []schema.EdgeID, left, right uint32) []schema.EdgeID
	// LeftHolds says that every node in the domain of Left is known to have the neighbours
	// that it needs in the domain of Right; likewise RightHolds.
	LeftHolds, RightHolds bool
	// LeftConfines says that all in the lists from Left are known to be in the domain of Right; likewise RightConfines.
	LeftConfines, RightConfines bool

	// For planning: about how many pairs the source holds, and among how many nodes at each end.
	Pairs, Lefts, Rights float64
	// LeftSkewed says that the lists from Left may be far longer than their mean; likewise RightSkewed.
	LeftSkewed, RightSkewed bool
}

func (e *Edge) ends() schema.NodeSet { return schema.NodeSet(0).With(e.Left).With(e.Right) }

// arc is an edge as seen from one of its ends.
type arc struct {
	edge        int
	reversed    bool // whether from is the edge's right end
	from, to    int
	out, back   Lists
	fanOut      float64 // the mean length of a list of out
	fanBack     float64
	owners      float64 // among how many nodes the lists of out are spread
	partners    float64
	probability float64 // that a node for from and one for to are joined
}

// newArc returns the edge at a position of edges, as seen from its left end.
func newArc(edges []Edge, i int) arc {
	e := &edges[i]
	lefts, rights := max(1, e.Lefts), max(1, e.Rights)
	return arc{i, false, e.Left, e.Right, e.Forward, e.Backward, e.Pairs / lefts, e.Pairs / rights, lefts, rights, min(1, e.Pairs/lefts/rights)}
}

func (a arc) reverse() arc {
	return arc{a.edge, !a.reversed, a.to, a.from, a.back, a.out, a.fanBack, a.fanOut, a.partners, a.owners, a.probability}
}

func (a *arc) isSkewed(edges []Edge) bool {
	return edges[a.edge].RightSkewed && a.reversed || edges[a.edge].LeftSkewed && !a.reversed
}

// in returns the same arc over the sources of p.
func (a arc) in(p *Problem) arc {
	if a.reversed {
		return newArc(p.Edges, a.edge).reverse()
	}
	return newArc(p.Edges, a.edge)
}

// Filter is a condition across several nodes.
type Filter struct {
	Nodes schema.NodeSet
	Test  func(nodes []uint32) bool
}

// Problem is a pattern bound to sources.
type Problem struct {
	Domains []Domain
	Edges   []Edge
	Meter   *Meter
	Crew    Crew // nil if all work stays on one goroutine

	// The rest concerns the join only.

	Absent   []Edge           // edges that must not exist
	Distinct []schema.NodeSet // for each node, those that must differ from it; nil if none
	Rivals   [][2]int         // pairs of edges that must not be the same edge, and could be
	Filters  []Filter
	// PrefetchRecords, if set, is told of nodes that are about to be in rows.
	PrefetchRecords func(ids []uint32)
}

// Within returns p with its nodes confined to sets.
func (p *Problem) Within(sets []*Set) *Problem {
	within := *p
	within.Domains, within.Edges = make([]Domain, len(sets)), slices.Clone(p.Edges)
	for i := range within.Edges {
		within.Edges[i].LeftConfines, within.Edges[i].RightConfines = false, false
	}
	for u, set := range sets {
		within.Domains[u] = set
	}
	return &within
}

// Cyclic reports whether the edges form a cycle, whichever way they point.
func (p *Problem) Cyclic() bool {
	parts := make([]schema.NodeSet, len(p.Domains))
	for u := range parts {
		parts[u] = parts[u].With(u)
	}
	for i := range p.Edges {
		e := &p.Edges[i]
		if parts[e.Left].Has(e.Right) {
			return true
		}
		joined := parts[e.Left] | parts[e.Right]
		for u := range joined.All() {
			parts[u] = joined
		}
	}
	return false
}
