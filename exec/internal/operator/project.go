package operator

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
)

// project computes expressions into new slots.
type project struct {
	batchwise
	assignments []assignment
	batches     *batchExpressions
	out         vector.Batch
	memory      account
}

// assignment puts the value of an expression in a slot.
type assignment struct {
	slot  int
	value *expr.Expr
}

func (b *builder) project(assignments []plan.Assignment) {
	p := b.newProject()
	for _, a := range assignments {
		p.assign(b, a.Value, func() int { return b.define(a.Variable) })
	}
	b.add(p)
}

func (b *builder) newProject() *project {
	return &project{batchwise: batchwise{x: b.execution}, batches: b.batchExpressions()}
}

// assign adds an expression, and returns its slot. That is defined once the expression has been read.
func (p *project) assign(b *builder, e syntax.Expr, define func() int) int {
	a := assignment{value: b.expression(e), slot: define()}
	p.assignments, p.batches.all = append(p.assignments, a), append(p.batches.all, expr.NewBatchExpr(e, b.query.Variables))
	return a.slot
}

func (p *project) acceptBatch(b *vector.Batch) (bool, error) { //nolint:unparam // it implements batchOperator
	p.reset()
	p.out.Counts, p.out.Columns = b.Counts, append(p.out.Columns[:0], b.Columns...)
	values := p.batches.eval(&p.out, func(i int, values *vector.Vector) {
		if slot := p.assignments[i].slot; values.Form == vector.Constant {
			p.x.row[slot] = values.Constant
		} else {
			p.out.Columns = append(p.out.Columns, vector.Column{Slot: slot, Vector: values})
		}
	})
	if values != nil {
		p.batch = &p.out
	}
	return values != nil, nil
}

func (p *project) accept(count uint64) error {
	p.reset()
	for _, a := range p.assignments {
		v, err := p.x.eval(a.value)
		if err == nil && isLarge(v) {
			err = p.memory.charge(p.x, p.x.sizeBeside(v, p.x.row[a.slot]))
		}
		if err != nil {
			return err
		}
		p.x.row[a.slot] = v
	}
	p.pending = count
	return nil
}

// isLarge reports whether a value may be worth charging for as long as it is in the row.
func isLarge(v schema.Value) bool {
	return v.Kind() == schema.KindList || v.Kind() == schema.KindMap || len(v.Text()) > vector.ShortText
}

func (p *project) reset() {
	p.batchwise.reset()
	p.memory.releaseAll(p.x)
}
