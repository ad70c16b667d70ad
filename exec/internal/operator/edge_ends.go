package operator

import (
	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/schema"
)

// edgeEnds binds the two ends of an edge that is in the row.
type edgeEnds struct {
	streaming
	x                 *execution
	step              *physical.EdgeEnds
	edge, left, right int // slots

	count uint64
	// directions is in how many the edge is still to be read. With two, the next is against its own.
	directions int
}

func (b *builder) edgeEnds(step *physical.EdgeEnds) {
	end := func(variable string, bound bool) int {
		if bound {
			return b.read(variable)[0]
		}
		return b.define(variable)
	}
	b.add(&edgeEnds{x: b.execution, step: step, edge: b.read(step.Edge)[0], left: end(step.Left, step.LeftBound), right: end(step.Right, step.RightBound)})
}

func (o *edgeEnds) reset() { o.directions = 0 }

func (o *edgeEnds) accept(count uint64) error {
	v := o.x.row[o.edge]
	if v.Kind() != schema.KindEdge {
		return nil
	}
	if o.count, o.directions = count, 1; o.step.Direction == schema.Either && v.Edge().Source != v.Edge().Target {
		o.directions = 2
	}
	return nil
}

func (o *edgeEnds) next() (uint64, error) {
	row := o.x.row
	differs := func(slot int, node uint32) bool {
		return row[slot].Kind() != schema.KindNode || row[slot].Node() != node
	}
	for ; o.directions > 0; o.directions-- {
		edge := row[o.edge].Edge()
		left, right := edge.Source, edge.Target
		if o.step.Direction == schema.Incoming || o.directions == 2 {
			left, right = right, left
		}
		if o.step.LeftBound && differs(o.left, left) || o.step.RightBound && differs(o.right, right) || o.left == o.right && left != right {
			continue
		}
		row[o.left], row[o.right] = schema.NodeValue(left), schema.NodeValue(right)
		o.directions--
		return o.count, nil
	}
	return 0, nil
}
