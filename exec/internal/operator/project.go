package operator

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/schema"
)

// project computes expressions into new slots.
type project struct {
	rowwise
	x           *execution
	assignments []assignment
	memory      account
}

// assignment puts the value of an expression in a slot.
type assignment struct {
	slot  int
	value *expr.Expr
}

func (b *builder) project(assignments []plan.Assignment) {
	p := &project{x: b.execution}
	for _, a := range assignments {
		p.assignments = append(p.assignments, assignment{value: b.expression(a.Value), slot: b.define(a.Variable)})
	}
	b.add(p)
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
	const shortText = 256
	return v.Kind() == schema.KindList || v.Kind() == schema.KindMap || len(v.Text()) > shortText
}

func (p *project) reset() {
	p.pending = 0
	p.memory.releaseAll(p.x)
}
