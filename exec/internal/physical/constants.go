package physical

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// isFixed reports whether an expression has one value throughout an execution, which is known when that begins.
func (p *Plan) isFixed(e syntax.Expr) bool {
	uses := expr.UsesOf(e)
	return len(uses.Variables) == 0 && !uses.Patterns && (p.c.Unknown == nil || !slices.ContainsFunc(uses.Parameters, p.c.Unknown))
}

// evaluator returns the function that computes a fixed expression. The user starts the message if it has the wrong type.
func (p *Plan) evaluator(e syntax.Expr, want expr.Type, user string) func() (schema.Value, error) {
	var row []schema.Value
	compiler := expr.Compiler{NewSlot: func() int {
		row = append(row, schema.Value{})
		return len(row) - 1
	}}
	compiled, err := compiler.Typed(e, want, user)
	return func() (schema.Value, error) {
		if err != nil {
			return schema.Value{}, err
		}
		defer clear(row)
		return compiled.Eval(&p.c.Env, row)
	}
}

// mostItems returns the function that gives the most items that a list has in this execution.
func (p *Plan) mostItems(list syntax.Expr) func() uint64 {
	itemsOf := func(v schema.Value) uint64 {
		if v.Kind() == schema.KindList || v.IsNull() {
			return uint64(len(v.List()))
		}
		return 1
	}
	most := uint64(unlimited)
	if v, ok := p.Query.Constant(list); ok {
		most = itemsOf(v)
	}
	switch list := list.(type) {
	case *syntax.List:
		most = uint64(len(list.Items))
	case *syntax.Parameter:
		if p.isFixed(list) {
			return func() uint64 { return itemsOf(p.c.Env.Params(list.Name)) }
		}
	}
	return func() uint64 { return most }
}

// Window is SKIP and LIMIT, with their values in this execution.
type Window struct {
	*plan.Limit
	Skipped, Taken uint64
}

// Reach returns how many rows are skipped or handed on. A nil window reaches all.
func (w *Window) Reach() uint64 {
	if w == nil {
		return unlimited
	}
	return saturate.Add(w.Skipped, w.Taken)
}

// window returns the one window of a limit, or nil for none.
func (p *Plan) window(limit *plan.Limit) *Window {
	if limit == nil || p.windows[limit] != nil {
		return p.windows[limit]
	}
	w := &Window{Limit: limit, Taken: unlimited}
	p.windows[limit] = w
	p.evaluateAmount("SKIP", limit.Skip, &w.Skipped)
	p.evaluateAmount("LIMIT", limit.Count, &w.Taken)
	return w
}

func (p *Plan) evaluateAmount(keyword string, e syntax.Expr, amount *uint64) {
	if e == nil || !p.isFixed(e) {
		return
	}
	value := p.evaluator(e, expr.Int, keyword)
	evaluate := func() error {
		v, err := value()
		if err != nil {
			return err
		}
		if err := plan.CheckAmount(keyword, v); err != nil {
			return &expr.Error{Pos: e.Position(), Class: expr.ErrArgument, Message: err.Error()}
		}
		*amount = uint64(v.Int())
		return nil
	}
	// Planning goes by the first value. An error comes again when the execution begins.
	if _, isLiteral := e.(*syntax.Literal); evaluate() != nil || !isLiteral {
		p.fixed = append(p.fixed, evaluate)
	}
}

// Operand is a value that a join's conditions know as a parameter.
type Operand struct {
	*access.Operand
	Name string // of the parameter
	Expr syntax.Expr

	evaluate func() error // nil if it varies
}

// operand makes a parameter of an expression. Its errors wait for a match, so they are kept with it.
func (p *Plan) operand(name string, e syntax.Expr) Operand {
	o := Operand{Operand: &access.Operand{Varies: !p.isFixed(e)}, Name: name, Expr: e}
	if p.c.AddOperand(name, o.Operand); !o.Varies {
		value := p.evaluator(e, expr.Any, "")
		o.evaluate = func() error { return o.Set(value()) }
		_ = o.evaluate() // for the estimates; an error comes again when the execution begins
	}
	return o
}
