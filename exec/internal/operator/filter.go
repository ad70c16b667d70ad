package operator

import (
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/vector"
)

// filter hands on the rows for which some conditions hold.
type filter struct {
	batchwise
	conditions conditions
	batches    *expr.BatchFilter
	used       bool // whether batches has been, in this execution
}

func (b *builder) filter(es []syntax.Expr, ofPattern bool) {
	b.add(&filter{batchwise: batchwise{x: b.execution}, conditions: b.conditions(es, ofPattern), batches: expr.NewBatchFilter(es, b.query.Variables)})
}

func (f *filter) accept(count uint64) error {
	holds, err := f.conditions.hold()
	if holds {
		f.pending = count
	}
	return err
}

func (f *filter) acceptBatch(b *vector.Batch) (bool, error) {
	if !f.used {
		f.used = true
		f.x.atEnd(func() { f.batches.Reset(); f.used = false })
	}
	f.batch = f.batches.Keep(&f.x.Env, f.x.row, b)
	return f.batch != nil, f.conditions.mark.set(f.x, nil)
}
