package views

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// queryGraph is a query seen as a graph, in which views are matched. Each of its nodes stands
// for a set of data nodes, and says only what is true of every one of them.
//
// Its first nodes are those of the query.
type queryGraph struct {
	mode  schema.Mode
	nodes []graphNode
	// predicateNodes gives, for each positive predicate, the graph node of each of its nodes.
	predicateNodes [][]int
}

type graphNode struct {
	schema.PatternNode
	arcs     []graphArc
	excluded []*schema.Predicate // the negative predicates that hold
}

// graphArc says that each data node has so many neighbours in another graph node.
type graphArc struct {
	to        int
	edge      *schema.PatternEdge
	direction schema.Direction
	atLeast   int
}

func newQueryGraph(p *schema.Pattern) *queryGraph {
	g := &queryGraph{mode: p.Mode, predicateNodes: make([][]int, len(p.Predicates))}
	g.add(p, -1)
	for i := range p.Predicates {
		switch predicate := &p.Predicates[i]; {
		case predicate.Negated:
			g.nodes[predicate.Focus].excluded = append(g.nodes[predicate.Focus].excluded, predicate)
		case predicate.Local():
			g.predicateNodes[i] = g.add(predicate.Pattern, predicate.Focus)
		default:
			// Its cycle or count may run through matches of the focus that the core rejects.
			g.predicateNodes[i] = g.add(predicate.Pattern, -1)
			g.inherit(predicate.Focus, g.predicateNodes[i][0])
		}
	}
	return g
}

// add adds a pattern without its predicates, with its node 0 on the node root if that is not -1.
func (g *queryGraph) add(p *schema.Pattern, root int) (nodes []int) {
	for u, node := range p.Nodes {
		if u == 0 && root >= 0 {
			g.nodes[root].PatternNode = both(g.nodes[root].PatternNode, node)
			nodes = append(nodes, root)
		} else {
			nodes, g.nodes = append(nodes, len(g.nodes)), append(g.nodes, graphNode{PatternNode: node})
		}
	}
	for i := range p.Edges {
		e := &p.Edges[i]
		addArc := func(from, to int, d schema.Direction, atLeast int) {
			if !e.Absent && (p.Mode != schema.Simulation || d == schema.Outgoing) {
				g.nodes[from].arcs = append(g.nodes[from].arcs, graphArc{to, e, d, atLeast})
			}
		}
		addArc(nodes[e.Left], nodes[e.Right], e.Direction, max(1, e.AtLeast))
		addArc(nodes[e.Right], nodes[e.Left], e.Direction.Reverse(), 1)
	}
	return nodes
}

// inherit says that the set of inner lies within that of from.
func (g *queryGraph) inherit(inner, from int) {
	node := &g.nodes[inner]
	node.PatternNode, node.arcs = both(node.PatternNode, g.nodes[from].PatternNode), slices.Concat(node.arcs, g.nodes[from].arcs)
}

// witnessGraph returns the query graph of a negative predicate: of all that could refute a
// match of the query. Only a local one may count on the query around its focus.
func witnessGraph(predicate *schema.Predicate, query *queryGraph) *queryGraph {
	g := newQueryGraph(predicate.Pattern)
	if !predicate.Local() {
		return g
	}
	offset := len(g.nodes)
	for _, node := range query.nodes {
		node.arcs, node.excluded = slices.Clone(node.arcs), nil
		for i := range node.arcs {
			node.arcs[i].to += offset
		}
		g.nodes = append(g.nodes, node)
	}
	g.inherit(0, offset+predicate.Focus)
	pending := slices.Repeat([]bool{true}, len(g.nodes))
	clear(pending[:offset])
	pending[offset+predicate.Focus] = false
	g.narrowAround(0, pending)
	return g
}

// narrowAround leads the arcs from a node to pending ones into copies, which stand for
// just the neighbours of its set and so have an arc back to it.
func (g *queryGraph) narrowAround(at int, pending []bool) {
	for i, a := range g.nodes[at].arcs {
		if a.to >= len(pending) || !pending[a.to] {
			continue
		}
		narrow := g.nodes[a.to]
		narrow.arcs = append(slices.Clone(narrow.arcs), graphArc{at, a.edge, a.direction.Reverse(), 1})
		pending[a.to], g.nodes[at].arcs[i].to = false, len(g.nodes)
		g.nodes = append(g.nodes, narrow)
		g.narrowAround(len(g.nodes)-1, pending)
	}
}
