package operator

import (
	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/internal/match/paths"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// edgeChunk is how many neighbours of a node are read at a time.
const edgeChunk = 64

// expand extends each row by the edges at one of its nodes, or multiplies it by their stored number.
type expand struct {
	rowwise
	x              *execution
	step           *physical.Expand
	from, to, edge int // slots

	count    uint64 // 0 when there are no more edges to read
	node     uint32
	position paths.Position
	edges    []schema.EdgeID
	taken    int
	made     uint64 // rows, since the pipeline started
}

func (b *builder) expand(step *physical.Expand) {
	b.closers = append(b.closers, step.Hop.Close)
	b.add(&expand{x: b.execution, step: step, from: b.read(step.From)[0], to: b.define(step.To), edge: b.define(step.Edge)})
}

func (e *expand) accept(count uint64) (err error) {
	var ok bool
	if e.node, ok, err = e.x.boundNode(e.from, e.step.At); !ok {
		return err
	}
	if e.step.Counts {
		e.pending = saturate.Mul(count, e.step.Hop.Edges().Degree(e.node, e.step.Repeats))
		return e.x.Meter.Err()
	}
	e.count, e.position, e.edges, e.taken = count, 0, e.edges[:0], 0
	return nil
}

func (e *expand) next() (uint64, error) {
	for e.count > 0 && e.taken == len(e.edges) {
		if e.position == paths.Done {
			e.count = 0
			break
		}
		chunk := uint64(edgeChunk)
		if most := e.step.Limit.Reach(); most > e.made {
			chunk = min(chunk, most-e.made)
		}
		e.edges, e.position = e.step.Hop.Edges().Append(e.edges[:0], e.node, false, e.position, int(chunk))
		if e.taken = 0; e.x.Meter.Stop(1 + len(e.edges)) {
			return 0, e.x.Err()
		}
	}
	if e.count == 0 {
		return e.rowwise.next()
	}
	edge := e.edges[e.taken]
	e.x.row[e.edge], e.x.row[e.to] = schema.EdgeValue(edge), schema.NodeValue(paths.OtherEnd(edge, e.node))
	e.taken, e.made = e.taken+1, e.made+1
	return e.count, nil
}

func (e *expand) reset() { e.pending, e.count, e.made = 0, 0, 0 }
