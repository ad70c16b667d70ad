package operator

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/match/paths"
	"github.com/gstore-db/gstore/schema"
)

// participants makes a row of RETURN MATCHES for each named element of each match.
// It serves the clauses that have more than a matcher's image can honour.
type participants struct {
	streaming
	x     *execution
	named []namedElement
	out   participant

	started int // how many of the named have been begun
	node    uint32
	edges   []schema.EdgeID // of the current one
	taken   int
}

// namedElement is a node, or the edges that lead on from it.
type namedElement struct {
	name      string
	node      int   // a slot
	edges     []int // none, or the slot of an edge or a list of edges
	direction schema.Direction
}

func (b *builder) participants(step *plan.Participants) {
	p := &participants{x: b.execution}
	for _, e := range step.Elements {
		element := namedElement{name: e.Name, node: b.read(e.Node)[0], direction: e.Direction}
		if e.Edges != "" {
			element.edges = b.read(e.Edges)
		}
		p.named = append(p.named, element)
	}
	p.out = b.participant(step)
	p.reset()
	b.add(p)
}

func (p *participants) reset() { p.started, p.edges, p.taken = len(p.named), p.edges[:0], 0 }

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
		p.started, p.node = p.started+1, p.x.row[element.node].Node()
		if p.edges, p.taken = appendEdges(p.edges[:0], p.x.row, element.edges...), 0; element.edges == nil {
			p.out.setNode(p.x, element.name, p.node)
			return 1, nil
		}
	}
	element, left := p.named[p.started-1], p.node
	p.node, p.taken = paths.OtherEnd(p.edges[p.taken], left), p.taken+1
	p.out.setEdge(p.x, element.name, element.direction, left, p.node)
	return 1, nil
}
