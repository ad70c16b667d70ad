package expr

import (
	"fmt"
	"maps"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/spelling"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// function is a built-in function. A null argument gives null, without a call of apply.
type function struct {
	params     []Type
	optional   int // how many of the last parameters may be left out
	result     Type
	volatility volatility // of a call with no arguments
	// apply gets arguments of the right types. It must not keep the slice.
	apply func(env *Env, args []schema.Value) (schema.Value, error)
}

type volatility uint8

const (
	immutable volatility = iota
	stable               // within a statement
	volatile
)

// unaryFunction returns a function of one argument.
func unaryFunction(param, result Type, apply func(*Env, schema.Value) (schema.Value, error)) *function {
	return &function{params: []Type{param}, result: result, apply: func(env *Env, args []schema.Value) (schema.Value, error) {
		return apply(env, args[0])
	}}
}

// infallibleFunction returns a function of one argument that cannot fail and takes no memory.
func infallibleFunction(param, result Type, apply func(schema.Value) schema.Value) *function {
	return unaryFunction(param, result, func(_ *Env, v schema.Value) (schema.Value, error) { return apply(v), nil })
}

var functions = func() map[string]*function {
	all := map[string]*function{}
	for _, group := range []map[string]*function{
		graphFunctions, listFunctions, stringFunctions, numberFunctions, conversionFunctions(), temporalFunctions,
	} {
		maps.Copy(all, group)
	}
	return all
}()

// coalesce is no [function]: it takes nulls, and evaluates no more arguments than it needs.
const coalesce = "coalesce"

// Functions returns the names of all functions and aggregates, sorted.
func Functions() []string {
	names := slices.AppendSeq(slices.AppendSeq([]string{coalesce}, maps.Keys(functions)), maps.Keys(aggregates))
	slices.Sort(names)
	return names
}

func (c *Compiler) call(e *syntax.Call) (*Expr, error) {
	f := functions[e.Name]
	switch {
	case IsAggregate(e):
		return nil, syntax.Errorf(e, "%s() is an aggregate, which works only in the items of WITH and RETURN", e.Name)
	case f == nil && e.Name != coalesce:
		if nearest, ok := spelling.Nearest(e.Name, Functions()); ok {
			return nil, syntax.Errorf(e, "there is no function %s(); did you mean %s()?", e.Name, nearest)
		}
		return nil, syntax.Errorf(e, "there is no function %s()", e.Name)
	case e.Distinct:
		return nil, syntax.Errorf(e, "DISTINCT works only in an aggregate, and %s() is none", e.Name)
	case f == nil:
		return c.coalesce(e)
	}
	args, err := c.arguments(e, f.params, f.optional)
	if err != nil {
		return nil, err
	}
	return f.compile(e.Pos, args), nil
}

func (c *Compiler) arguments(e *syntax.Call, params []Type, optional int) ([]*Expr, error) {
	if least, most := len(params)-optional, len(params); len(e.Args) < least || len(e.Args) > most {
		count := fmt.Sprintf("%d arguments", most)
		if least < most {
			count = fmt.Sprintf("%d to %s", least, count)
		} else if most == 1 {
			count = "1 argument"
		}
		return nil, syntax.Errorf(e, "%s() takes %s, not %d", e.Name, count, len(e.Args))
	}
	args := make([]*Expr, len(e.Args))
	for i, arg := range e.Args {
		var err error
		if args[i], err = c.Typed(arg, params[i], e.Name+"()"); err != nil {
			return nil, err
		}
	}
	return args, nil
}

func (f *function) compile(at syntax.Pos, args []*Expr) *Expr {
	eval := func(env *Env, row []schema.Value) (schema.Value, error) {
		base := len(env.stack)
		defer func() { env.stack = env.stack[:base] }()
		for _, arg := range args {
			v, err := arg.run(env, row)
			if err != nil {
				return null, err
			}
			env.stack = append(env.stack, v)
		}
		if slices.ContainsFunc(env.stack[base:], schema.Value.IsNull) {
			return null, nil
		}
		v, err := f.apply(env, env.stack[base:])
		return v, withPosition(at, err)
	}
	if f.volatility != immutable && len(args) == 0 {
		return New(f.result, eval)
	}
	return foldIfConstant(f.result, eval, args...)
}

func (c *Compiler) coalesce(e *syntax.Call) (*Expr, error) {
	if len(e.Args) == 0 {
		return nil, syntax.Errorf(e, "coalesce() takes at least 1 argument")
	}
	args, err := compileEach(e.Args, c.Compile)
	if err != nil {
		return nil, err
	}
	var t Type
	for _, arg := range args {
		t |= arg.Type
	}
	return foldIfConstant(t, func(env *Env, row []schema.Value) (schema.Value, error) {
		for _, arg := range args {
			if v, err := arg.run(env, row); err != nil || !v.IsNull() {
				return v, err
			}
		}
		return null, nil
	}, args...), nil
}
