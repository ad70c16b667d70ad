package operator

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/match/paths"
	"github.com/gstore-db/gstore/schema"
)

// pathMaker sets the variable of a named path.
type pathMaker struct {
	rowwise
	x           *execution
	slot, start int
	parts       []int // each slot has an edge or a list of edges
	edges       []schema.EdgeID
}

func (b *builder) pathMaker(p *plan.Path) *pathMaker {
	return &pathMaker{x: b.execution, start: b.read(p.Start)[0], parts: b.read(p.Parts...), slot: b.define(p.Variable)}
}

func (p *pathMaker) accept(count uint64) error {
	p.pending = count
	return p.apply(p.x)
}

func (p *pathMaker) apply(x *execution) error {
	p.edges = appendEdges(p.edges[:0], x.row, p.parts...)
	node := x.row[p.start].Node()
	elements := append(make([]schema.Value, 0, 1+2*len(p.edges)), schema.NodeValue(node))
	for _, edge := range p.edges {
		node = paths.OtherEnd(edge, node)
		elements = append(elements, schema.EdgeValue(edge), schema.NodeValue(node))
	}
	x.row[p.slot] = schema.PathValue(elements)
	return x.work(len(p.edges))
}
