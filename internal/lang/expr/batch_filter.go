package expr

import (
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
)

// BatchFilter keeps the rows of a batch in which some conditions are all true. Each sees only those that the last has kept.
type BatchFilter struct {
	conditions []*BatchExpr
	rows       []uint32
	kept       vector.Batch
}

// NewBatchFilter takes conditions as [NewBatchExpr] does.
func NewBatchFilter(conditions []syntax.Expr, variables map[string]Variable) *BatchFilter {
	f := new(BatchFilter)
	for _, c := range conditions {
		f.conditions = append(f.conditions, NewBatchExpr(c, variables))
	}
	return f
}

// Keep returns those rows, which are valid until the next call, or nil if it declines.
func (f *BatchFilter) Keep(env *Env, row []schema.Value, b *vector.Batch) *vector.Batch {
	attempt := env.Attempt()
	for i := 0; i < len(f.conditions) && b.Len() > 0; i++ {
		truths := attempt.Eval(f.conditions[i], row, b)
		if attempt.declined = truths == nil || !vector.SelectTrue(&f.rows, truths, b.Len()); attempt.declined {
			break
		}
		if len(f.rows) < b.Len() {
			f.kept.Take(b, f.rows)
			b = &f.kept
		}
	}
	if !attempt.End() {
		return nil
	}
	return b
}

// Reset is [BatchExpr.Reset].
func (f *BatchFilter) Reset() {
	f.kept.Release()
	for _, c := range f.conditions {
		c.Reset()
	}
}
