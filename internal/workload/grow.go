package workload

import (
	"slices"
	"strconv"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// partialPattern is a pattern as it grows, with where each of its elements came from.
type partialPattern struct {
	schema.Pattern
	nodes []sampledNode
	edges []typedEdge
}

// sampledNode is a label, with a node of the graph that has it.
type sampledNode struct{ label, example uint32 }

// typedEdge is an edge between positions in a pattern.
type typedEdge struct {
	from, to int
	edgeType uint32
}

// expansion is a new node, with the edge that joins it to a pattern.
type expansion struct {
	sampledNode
	typedEdge
}

// grow returns a pattern of so many nodes and at most so many edges, or nil if it gets stuck.
func (g *generator) grow(nodes, edges int) *partialPattern {
	const choices, mostFailures = 24, 8
	s := &partialPattern{Pattern: schema.Pattern{Mode: g.Mode}}
	k := pick(g, g.samples)
	first := pick(g, k.examples)
	g.addNode(s, sampledNode{k.source, first.Owner()})
	g.addNode(s, sampledNode{k.target, first.ID()})
	g.addEdge(s, typedEdge{0, 1, k.edgeType})
	spare := g.closingEdges(s, expansion{s.nodes[1], s.edges[0]}, 1)
	for failures := 0; len(s.nodes) < nodes; {
		// Few random subgraphs have cycles, so while edges are short it takes an expansion that closes some.
		var best *expansion
		var closing []typedEdge
		short := g.NonEmpty && nodes-1+len(spare) < edges
		for i := 0; i < choices && (best == nil || short && len(closing) == 0); i++ {
			if next, ok := g.expandFrom(s, g.IntN(len(s.nodes))); ok {
				best, closing = &next, g.closingEdges(s, next, len(s.nodes))
			}
		}
		if best != nil {
			g.addNode(s, best.sampledNode)
			g.addEdge(s, best.typedEdge)
			spare = append(spare, closing...)
		} else if failures++; failures == mostFailures {
			return nil
		}
	}
	g.Shuffle(len(spare), func(i, j int) { spare[i], spare[j] = spare[j], spare[i] })
	for _, a := range spare[:min(len(spare), edges-len(s.edges))] {
		g.addEdge(s, a)
	}
	return s
}

func (g *generator) addNode(s *partialPattern, n sampledNode) {
	added := schema.PatternNode{Name: "n" + strconv.Itoa(len(s.nodes)+1)}
	if n.label != store.EveryNode {
		added.Labels = []string{g.tx.Labels().All()[n.label]}
	}
	s.nodes, s.Nodes = append(s.nodes, n), append(s.Nodes, added)
}

func (g *generator) addEdge(s *partialPattern, a typedEdge) {
	edge := schema.PatternEdge{Left: a.from, Right: a.to, Types: []string{g.tx.Types().All()[a.edgeType]}}
	if a.from > a.to {
		edge.Left, edge.Right, edge.Direction = a.to, a.from, schema.Incoming
	}
	s.edges, s.Edges = append(s.edges, a), append(s.Edges, edge)
}

// expandFrom draws a new neighbour for node u.
func (g *generator) expandFrom(s *partialPattern, u int) (_ expansion, ok bool) {
	var expansions []expansion
	add := func(n sampledNode, edgeType uint32, d schema.Direction) {
		if d == schema.Outgoing {
			expansions = append(expansions, expansion{n, typedEdge{u, len(s.nodes), edgeType}})
		} else {
			expansions = append(expansions, expansion{n, typedEdge{len(s.nodes), u, edgeType}})
		}
	}
	for i := 0; g.NonEmpty && i < 2*len(g.tx.Types().All()); i++ {
		edgeType, d := uint32(i/2), schema.Direction(i%2)
		if list := g.tx.Edges(edgeType).Lists(d).List(s.nodes[u].example); len(list) > 0 {
			if w := pick(g, list); !slices.ContainsFunc(s.nodes, func(n sampledNode) bool { return n.example == w }) {
				add(sampledNode{g.labelOf(w), w}, edgeType, d)
			}
		}
	}
	for i := 0; !g.NonEmpty && i < len(g.samples); i++ {
		k := &g.samples[i]
		if k.source == s.nodes[u].label {
			add(sampledNode{k.target, pick(g, k.examples).ID()}, k.edgeType, schema.Outgoing)
		}
		if k.target == s.nodes[u].label {
			add(sampledNode{k.source, pick(g, k.examples).Owner()}, k.edgeType, schema.Incoming)
		}
	}
	if len(expansions) == 0 {
		return expansion{}, false
	}
	return pick(g, expansions), true
}

// closingEdges returns the further edges that could join the node of an expansion, at position u, to those before it.
func (g *generator) closingEdges(s *partialPattern, next expansion, u int) (edges []typedEdge) {
	add := func(from, to int, source, target sampledNode) {
		for edgeType := uint32(0); g.NonEmpty && int(edgeType) < len(g.tx.Types().All()); edgeType++ {
			if g.tx.Edges(edgeType).Lists(schema.Outgoing).Has(source.example, target.example) {
				edges = append(edges, typedEdge{from, to, edgeType})
			}
		}
		for i := 0; !g.NonEmpty && i < len(g.samples); i++ {
			if k := &g.samples[i]; k.source == source.label && k.target == target.label {
				edges = append(edges, typedEdge{from, to, k.edgeType})
			}
		}
	}
	for w, other := range s.nodes[:u] {
		add(w, u, other, next.sampledNode)
		add(u, w, next.sampledNode, other)
	}
	return slices.DeleteFunc(edges, func(a typedEdge) bool { return a == next.typedEdge })
}
