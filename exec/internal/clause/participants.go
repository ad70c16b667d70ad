package clause

import "github.com/gstore-db/gstore/schema"

// participants makes a row of RETURN MATCHES for each named element of each match.
// It serves the clauses that have more than a matcher's image can honour.
type participants struct {
	m     *machine
	named []namedElement
	out   participant

	started int // how many of the named have been begun
	node    uint32
	edges   []schema.Value // of the current one
	taken   int
}

// namedElement is a node, or the edges that lead on from it.
type namedElement struct {
	name      string
	node      int   // a slot
	edges     []int // none, or the slot of an edge or a list of edges
	direction schema.Direction
}

func (g *gathering) participants(out participant) *participants {
	p := &participants{m: g.machine, out: out}
	add := func(name string, u int, direction schema.Direction, edges ...int) {
		if name != "" {
			p.named = append(p.named, namedElement{name, g.nodes[u], edges, direction})
			g.read(g.nodes[u])
			g.read(edges...)
		}
	}
	for u, n := range g.pattern.Nodes {
		add(n.Name, u, schema.Either)
	}
	for i, e := range g.pattern.Edges {
		add(e.Name, e.Left, e.Direction, g.edges[i])
	}
	for _, w := range g.walks {
		add(w.written.Variable, w.left, w.written.Direction, w.slot)
	}
	p.reset()
	return p
}

func (p *participants) settle(later demand) (demand, error)    { return later, nil }
func (p *participants) forecast(*forecast, flow) (flow, error) { return endless, nil }
func (p *participants) describe(e *explainer) error            { return e.say("take each named element") }
func (p *participants) end() error                             { return nil }
func (p *participants) reset()                                 { p.started, p.edges, p.taken = len(p.named), p.edges[:0], 0 }

func (p *participants) accept(uint64) error {
	p.started = 0
	return nil
}

func (p *participants) next() (uint64, error) {
	for p.taken == len(p.edges) {
		if p.started == len(p.named) {
			return 0, nil
		}
		element := p.named[p.started]
		p.started, p.node = p.started+1, p.m.row[element.node].Node()
		if p.edges, p.taken = appendElements(p.edges[:0], p.m.row, element.edges), 0; element.edges == nil {
			p.out.setNode(p.m, element.name, p.node)
			return 1, nil
		}
	}
	element, left := p.named[p.started-1], p.node
	p.node, p.taken = otherEnd(p.edges[p.taken].Edge(), left), p.taken+1
	p.out.setEdge(p.m, element.name, element.direction, left, p.node)
	return 1, nil
}
