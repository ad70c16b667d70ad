package expr

import (
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// loop is the compiled "x IN list WHERE ..." of a comprehension, a quantifier or reduce().
type loop struct {
	list, where *Expr
	slot        int
}

// loop also returns the compiler for the rest of the loop's inside.
func (c *Compiler) loop(it syntax.Iteration, where syntax.Expr) (*loop, *Compiler, error) {
	list, err := c.Typed(it.List, List, "IN")
	if err != nil {
		return nil, nil, err
	}
	inner, slot := c.declare(it.Variable, Any)
	condition, err := optional(where, schema.BoolValue(true), inner.Condition)
	return &loop{list, condition, slot}, inner, err
}

// enter binds the variable to item, and returns the truth of the loop's condition.
func (l *loop) enter(env *Env, row []schema.Value, item schema.Value) (schema.Value, error) {
	if err := env.Spend(1); err != nil {
		return null, err
	}
	row[l.slot] = item
	return l.where.Eval(env, row)
}

func (c *Compiler) comprehension(e *syntax.ListComprehension) (*Expr, error) {
	l, inner, err := c.loop(e.Iteration, e.Where)
	if err != nil {
		return nil, err
	}
	result := Slot(Variable{l.slot, Any})
	if e.Result != nil {
		if result, err = inner.Compile(e.Result); err != nil {
			return nil, err
		}
	}
	return New(List, func(env *Env, row []schema.Value) (schema.Value, error) {
		list, err := l.list.run(env, row)
		if err != nil || list.IsNull() {
			return null, err
		}
		var kept []schema.Value
		for _, item := range list.List() {
			wanted, err := l.enter(env, row, item)
			if err == nil && wanted.Bool() {
				if item, err = result.Eval(env, row); err == nil {
					kept, err = env.Append(kept, item, 1)
				}
			}
			if err != nil {
				return null, withPosition(e.Pos, err)
			}
		}
		return schema.ListValue(kept), nil
	}), nil
}

func (c *Compiler) quantifier(e *syntax.Quantifier) (*Expr, error) {
	l, _, err := c.loop(e.Iteration, e.Where)
	if err != nil {
		return nil, err
	}
	// Each counts the items of one truth value, and is decided once it has enough of them.
	op, counted, enough := e.Op, e.Op != syntax.All, 1
	if op == syntax.Single {
		enough = 2
	}
	return New(Bool, func(env *Env, row []schema.Value) (schema.Value, error) {
		list, err := l.list.run(env, row)
		if err != nil || list.IsNull() {
			return null, err
		}
		count, unknown := 0, false
		for _, item := range list.List() {
			switch v, err := l.enter(env, row, item); {
			case err != nil:
				return null, err
			case v.IsNull():
				unknown = true
			case v.Bool() == counted:
				count++
			}
			if count == enough {
				return schema.BoolValue(op == syntax.Any), nil
			}
		}
		return boolOrNull(op == syntax.All || op == syntax.None || count == 1, unknown), nil
	}), nil
}

func (c *Compiler) reduce(e *syntax.Reduce) (*Expr, error) {
	initial, err := c.Compile(e.Initial)
	if err != nil {
		return nil, err
	}
	l, inner, err := c.loop(e.Iteration, nil)
	if err != nil {
		return nil, err
	}
	inner, total := inner.declare(e.Accumulator, Any)
	step, err := inner.Compile(e.Step)
	if err != nil {
		return nil, err
	}
	return New(initial.Type|step.Type, func(env *Env, row []schema.Value) (schema.Value, error) {
		list, err := l.list.run(env, row)
		if err != nil || list.IsNull() {
			return null, err
		}
		mark := env.held
		if row[total], err = initial.run(env, row); err != nil {
			return null, err
		}
		for _, item := range list.List() {
			if _, err = l.enter(env, row, item); err == nil {
				row[total], err = step.replace(env, row, mark)
			}
			if err != nil {
				return null, err
			}
		}
		return row[total], nil
	}), nil
}

// replace computes a value that takes the place of all that has been held since mark.
func (e *Expr) replace(env *Env, row []schema.Value, mark int64) (schema.Value, error) {
	before := env.held
	v, err := e.run(env, row)
	if err != nil || env.held == before {
		return v, err
	}
	env.releaseTo(mark)
	return v, env.hold(env.Size(v))
}
