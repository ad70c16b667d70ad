package index

import (
	"cmp"
	"slices"

	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// The ways in which tables can fetch the candidates of a pattern node from those of its neighbours.

// incidentEdge is a pattern edge that fills a member's place, as seen from the counted node.
type incidentEdge struct {
	edge, other int
	direction   schema.Direction
	// needed says that each match of the counted node has a neighbour along the edge.
	// Under simulation that is so only for children, and never of an absent edge.
	needed bool
}

// accessPath is a use of tables to read the neighbours that a pattern node has in common with others.
type accessPath struct {
	node int
	// Either one table, with a place for each member, or several tables of one member,
	// which between them hold all types and directions of the one place.
	tables []*Index
	places []incidentEdge
	table  rowLimit // for all the tables together
}

// rowLimit is what is known of a table's rows.
type rowLimit struct {
	n        uint64
	declared bool
	mean     float64
}

// exact reports whether the rows tell the type and direction of the edge in a place.
func (w *accessPath) exact(place int) bool {
	return !slices.ContainsFunc(w.tables, func(x *Index) bool { return !isExact(x.Members[place]) })
}

// firstUse returns the first place that has the same edge as this one. They hold the same node.
func (w *accessPath) firstUse(i int) int {
	return slices.IndexFunc(w.places, func(p incidentEdge) bool { return p == w.places[i] })
}

// tuples returns how many rows the access path reads, given the sizes of the nodes.
func (w *accessPath) tuples(sizes []uint64) uint64 {
	n := uint64(1)
	for i, p := range w.places {
		if w.firstUse(i) == i {
			n = saturate.Mul(n, sizes[p.other])
		}
	}
	return n
}

func incidentEdges(p *schema.Pattern, u int) (places []incidentEdge) {
	for e := range p.Edges {
		add := func(other int, d schema.Direction) {
			places = append(places, incidentEdge{e, other, d, !p.Edges[e].Absent && (p.Mode != schema.Simulation || d == schema.Outgoing)})
		}
		if edge := &p.Edges[e]; edge.Left == u {
			add(edge.Right, edge.Direction)
		} else if edge.Right == u {
			add(edge.Left, edge.Direction.Reverse())
		}
	}
	return places
}

func hasMemberLabel(p *schema.Pattern, m schema.Member, at incidentEdge) bool {
	return m.Label == "" || slices.Contains(p.Nodes[at.other].Labels, m.Label)
}

// holds reports whether m holds every edge of a type, or of any type, in a direction.
func holds(m schema.Member, edgeType string, d schema.Direction) bool {
	return (m.Type == "" || m.Type == edgeType) && m.Direction.Includes(d)
}

func fits(p *schema.Pattern, m schema.Member, at incidentEdge) bool {
	var onlyType string
	if types := p.Edges[at.edge].Types; len(types) == 1 {
		onlyType = types[0]
	}
	return holds(m, onlyType, at.direction) && hasMemberLabel(p, m, at)
}

// nodeAccess is the paper's actualised constraints for one pattern node.
type nodeAccess struct {
	lookups []lookup
	places  []incidentEdge
	tables  []*Index // those with members that count its label
}

// pathsTo returns the access paths to u whose other nodes are settled.
func (s *planning) pathsTo(u int, settled schema.NodeSet) (paths []*accessPath) {
	node := &s.nodes[u]
	var open []incidentEdge
	for _, at := range node.places {
		if settled.Has(at.other) {
			open = append(open, at)
		}
	}
	if len(open) == 0 {
		return nil
	}
	slices.SortStableFunc(open, func(a, b incidentEdge) int { return cmp.Compare(s.sizes[a.other], s.sizes[b.other]) })
	for _, x := range node.tables {
		if _, usable := s.limits[x]; usable {
			paths = s.appendPaths(paths, u, x, open, make([]incidentEdge, 0, schema.MaxMembers))
		}
	}
	for _, at := range open {
		if w := s.union(u, at); w != nil {
			paths = append(paths, w)
		}
	}
	return paths
}

// appendPaths fills the remaining places of x in every way. Of a star's many, it tries
// the smallest nodes for each place.
func (s *planning) appendPaths(paths []*accessPath, u int, x *Index, open, filled []incidentEdge) []*accessPath {
	const mostForPlace = 4
	if len(filled) == len(x.Members) {
		return append(paths, &accessPath{node: u, tables: []*Index{x}, places: slices.Clone(filled), table: s.limits[x]})
	}
	tried := 0
	for _, at := range open {
		if (tried < mostForPlace || len(x.Members) == 1) && fits(s.pattern, x.Members[len(filled)], at) {
			if paths = s.appendPaths(paths, u, x, open, append(filled, at)); at.needed {
				tried++
			}
		}
	}
	return paths
}

// union returns the access path that reads each type and direction of an edge from its own table, if there is one.
func (s *planning) union(u int, at incidentEdge) *accessPath {
	types := s.pattern.Edges[at.edge].Types
	if len(types) == 0 {
		types = []string{""}
	}
	if len(types) == 1 && at.direction != schema.Either {
		return nil
	}
	w := &accessPath{node: u, places: []incidentEdge{at}}
	for _, edgeType := range types {
		for _, d := range directionsOf(at.direction) {
			best := s.tightest(s.nodes[u].tables, func(m schema.Member) bool { return holds(m, edgeType, d) && hasMemberLabel(s.pattern, m, at) })
			if best == nil {
				return nil
			}
			if !slices.Contains(w.tables, best) {
				w.tables = append(w.tables, best)
			}
		}
	}
	w.table = s.limit(w.tables...)
	return w
}

func (s *planning) tightest(tables []*Index, suits func(schema.Member) bool) (best *Index) {
	for _, x := range tables {
		if l, usable := s.limits[x]; usable && len(x.Members) == 1 && suits(x.Members[0]) && (best == nil || l.n < s.limits[best].n) {
			best = x
		}
	}
	return best
}
