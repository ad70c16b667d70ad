package join

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// step binds one node of a join.
type step struct {
	node   int
	domain match.Domain
	given  bool
	lazy   bool // whether it may be left before its last candidate

	backEdges  []backEdge // its edges to nodes bound before it
	loops      []backEdge
	absent     []backEdge
	distinct   []int
	filters    []match.Filter
	edgeGroups []edgeGroup
	counted    []*step
	prefetches []prefetchPlan
	// compared is the nodes whose values make a candidate unlike the others. It serves
	// only if nothing else does, which is what uniform says.
	compared []int
	uniform  bool
	// The nodes on which its candidates depend, and those that the tests of a candidate read, distinctness apart.
	sources, tested schema.NodeSet

	// The count of a counted step is memoized if it depends on one node, or on none.
	memoized bool
	boundary int // -1 for none
	memo     match.IDMap

	lazyTree lazyTreeCounts

	opened     uint64   // grows each time that its candidates are sought
	candidates []uint32 // those not yet tried
	prefetched int      // how many of them have been prefetched for
	driver     int      // the back edge that they come from, or -1
	untested   []uint32 // the rest of a list that was read whole
	resume     uint32   // where the reading of the list, or the domain, goes on
	chunkSize  int
	weighted   bool   // whether some back edge has weights
	weight     uint64 // of the row so far
	buf        []uint32
}

// backEdge is an edge to the node of a step from one that is bound before it.
type backEdge struct {
	match.Arc
	counts bool            // whether its weight multiplies the row here
	lazy   match.LazyLists // nil if its lists can only be read whole
	cursor match.Cursor    // nil until needed

	readAt       uint64 // the opening of the step at which ids became the whole list
	length       int
	reused       bool
	bitmap       listBitmap
	ids, weights []uint32
	buf          [2][]uint32 // for the above, where they come from probes
}

// edgeGroup is the part of a group of edges that must differ that is bound at some step.
type edgeGroup struct {
	edges  []int
	pairs  [][2]int // those that must differ, and may turn out here to join the same two nodes
	counts bool     // whether the group is complete, and its weight multiplies the row here
}

// stepBuilder turns choices into steps.
type stepBuilder struct {
	*Join
	planner *planner
	groups  [][]int
	counts  []bool // by edge: whether its weight is a factor of its own
}

// distinctEdgeGroups returns the connected groups of edges that must differ.
func distinctEdgeGroups(pairs [][2]int) (groups [][]int) {
	for _, pair := range pairs {
		merged := []int{pair[0], pair[1]}
		groups = slices.DeleteFunc(groups, func(group []int) bool {
			meets := slices.Contains(group, pair[0]) || slices.Contains(group, pair[1])
			if meets {
				merged = append(merged, group...)
			}
			return meets
		})
		slices.Sort(merged)
		groups = append(groups, slices.Compact(merged))
	}
	return groups
}

func (b *stepBuilder) build(c *planNode, before schema.NodeSet) *step {
	u, bound := c.node, before.With(c.node)
	s := &step{node: u, domain: b.Domains[u], lazy: true, opened: 1}
	b.all = append(b.all, s)
	completes := func(nodes schema.NodeSet) bool { return nodes.Has(u) && nodes&^bound == 0 }
	toward := func(edges []match.Edge, i int) match.Arc {
		if edges[i].Right == u {
			return match.NewArc(edges, i)
		}
		return match.NewArc(edges, i).Reverse()
	}
	for i := range b.Edges {
		switch e := &b.Edges[i]; {
		case e.Forward == nil || !completes(e.Ends()):
		case e.Left == e.Right:
			s.loops = append(s.loops, backEdge{Arc: toward(b.Edges, i), counts: b.counts[i]})
		default:
			a := backEdge{Arc: toward(b.Edges, i), counts: b.counts[i]}
			a.lazy, _ = a.Out.(match.LazyLists)
			s.backEdges = append(s.backEdges, a)
		}
	}
	for i := range b.Absent {
		if e := &b.Absent[i]; completes(e.Ends()) {
			s.absent = append(s.absent, backEdge{Arc: toward(b.Absent, i)})
		}
	}
	for _, f := range b.Filters {
		if completes(f.Nodes) {
			s.filters = append(s.filters, f)
		}
	}
	var compared schema.NodeSet
	if b.DistinctNodes != nil {
		compared = b.DistinctNodes[u] & before
		s.distinct = slices.Collect(compared.All())
	}
	for _, group := range b.groups {
		if r := b.edgeGroupAt(group, u, bound); len(r.pairs) > 0 {
			s.edgeGroups = append(s.edgeGroups, r)
			compared |= b.EndsOf(r.edges) & before
		}
	}
	s.findDependencies(b.Problem)
	s.compared = slices.Collect(compared.All())
	s.counted = b.buildCounted(c, bound)
	s.uniform = len(s.loops)+len(s.filters)+len(s.counted) == 0
	return s
}

func (s *step) findDependencies(p *match.Problem) {
	s.tested = s.tested.With(s.node)
	for _, backEdges := range [...][]backEdge{s.backEdges, s.absent} {
		for i := range backEdges {
			s.sources = s.sources.With(backEdges[i].From)
		}
	}
	for _, f := range s.filters {
		s.tested |= f.Nodes
	}
	for _, r := range s.edgeGroups {
		s.tested |= p.EndsOf(r.edges)
	}
}

func (b *stepBuilder) edgeGroupAt(group []int, u int, bound schema.NodeSet) (r edgeGroup) {
	if !b.EndsOf(group).Has(u) {
		return r
	}
	for _, e := range group {
		if b.Edges[e].Ends()&^bound == 0 {
			r.edges = append(r.edges, e)
		}
	}
	r.counts = len(r.edges) == len(group) && !slices.Contains(b.enumerated, group[0])
	for _, pair := range b.DistinctEdges {
		if slices.Contains(r.edges, pair[0]) && slices.Contains(r.edges, pair[1]) && (r.counts || b.EndsOf(pair[:]).Has(u)) {
			r.pairs = append(r.pairs, pair)
		}
	}
	return r
}

func (b *stepBuilder) buildCounted(c *planNode, bound schema.NodeSet) (steps []*step) {
	for _, component := range c.counted {
		s := b.build(component, bound)
		s.lazy = b.demand.Existence
		boundary := b.planner.neighboursOf(component.nodes()) & bound
		if s.boundary = -1; boundary != 0 {
			s.boundary = boundary.First()
		}
		// A node that is bound first never comes again, and one list is as quick to read as a memo.
		repeats := bound.Len() > 1 || b.demand.Given != 0
		s.memoized = boundary == 0 || boundary.Len() == 1 && repeats && (!s.uniform || component.repeats || len(s.backEdges) > 1 || b.planner.scan[s.node] > b.planner.size[s.node])
		steps = append(steps, s)
	}
	return steps
}

func (c *planNode) nodes() schema.NodeSet {
	nodes := schema.NodeSet(0).With(c.node)
	for _, component := range c.counted {
		nodes |= component.nodes()
	}
	return nodes
}
