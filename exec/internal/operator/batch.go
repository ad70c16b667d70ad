package operator

import (
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/vector"
)

// batchExpressions evaluates some expressions for a batch, all or none.
type batchExpressions struct {
	x      *execution
	all    []*expr.BatchExpr
	values []*vector.Vector
	used   bool // in this execution
}

func (b *builder) batchExpressions(es ...syntax.Expr) *batchExpressions {
	group := &batchExpressions{x: b.execution}
	for _, e := range es {
		group.all = append(group.all, expr.NewBatchExpr(e, b.query.Variables))
	}
	return group
}

// eval returns the values of each, or nil if one declines. If set, each is told of the values of one before the next is evaluated.
func (g *batchExpressions) eval(b *vector.Batch, each func(i int, values *vector.Vector)) []*vector.Vector {
	if !g.used {
		g.used = true
		g.x.atEnd(g.reset)
	}
	attempt, values := g.x.Env.Attempt(), vector.Resize(&g.values, len(g.all))
	for i, e := range g.all {
		if values[i] = attempt.Eval(e, g.x.row, b); values[i] == nil {
			break
		} else if each != nil {
			each(i, values[i])
		}
	}
	if !attempt.End() {
		return nil
	}
	if values == nil {
		return []*vector.Vector{}
	}
	return values
}

func (g *batchExpressions) reset() {
	g.used = false
	for _, e := range g.all {
		e.Reset()
	}
}

// atEnd has something done once, when this execution ends. It is for what only batches need, so that a look-up has nothing to undo.
func (x *execution) atEnd(release func()) { x.releases = append(x.releases, release) }

// columnsOf returns the values of some slots in a batch. Those that are the same in all its rows are put in room.
func (x *execution) columnsOf(b *vector.Batch, slots []int, room *[]vector.Vector) []*vector.Vector {
	columns := make([]*vector.Vector, len(slots))
	for i, slot := range slots {
		if columns[i] = b.Column(slot); columns[i] == nil {
			if *room == nil {
				*room = make([]vector.Vector, len(slots))
			}
			columns[i] = (*room)[i].SetConstant(x.row[slot])
		}
	}
	return columns
}

// batchwise is [rowwise] for an operator that also makes at most one batch of each.
type batchwise struct {
	rowwise
	x     *execution
	batch *vector.Batch
}

func (w *batchwise) reset() { w.pending, w.batch = 0, nil }

func (w *batchwise) next() (uint64, error) {
	b := w.batch
	if b == nil {
		return w.rowwise.next()
	}
	w.batch = nil
	return w.x.emit(b), nil
}
