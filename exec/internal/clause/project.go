package clause

import (
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// project computes expressions into new slots.
type project struct {
	relay
	m           *machine
	assignments []assignment
	written     []syntax.Expr
	memory      account
}

// compute returns the variable that will hold the value of e. If e is a variable, nothing need be computed or read.
func (c *compiler) compute(p *project, ec *expr.Compiler, e syntax.Expr) (expr.Variable, error) {
	if variable, ok := e.(*syntax.Variable); ok {
		if v, ok := ec.Lookup(variable.Name); ok {
			c.slots[v.Slot].mentioned = true
			return v, nil
		}
	}
	compiled, err := ec.Compile(e)
	if err != nil {
		return expr.Variable{}, err
	}
	v := expr.Variable{Slot: c.newSlot(), Type: compiled.Type}
	p.assignments, p.written = append(p.assignments, assignment{v.Slot, compiled}), append(p.written, e)
	return v, nil
}

// addProject adds p, unless it has nothing to compute.
func (c *compiler) addProject(p *project) {
	if p.m = c.machine; len(p.assignments) > 0 {
		c.add(p)
	}
}

func (p *project) describe(e *explainer) error {
	if len(p.written) == 0 {
		return nil
	}
	return e.say("compute %s", listed(", ", p.written...))
}

func (p *project) accept(count uint64) error {
	p.reset()
	for _, a := range p.assignments {
		v, err := p.m.eval(a.value)
		if err == nil && isLarge(v) {
			err = p.memory.charge(p.m, p.m.sizeBeside(v, p.m.row[a.slot]))
		}
		if err != nil {
			return err
		}
		p.m.row[a.slot] = v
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
	p.memory.releaseAll(p.m)
}
