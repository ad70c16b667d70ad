package workload

import (
	"slices"
	"strconv"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// sketch is a pattern as it grows, with where each of its elements came from.
type sketch struct {
	schema.Pattern
	nodes []node
	arcs  []arc
}

// node is a label, with a node of the graph that has it.
type node struct{ label, example uint32 }

// arc is an edge between positions in a sketch.
type arc struct {
	from, to int
	edgeType uint32
}

// step is a new node, with the arc that joins it to a sketch.
type step struct {
	node
	arc
}

// grow returns a sketch of so many nodes and at most so many edges, or nil if it gets stuck.
func (g *generator) grow(nodes, edges int) *sketch {
	const choices, mostFailures = 24, 8
	s := &sketch{Pattern: schema.Pattern{Mode: g.Mode}}
	k := pick(g, g.kinds)
	first := pick(g, k.examples)
	g.addNode(s, node{k.source, first.Owner()})
	g.addNode(s, node{k.target, first.ID()})
	g.addArc(s, arc{0, 1, k.edgeType})
	spare := g.arcsAt(s, step{s.nodes[1], s.arcs[0]}, 1)
	for failures := 0; len(s.nodes) < nodes; {
		// Few random subgraphs have cycles, so while edges are short it takes a step that closes some.
		var best *step
		var closing []arc
		short := g.NonEmpty && nodes-1+len(spare) < edges
		for i := 0; i < choices && (best == nil || short && len(closing) == 0); i++ {
			if next, ok := g.stepFrom(s, g.IntN(len(s.nodes))); ok {
				best, closing = &next, g.arcsAt(s, next, len(s.nodes))
			}
		}
		if best != nil {
			g.addNode(s, best.node)
			g.addArc(s, best.arc)
			spare = append(spare, closing...)
		} else if failures++; failures == mostFailures {
			return nil
		}
	}
	g.Shuffle(len(spare), func(i, j int) { spare[i], spare[j] = spare[j], spare[i] })
	for _, a := range spare[:min(len(spare), edges-len(s.arcs))] {
		g.addArc(s, a)
	}
	return s
}

func (g *generator) addNode(s *sketch, n node) {
	added := schema.PatternNode{Name: "n" + strconv.Itoa(len(s.nodes)+1)}
	if n.label != store.EveryNode {
		added.Labels = []string{g.tx.Labels().All()[n.label]}
	}
	s.nodes, s.Nodes = append(s.nodes, n), append(s.Nodes, added)
}

func (g *generator) addArc(s *sketch, a arc) {
	edge := schema.PatternEdge{Left: a.from, Right: a.to, Types: []string{g.tx.Types().All()[a.edgeType]}}
	if a.from > a.to {
		edge.Left, edge.Right, edge.Direction = a.to, a.from, schema.Incoming
	}
	s.arcs, s.Edges = append(s.arcs, a), append(s.Edges, edge)
}

// stepFrom draws a new neighbour for node u.
func (g *generator) stepFrom(s *sketch, u int) (_ step, ok bool) {
	var steps []step
	add := func(n node, edgeType uint32, d schema.Direction) {
		if d == schema.Outgoing {
			steps = append(steps, step{n, arc{u, len(s.nodes), edgeType}})
		} else {
			steps = append(steps, step{n, arc{len(s.nodes), u, edgeType}})
		}
	}
	for i := 0; g.NonEmpty && i < 2*len(g.tx.Types().All()); i++ {
		edgeType, d := uint32(i/2), schema.Direction(i%2)
		if list := g.tx.Edges(edgeType).Lists(d).List(s.nodes[u].example); len(list) > 0 {
			if w := pick(g, list); !slices.ContainsFunc(s.nodes, func(n node) bool { return n.example == w }) {
				add(node{g.labelOf(w), w}, edgeType, d)
			}
		}
	}
	for i := 0; !g.NonEmpty && i < len(g.kinds); i++ {
		k := &g.kinds[i]
		if k.source == s.nodes[u].label {
			add(node{k.target, pick(g, k.examples).ID()}, k.edgeType, schema.Outgoing)
		}
		if k.target == s.nodes[u].label {
			add(node{k.source, pick(g, k.examples).Owner()}, k.edgeType, schema.Incoming)
		}
	}
	if len(steps) == 0 {
		return step{}, false
	}
	return pick(g, steps), true
}

// arcsAt returns the further arcs that could join a step's node, at position u, to those before it.
func (g *generator) arcsAt(s *sketch, next step, u int) (arcs []arc) {
	add := func(from, to int, source, target node) {
		for edgeType := uint32(0); g.NonEmpty && int(edgeType) < len(g.tx.Types().All()); edgeType++ {
			if g.tx.Edges(edgeType).Lists(schema.Outgoing).Has(source.example, target.example) {
				arcs = append(arcs, arc{from, to, edgeType})
			}
		}
		for i := 0; !g.NonEmpty && i < len(g.kinds); i++ {
			if k := &g.kinds[i]; k.source == source.label && k.target == target.label {
				arcs = append(arcs, arc{from, to, k.edgeType})
			}
		}
	}
	for w, other := range s.nodes[:u] {
		add(w, u, other, next.node)
		add(u, w, next.node, other)
	}
	return slices.DeleteFunc(arcs, func(a arc) bool { return a == next.arc })
}
