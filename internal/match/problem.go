package match

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// Problem is a pattern bound to sources.
type Problem struct {
	Domains []Domain
	Edges   []Edge
	Meter   *Meter
	Workers *Workers // nil if all work stays on one goroutine

	// The rest concerns the join only.

	Absent        []Edge           // edges that must not exist
	DistinctNodes []schema.NodeSet // for each node, those that must differ from it; nil if none
	DistinctEdges [][2]int         // pairs of edges that must not be the same edge, and could be
	Filters       []Filter
	// PrefetchRecords, if set, is told of nodes that are about to be in rows.
	PrefetchRecords func(ids []uint32)
	// Afford, if set, fails if so many more bytes would pass the limit on memory.
	Afford func(bytes int64) error
}

// Domain is the nodes that a pattern node may match.
type Domain interface {
	// Estimate returns how many nodes All would look at, and how many it would keep.
	Estimate() (scan, size float64)
	// All returns the members. The caller must not change the set.
	All() *Set
	// Scan appends to dst the members among about limit nodes, sorted. from is 0 to begin,
	// and after that the last next, which is End at the end.
	Scan(dst []uint32, from uint32, limit int) (members []uint32, next uint32)
	NodeFilter
}

// Sized is implemented by a [Domain] whose size is stored.
type Sized interface {
	// Count returns the number of members, for one read.
	Count() int64
}

// NodeFilter is a test of nodes.
type NodeFilter interface {
	// Keep returns those of ids, which are sorted, that pass. The result is part of ids,
	// or is written to *buf, which may be where ids are.
	Keep(buf *[]uint32, ids []uint32) []uint32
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

// LazyLists is implemented by [Lists] that need not read a whole list to say something of it.
type LazyLists interface {
	// Degree returns the sum of the weights in the list of v, for one read and those of its parallel
	// pairs. It reports false, and reads nothing, if that is not stored.
	Degree(v uint32) (edges uint64, ok bool)
	// Unweighted reports whether each pair is known to be one edge.
	Unweighted() bool
	// NewCursor returns a cursor over the lists.
	NewCursor() Cursor
}

// UnitedLists is implemented by [Lists] that may have to merge several stored lists into each of theirs.
type UnitedLists interface {
	// AppendParts appends lists whose union is the list of v. They are valid until the next call.
	AppendParts(parts [][]uint32, v uint32) [][]uint32
}

// GraphLists is implemented by [Lists] that may be the graph's own adjacency.
type GraphLists interface {
	// Types returns the sorted types of its edges, or none if it is not the graph's. whole says that it has every edge of them.
	Types() (types []uint32, whole bool)
	// Once is [Lists.Weighted] for a list that will not be wanted again. It is valid until the next call.
	Once(v uint32) (ids, weights []uint32)
}

// Cursor reads one list at a time, in chunks, and counts only the entries of those as read.
type Cursor interface {
	// Read is [Lists.Weighted] for about limit entries, which are valid until the next call. from is 0
	// to begin a list, and after that the last next, which is [End] at the end. A chunk may be empty.
	Read(v, from uint32, limit int) (ids, weights []uint32, next uint32)
}

// Edge is a pattern edge, bound to its source. In a join, the zero Edge only keeps a place.
type Edge struct {
	Left, Right       int
	Direction         schema.Direction // as seen from Left
	AtLeast           int              // how many neighbours Left needs under simulation
	Forward, Backward Lists            // from Left, and from Right
	// Reads is where the lists count their reads. A kernel that keeps a list counts each use of it
	// there as a probe, so that a limit still ends a long search.
	Reads *int64
	// Between appends the edges that join two nodes known to be joined.
	Between func(dst []schema.EdgeID, left, right uint32) []schema.EdgeID
	// LeftSupported says that every node in the domain of Left is known to have the neighbours
	// that it needs in the domain of Right; likewise RightSupported.
	LeftSupported, RightSupported bool
	// LeftWithin, if not nil, is a domain that holds the left end of every pair; likewise RightWithin.
	// For as long as it is that node's domain, the lists that lead there need no test.
	LeftWithin, RightWithin Domain

	// For planning: about how many pairs the source holds, and among how many nodes at each end.
	Pairs, Lefts, Rights float64
	// LeftSkewed says that the lists from Left may be far longer than their mean; likewise RightSkewed.
	LeftSkewed, RightSkewed bool
}

// Ends returns its one or two nodes.
func (e *Edge) Ends() schema.NodeSet { return schema.NodeSet(0).With(e.Left).With(e.Right) }

// Filter is a condition across several nodes.
type Filter struct {
	Nodes schema.NodeSet
	Test  func(nodes []uint32) bool
}

// Within returns p with its nodes restricted to sets.
func (p *Problem) Within(sets []*Set) *Problem {
	within := *p
	within.Domains, within.Edges = make([]Domain, len(sets)), slices.Clone(p.Edges)
	for u, set := range sets {
		within.Domains[u] = set
	}
	return &within
}

// Cyclic reports whether the edges form a cycle, whichever way they point.
func (p *Problem) Cyclic() bool {
	components := make([]schema.NodeSet, len(p.Domains))
	for u := range components {
		components[u] = components[u].With(u)
	}
	for i := range p.Edges {
		e := &p.Edges[i]
		if components[e.Left].Has(e.Right) {
			return true
		}
		joined := components[e.Left] | components[e.Right]
		for u := range joined.All() {
			components[u] = joined
		}
	}
	return false
}

// EndsOf returns the nodes of some edges.
func (p *Problem) EndsOf(edges []int) (ends schema.NodeSet) {
	for _, e := range edges {
		ends |= p.Edges[e].Ends()
	}
	return ends
}
