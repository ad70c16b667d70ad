package clause

import "github.com/gstore-db/gstore/schema"

// pathMaker sets a path variable, if anything reads it.
type pathMaker struct {
	relay
	m     *machine
	name  string
	slot  int
	start int   // the slot of the first node
	edges []int // each slot has an edge or a list of edges

	wanted bool
	steps  []schema.Value
}

func (p *pathMaker) settle(later demand) (demand, error) {
	if p.wanted = p.m.slots[p.slot].read; p.wanted {
		p.m.slots[p.start].read = true
		for _, slot := range p.edges {
			p.m.slots[slot].read = true
		}
	}
	return later, nil
}

func (p *pathMaker) describe(e *explainer) error {
	if !p.wanted {
		return nil
	}
	return e.say("make the path %s", schema.QuoteVariable(p.name))
}

func (p *pathMaker) accept(count uint64) error {
	if p.pending = count; p.wanted {
		return p.build()
	}
	return nil
}

func (p *pathMaker) build() error {
	p.steps = appendElements(p.steps[:0], p.m.row, p.edges)
	node := p.m.row[p.start].Node()
	elements := append(make([]schema.Value, 0, 1+2*len(p.steps)), schema.NodeValue(node))
	for _, edge := range p.steps {
		node = otherEnd(edge.Edge(), node)
		elements = append(elements, edge, schema.NodeValue(node))
	}
	p.m.row[p.slot] = schema.PathValue(elements)
	return p.m.Tick(len(p.steps))
}

func otherEnd(edge schema.EdgeID, node uint32) uint32 {
	if edge.Source == node {
		return edge.Target
	}
	return edge.Source
}
