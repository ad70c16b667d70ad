package index

import (
	"cmp"
	"slices"

	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// place is a pattern edge that fills a member's place, as seen from the counted node.
type place struct {
	edge, other int
	direction   schema.Direction
	// needed says that each match of the counted node has a neighbour along the edge.
	// Under simulation that is so only for children, and never of an absent edge.
	needed bool
}

// way is a use of tables to read the neighbours that a pattern node has in common with others.
type way struct {
	node int
	// Either one table, with a place for each member, or several tables of one member,
	// which between them hold all types and directions of the one place.
	tables []*Index
	places []place
	table  limit // for all the tables together
}

// limit is what is known of a table's rows.
type limit struct {
	n        uint64
	declared bool
	mean     float64
}

// exact reports whether the rows tell the type and direction of the edge in a place.
func (w *way) exact(place int) bool {
	return !slices.ContainsFunc(w.tables, func(x *Index) bool { return !isExact(x.Members[place]) })
}

// firstUse returns the first place that has the same edge as this one. They hold the same node.
func (w *way) firstUse(i int) int {
	return slices.IndexFunc(w.places, func(p place) bool { return p == w.places[i] })
}

// tuples returns how many rows the way reads, given the sizes of the nodes.
func (w *way) tuples(sizes []uint64) uint64 {
	n := uint64(1)
	for i, p := range w.places {
		if w.firstUse(i) == i {
			n = saturate.Mul(n, sizes[p.other])
		}
	}
	return n
}

func (w *way) entries(sizes []uint64) uint64 { return saturate.Mul(w.tuples(sizes), w.table.n) }

func placesAt(p *schema.Pattern, u int) (places []place) {
	for e := range p.Edges {
		add := func(other int, d schema.Direction) {
			places = append(places, place{e, other, d, !p.Edges[e].Absent && (p.Mode != schema.Simulation || d == schema.Outgoing)})
		}
		if edge := &p.Edges[e]; edge.Left == u {
			add(edge.Right, edge.Direction)
		} else if edge.Right == u {
			add(edge.Left, edge.Direction.Reverse())
		}
	}
	return places
}

func hasMemberLabel(p *schema.Pattern, m schema.Member, at place) bool {
	return m.Label == "" || slices.Contains(p.Nodes[at.other].Labels, m.Label)
}

// holds reports whether m holds every edge of a type, or of any type, in a direction.
func holds(m schema.Member, edgeType string, d schema.Direction) bool {
	return (m.Type == "" || m.Type == edgeType) && m.Direction.Includes(d)
}

func fits(p *schema.Pattern, m schema.Member, at place) bool {
	var onlyType string
	if types := p.Edges[at.edge].Types; len(types) == 1 {
		onlyType = types[0]
	}
	return holds(m, onlyType, at.direction) && hasMemberLabel(p, m, at)
}

// site is the paper's actualised constraints for one pattern node.
type site struct {
	starts []start
	places []place
	tables []*Index // those with members that count its label
}

// waysTo returns the ways to u whose other nodes are settled.
func (s *search) waysTo(u int, settled schema.NodeSet) (ways []*way) {
	site := &s.sites[u]
	var open []place
	for _, at := range site.places {
		if settled.Has(at.other) {
			open = append(open, at)
		}
	}
	if len(open) == 0 {
		return nil
	}
	slices.SortStableFunc(open, func(a, b place) int { return cmp.Compare(s.sizes[a.other], s.sizes[b.other]) })
	for _, x := range site.tables {
		ways = s.appendWays(ways, u, x, open, make([]place, 0, schema.MaxMembers))
	}
	for _, at := range open {
		if w := s.union(u, at); w != nil {
			ways = append(ways, w)
		}
	}
	return ways
}

// appendWays fills the remaining places of x in every way. Of a star's many, it tries
// the smallest nodes for each place.
func (s *search) appendWays(ways []*way, u int, x *Index, open, filled []place) []*way {
	const mostForPlace = 4
	if len(filled) == len(x.Members) {
		return append(ways, &way{node: u, tables: []*Index{x}, places: slices.Clone(filled), table: s.limits[x]})
	}
	tried := 0
	for _, at := range open {
		if (tried < mostForPlace || len(x.Members) == 1) && fits(s.pattern, x.Members[len(filled)], at) {
			if ways = s.appendWays(ways, u, x, open, append(filled, at)); at.needed {
				tried++
			}
		}
	}
	return ways
}

// union returns the way that reads each type and direction of an edge from its own table, if there is one.
func (s *search) union(u int, at place) *way {
	types := s.pattern.Edges[at.edge].Types
	if len(types) == 0 {
		types = []string{""}
	}
	if len(types) == 1 && at.direction != schema.Either {
		return nil
	}
	w := &way{node: u, places: []place{at}, table: limit{declared: true}}
	for _, edgeType := range types {
		for _, d := range directionsOf(at.direction) {
			best := s.tightest(s.sites[u].tables, func(m schema.Member) bool { return holds(m, edgeType, d) && hasMemberLabel(s.pattern, m, at) })
			if best == nil {
				return nil
			}
			if l := s.limits[best]; !slices.Contains(w.tables, best) {
				w.tables = append(w.tables, best)
				w.table = limit{saturate.Add(w.table.n, l.n), w.table.declared && l.declared, w.table.mean + l.mean}
			}
		}
	}
	return w
}

func (s *search) tightest(tables []*Index, suits func(schema.Member) bool) (best *Index) {
	for _, x := range tables {
		if len(x.Members) == 1 && suits(x.Members[0]) && (best == nil || s.limits[x].n < s.limits[best].n) {
			best = x
		}
	}
	return best
}
