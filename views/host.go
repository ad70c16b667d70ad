package views

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// host is a query seen as a graph, in which views are matched. Each of its nodes stands
// for a set of data nodes, and says only what is true of every one of them.
//
// Its first nodes are those of the query.
type host struct {
	mode  schema.Mode
	nodes []hostNode
	// predicateNodes gives, for each positive predicate, the host node of each of its nodes.
	predicateNodes [][]int
}

type hostNode struct {
	schema.PatternNode
	arcs     []hostArc
	excluded []*schema.Predicate // the negative predicates that hold
}

// hostArc says that each data node has at least need neighbours in another host node.
type hostArc struct {
	to        int
	edge      *schema.PatternEdge
	direction schema.Direction
	need      int
}

func newHost(p *schema.Pattern) *host {
	h := &host{mode: p.Mode, predicateNodes: make([][]int, len(p.Predicates))}
	h.add(p, -1)
	for i := range p.Predicates {
		switch predicate := &p.Predicates[i]; {
		case predicate.Negated:
			h.nodes[predicate.Focus].excluded = append(h.nodes[predicate.Focus].excluded, predicate)
		case predicate.Local():
			h.predicateNodes[i] = h.add(predicate.Pattern, predicate.Focus)
		default:
			// Its cycle or count may run through matches of the focus that the core rejects.
			h.predicateNodes[i] = h.add(predicate.Pattern, -1)
			h.inherit(predicate.Focus, h.predicateNodes[i][0])
		}
	}
	return h
}

// add adds a pattern without its predicates, with its node 0 on the node root if that is not -1.
func (h *host) add(p *schema.Pattern, root int) (nodes []int) {
	for u, node := range p.Nodes {
		if u == 0 && root >= 0 {
			h.nodes[root].PatternNode = both(h.nodes[root].PatternNode, node)
			nodes = append(nodes, root)
		} else {
			nodes, h.nodes = append(nodes, len(h.nodes)), append(h.nodes, hostNode{PatternNode: node})
		}
	}
	for i := range p.Edges {
		e := &p.Edges[i]
		addArc := func(from, to int, d schema.Direction, need int) {
			if !e.Absent && (p.Mode != schema.Simulation || d == schema.Outgoing) {
				h.nodes[from].arcs = append(h.nodes[from].arcs, hostArc{to, e, d, need})
			}
		}
		addArc(nodes[e.Left], nodes[e.Right], e.Direction, max(1, e.AtLeast))
		addArc(nodes[e.Right], nodes[e.Left], e.Direction.Reverse(), 1)
	}
	return nodes
}

// both returns the node that has the labels and meets the conditions of a and of b.
func both(a, b schema.PatternNode) schema.PatternNode {
	return schema.PatternNode{Name: a.Name, Labels: slices.Concat(a.Labels, b.Labels), Conditions: slices.Concat(a.Conditions, b.Conditions)}
}

// inherit says that the set of heir lies within that of from.
func (h *host) inherit(heir, from int) {
	node := &h.nodes[heir]
	node.PatternNode, node.arcs = both(node.PatternNode, h.nodes[from].PatternNode), slices.Concat(node.arcs, h.nodes[from].arcs)
}

// hostOfWitnesses returns the host of a negative predicate: of all that could refute a
// match of the query. Only a local one may count on the query around its focus.
func hostOfWitnesses(predicate *schema.Predicate, query *host) *host {
	h := newHost(predicate.Pattern)
	if !predicate.Local() {
		return h
	}
	offset := len(h.nodes)
	for _, node := range query.nodes {
		node.arcs, node.excluded = slices.Clone(node.arcs), nil
		for i := range node.arcs {
			node.arcs[i].to += offset
		}
		h.nodes = append(h.nodes, node)
	}
	h.inherit(0, offset+predicate.Focus)
	pending := slices.Repeat([]bool{true}, len(h.nodes))
	clear(pending[:offset])
	pending[offset+predicate.Focus] = false
	h.narrowAround(0, pending)
	return h
}

// narrowAround leads the arcs from a node to pending ones into copies, which stand for
// just the neighbours of its set and so have an arc back to it.
func (h *host) narrowAround(at int, pending []bool) {
	for i, a := range h.nodes[at].arcs {
		if a.to >= len(pending) || !pending[a.to] {
			continue
		}
		narrow := h.nodes[a.to]
		narrow.arcs = append(slices.Clone(narrow.arcs), hostArc{at, a.edge, a.direction.Reverse(), 1})
		pending[a.to], h.nodes[at].arcs[i].to = false, len(h.nodes)
		h.nodes = append(h.nodes, narrow)
		h.narrowAround(len(h.nodes)-1, pending)
	}
}

func subset(some, all []string) bool {
	return !slices.ContainsFunc(some, func(s string) bool { return !slices.Contains(all, s) })
}

// nodeServes reports whether loose matches every node that strict does.
func nodeServes(loose, strict *schema.PatternNode) bool {
	return subset(loose.Labels, strict.Labels) && schema.ImpliesAll(strict.Conditions, loose.Conditions)
}

// edgeServes reports whether loose matches every edge that strict does, apart from direction.
func edgeServes(loose, strict *schema.PatternEdge) bool {
	return (len(loose.Types) == 0 || len(strict.Types) > 0 && subset(strict.Types, loose.Types)) &&
		schema.ImpliesAll(strict.Conditions, loose.Conditions)
}
