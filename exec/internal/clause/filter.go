package clause

import (
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// filter hands on the rows for which a condition is true.
type filter struct {
	relay
	m         *machine
	condition *expr.Expr
	written   syntax.Expr
}

func (c *compiler) filter(ec *expr.Compiler, condition syntax.Expr) (stage, error) {
	compiled, err := ec.Condition(condition)
	return c.stage(&filter{m: c.machine, condition: compiled, written: condition}), err
}

func (f *filter) describe(e *explainer) error { return e.say("filter %s", listed("", f.written)) }

func (f *filter) accept(count uint64) error {
	holds, err := f.condition.Holds(&f.m.Env, f.m.row)
	if holds {
		f.pending = count
	}
	return err
}
