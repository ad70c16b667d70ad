package match

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// step binds one node of a join.
type step struct {
	node   int
	domain Domain
	given  bool

	anchors  []anchor // its edges to nodes bound before it
	loops    []anchor
	absent   []anchor
	distinct []int
	filters  []Filter
	rivalry  []rivalry
	counted  []*step
	ahead    []lookAhead
	// special is the nodes whose values make a candidate unlike the others. It serves
	// only if nothing else does, which is what plain says.
	special []int
	plain   bool
	// The nodes on which its candidates depend, and those that the tests of a candidate read, distinctness apart.
	sources, tested schema.NodeSet

	// The count of a counted step is remembered if it depends on one node, or on none.
	remembers bool
	boundary  int // -1 for none
	memo      Memo

	tabulation tabulation

	candidates []uint32 // those not yet tried
	prepared   int      // how many of them have been prefetched for
	driver     int      // the anchor that they come from, or -1
	untested   []uint32 // the rest of its list
	resume     uint32   // where a scan of the domain goes on
	batch      int
	weighted   bool   // whether some anchor has weights
	weight     uint64 // of the row so far
	room       []uint32
}

type anchor struct {
	arc
	counts bool // whether its weight multiplies the row here

	length       int
	stable       bool
	marks        marks
	ids, weights []uint32
	room         [2][]uint32 // for the above, where they come from probes
}

// rivalry is the part of a group of rival edges that is bound at some step.
type rivalry struct {
	edges  []int
	pairs  [][2]int // the rivals that may turn out here to join the same two nodes
	counts bool     // whether the group is complete, and its weight multiplies the row here
}

// stepBuilder turns choices into steps.
type stepBuilder struct {
	*Join
	orderer *orderer
	groups  [][]int
	counts  []bool // by edge: whether its weight is a factor of its own
}

// rivalGroups returns the connected groups of rival edges.
func rivalGroups(rivals [][2]int) (groups [][]int) {
	for _, pair := range rivals {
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

func (b *stepBuilder) build(c *choice, before schema.NodeSet) *step {
	u, bound := c.node, before.With(c.node)
	s := &step{node: u, domain: b.Domains[u]}
	b.all = append(b.all, s)
	completes := func(nodes schema.NodeSet) bool { return nodes.Has(u) && nodes&^bound == 0 }
	toward := func(edges []Edge, i int) arc {
		if edges[i].Right == u {
			return newArc(edges, i)
		}
		return newArc(edges, i).reverse()
	}
	for i := range b.Edges {
		switch e := &b.Edges[i]; {
		case e.Forward == nil || !completes(e.ends()):
		case e.Left == e.Right:
			s.loops = append(s.loops, anchor{arc: toward(b.Edges, i), counts: b.counts[i]})
		default:
			s.anchors = append(s.anchors, anchor{arc: toward(b.Edges, i), counts: b.counts[i]})
		}
	}
	for i := range b.Absent {
		if e := &b.Absent[i]; completes(e.ends()) {
			s.absent = append(s.absent, anchor{arc: toward(b.Absent, i)})
		}
	}
	for _, f := range b.Filters {
		if completes(f.Nodes) {
			s.filters = append(s.filters, f)
		}
	}
	var special schema.NodeSet
	if b.Distinct != nil {
		special = b.Distinct[u] & before
		s.distinct = slices.Collect(special.All())
	}
	for _, group := range b.groups {
		if r := b.rivalryAt(group, u, bound); len(r.pairs) > 0 {
			s.rivalry = append(s.rivalry, r)
			special |= b.endsOf(r.edges) & before
		}
	}
	s.findDependencies(b.Problem)
	s.special = slices.Collect(special.All())
	s.counted = b.buildCounted(c, bound)
	s.plain = len(s.loops)+len(s.filters)+len(s.counted) == 0
	return s
}

func (s *step) findDependencies(p *Problem) {
	s.tested = s.tested.With(s.node)
	for _, anchors := range [...][]anchor{s.anchors, s.absent} {
		for i := range anchors {
			s.sources = s.sources.With(anchors[i].from)
		}
	}
	for _, f := range s.filters {
		s.tested |= f.Nodes
	}
	for _, r := range s.rivalry {
		s.tested |= p.endsOf(r.edges)
	}
}

func (b *stepBuilder) rivalryAt(group []int, u int, bound schema.NodeSet) (r rivalry) {
	if !b.endsOf(group).Has(u) {
		return r
	}
	for _, e := range group {
		if b.Edges[e].ends()&^bound == 0 {
			r.edges = append(r.edges, e)
		}
	}
	r.counts = len(r.edges) == len(group) && !slices.Contains(b.listed, group[0])
	for _, pair := range b.Rivals {
		if slices.Contains(r.edges, pair[0]) && slices.Contains(r.edges, pair[1]) && (r.counts || b.endsOf(pair[:]).Has(u)) {
			r.pairs = append(r.pairs, pair)
		}
	}
	return r
}

func (b *stepBuilder) buildCounted(c *choice, bound schema.NodeSet) (steps []*step) {
	for _, part := range c.counted {
		s := b.build(part, bound)
		boundary := b.orderer.tiedTo(part.nodes()) & bound
		if s.boundary = -1; boundary != 0 {
			s.boundary = boundary.First()
		}
		// A node that is bound first never comes again, and one list is as quick to read as a memo.
		repeats := bound.Len() > 1 || b.want.Given != 0
		s.remembers = boundary == 0 || boundary.Len() == 1 && repeats && (!s.plain || part.repeats || len(s.anchors) > 1 || b.orderer.scan[s.node] > b.orderer.size[s.node])
		steps = append(steps, s)
	}
	return steps
}

func (c *choice) nodes() schema.NodeSet {
	nodes := schema.NodeSet(0).With(c.node)
	for _, part := range c.counted {
		nodes |= part.nodes()
	}
	return nodes
}
