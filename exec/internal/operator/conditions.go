package operator

import (
	"cmp"
	"errors"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
)

// condition is a compiled condition that names itself in its errors.
type condition struct {
	*expr.Expr
	written syntax.Expr
	text    string // empty until needed
}

func (b *builder) condition(c *expr.Compiler, e syntax.Expr) *condition {
	return &condition{Expr: b.compiled(c.Condition(e)), written: e}
}

func (c *condition) holds(x *execution) (bool, error) {
	holds, err := c.Holds(&x.Env, x.row)
	if failure, ok := errors.AsType[*expr.Error](err); ok {
		if c.text == "" {
			c.text = plan.Text(c.written)
		}
		err = lower.Blame(failure.Pos, c.text, err)
	}
	return holds, err
}

// conditions must all hold. One that fails counts only if none of the others rules the row out.
type conditions struct {
	x    *execution
	all  []*condition
	mark mark
}

// conditions compiles some conditions. If they belong to a pattern, an error marks the row and lets it pass.
func (b *builder) conditions(es []syntax.Expr, ofPattern bool) conditions {
	c := conditions{x: b.execution, mark: b.newMark(ofPattern && slices.ContainsFunc(es, b.query.MayFail))}
	for _, e := range es {
		c.all = append(c.all, b.condition(b.compiler(), e))
	}
	return c
}

func (c *conditions) hold() (bool, error) {
	var failure error
	for _, condition := range c.all {
		switch holds, err := condition.holds(c.x); {
		case err == nil && !holds:
			return false, nil
		case err != nil && !errors.Is(err, schema.ErrEvaluation):
			return false, err
		default:
			failure = cmp.Or(failure, err)
		}
	}
	err := c.mark.set(c.x, failure)
	return err == nil, err
}

// mark is the slot in which a step leaves the error that a condition gave for the current row.
type mark int

// noMark makes such an error fail the statement at once.
const noMark mark = -1

func (b *builder) newMark(needed bool) mark {
	if !needed {
		return noMark
	}
	slot := b.fills(b.newSlot())
	b.marks = append(b.marks, slot)
	return mark(slot)
}

// set marks the row with an error, or clears the mark for nil. It returns an error that cannot wait.
func (m mark) set(x *execution, failure error) (err error) {
	switch {
	case m == noMark || failure != nil && !errors.Is(failure, schema.ErrEvaluation):
		return failure
	case failure == nil:
		x.row[m] = schema.Value{}
	default:
		x.row[m], err = x.errors.add(x, failure)
	}
	return err
}

// postponedErrors numbers errors, so that a slot can hold one.
type postponedErrors struct {
	numbers map[string]int
	all     []error
}

func (p *postponedErrors) add(x *execution, failure error) (_ schema.Value, err error) {
	text := failure.Error()
	n, known := p.numbers[text]
	if !known {
		if n = len(p.all); n == 0 {
			p.numbers = map[string]int{}
		}
		p.numbers[text], p.all = n, append(p.all, failure)
		err = x.Charge(2 * (reuse.MapEntryBytes + int64(len(text))))
	}
	return schema.IntValue(int64(n)), err
}

// raise ends a pattern, and fails for a marked row.
type raise struct {
	batchwise
	marks   []int
	patient bool
	failure error
}

func (b *builder) raise(step *physical.Raise) {
	for _, slot := range b.marks {
		b.reads(slot)
	}
	b.add(&raise{batchwise: batchwise{x: b.execution}, marks: b.marks, patient: step.Patient})
	b.marks = nil
}

func (r *raise) accept(count uint64) error {
	for _, slot := range r.marks {
		if v := r.x.row[slot]; !v.IsNull() {
			if r.failure = cmp.Or(r.failure, r.x.errors.all[v.Int()]); r.patient {
				return nil
			}
			return r.failure
		}
	}
	r.pending = count
	return nil
}

func (r *raise) acceptBatch(b *vector.Batch) (bool, error) { //nolint:unparam // it implements batchOperator
	if slices.ContainsFunc(r.marks, func(slot int) bool { return !r.x.row[slot].IsNull() || b.Column(slot) != nil }) {
		return false, nil
	}
	r.batch = b
	return true, nil
}

func (r *raise) end() error { return r.failure }

func (r *raise) reset() { r.pending, r.batch, r.failure = 0, nil, nil }
