package clause

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/solve"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// addPiece adds the matcher of the piece that u is in, and returns its nodes.
func (g *gathering) addPiece(u int) schema.NodeSet {
	nodes := g.pieceOf(u)
	if !g.isMereEnd(nodes) {
		g.add(g.piece(nodes))
	}
	g.bound |= nodes
	return nodes
}

// isMereEnd reports whether a piece is a node that is in the row, and of which nothing is asked but to end a walk.
func (g *gathering) isMereEnd(nodes schema.NodeSet) bool {
	u := nodes.First()
	n := &g.pattern.Nodes[u]
	return g.bound.Has(u) && len(n.Labels)+len(n.Conditions) == 0 &&
		slices.ContainsFunc(g.walks, func(w *walk) bool { return w.left == u || w.right == u }) &&
		!slices.ContainsFunc(g.pattern.Edges, func(e schema.PatternEdge) bool { return e.Ends().Has(u) }) &&
		!slices.ContainsFunc(g.tests, func(t nodeTest) bool { return t.nodes.Has(u) })
}

// piece returns the operator for the part of the pattern that lies among some nodes.
func (g *gathering) piece(nodes schema.NodeSet) *matching {
	op := &matching{m: g.machine, at: g.at, afterWrite: g.writes > 0}
	p := &schema.Pattern{Mode: g.pattern.Mode, Predicates: g.pattern.Predicates}
	op.query = solve.Query{Pattern: p}
	position := make([]int, len(g.nodes))
	for u := range nodes.All() {
		position[u] = len(p.Nodes)
		n := g.pattern.Nodes[u]
		n.Labels = g.labelsOf(u)
		if g.bound.Has(u) {
			g.read(g.nodes[u])
			op.query.Want.Given = op.query.Want.Given.With(position[u])
		}
		p.Nodes, op.nodes = append(p.Nodes, n), append(op.nodes, g.nodes[u])
	}
	for i, e := range slices.Concat(g.pattern.Edges, g.absent) {
		if !nodes.Has(e.Left) {
			continue
		}
		e.Left, e.Right = position[e.Left], position[e.Right]
		if p.Edges = append(p.Edges, e); !e.Absent {
			op.edges = append(op.edges, g.edges[i])
		}
	}
	for _, pair := range g.distinct {
		if nodes.Has(pair[0]) {
			op.query.Distinct = append(op.query.Distinct, [2]int{position[pair[0]], position[pair[1]]})
		}
	}
	for _, test := range g.tests {
		if test.nodes&nodes != 0 {
			op.query.Filters = append(op.query.Filters, test.filter(g.machine, position))
		}
	}
	if len(g.hoisted.assignments) > 0 {
		op.query.Varies = g.varies
	}
	op.given = make([]uint32, len(p.Nodes))
	return op
}

// filter returns the test for a piece, in which each node has a position of its own.
func (t nodeTest) filter(m *machine, position []int) match.Filter {
	var (
		nodes  schema.NodeSet
		places []place
	)
	for u := range t.nodes.All() {
		nodes, places = nodes.With(position[u]), append(places, place{position[u], t.slots[u]})
	}
	return match.Filter{Nodes: nodes, Test: func(ids []uint32) bool {
		for _, p := range places {
			m.row[p.slot] = schema.NodeValue(ids[p.position])
		}
		holds, err := t.condition.Holds(&m.Env, m.row)
		m.Meter.Fail(err)
		return holds
	}}
}
