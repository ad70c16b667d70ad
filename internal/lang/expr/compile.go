package expr

import (
	"maps"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/spelling"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// Variable says where a variable's value is, and what it may be.
type Variable struct {
	Slot int
	Type Type
}

// Compiler compiles expressions in one scope. The zero Compiler serves for those
// with no variable and no loop.
type Compiler struct {
	Variables map[string]Variable
	// NewSlot returns a slot that nothing else uses, for the variable of a loop.
	NewSlot func() int
	// Hook, if set, is offered every expression before it is compiled, and returns
	// nil, nil to decline. It must take the aggregates, pattern predicates, pattern
	// comprehensions and subqueries that are allowed. The compiler that it is given
	// also knows the variables of the loops around e.
	Hook func(c *Compiler, e syntax.Expr) (*Expr, error)

	locals *local
}

// local is the variable of a loop. The innermost comes first.
type local struct {
	name string
	Variable
	outer *local
}

// declare returns a compiler for the inside of a loop, and the slot of its variable.
func (c *Compiler) declare(name string, t Type) (*Compiler, int) {
	inner := *c
	inner.locals = &local{name, Variable{c.NewSlot(), t}, c.locals}
	return &inner, inner.locals.Slot
}

func (c *Compiler) local(name string) *local {
	l := c.locals
	for l != nil && l.name != name {
		l = l.outer
	}
	return l
}

// Lookup returns a variable that is in scope, which may be that of a loop.
func (c *Compiler) Lookup(name string) (Variable, bool) {
	if l := c.local(name); l != nil {
		return l.Variable, true
	}
	v, ok := c.Variables[name]
	return v, ok
}

// InLoop reports whether c compiles the inside of a loop over a list.
func (c *Compiler) InLoop() bool { return c.locals != nil }

// ReadsLoopVariable reports whether e reads the variable of a loop around it. If
// so, it is not the same as an expression of equal text outside the loop.
func (c *Compiler) ReadsLoopVariable(e syntax.Expr) bool {
	return c.locals != nil && slices.ContainsFunc(UsesOf(e).Variables, func(name string) bool { return c.local(name) != nil })
}

// Compile compiles e.
func (c *Compiler) Compile(e syntax.Expr) (*Expr, error) {
	if c.locals != nil && IsAggregate(e) {
		return nil, syntax.Errorf(e, "an aggregate cannot be used inside a loop over a list")
	}
	if c.Hook != nil {
		if compiled, err := c.Hook(c, e); compiled != nil || err != nil {
			return compiled, err
		}
	}
	return c.dispatch(e)
}

// Condition compiles an expression that must give a truth value, as in WHERE.
func (c *Compiler) Condition(e syntax.Expr) (*Expr, error) { return c.Typed(e, Bool, "a condition") }

// Typed compiles an expression that must give null or a value of type want. It fails
// now if e never can, and else when e does not. The user, such as "DELETE", starts the message.
func (c *Compiler) Typed(e syntax.Expr, want Type, user string) (*Expr, error) {
	compiled, err := c.compileUnchecked(e, want, user)
	if err != nil || compiled.Type&^want == 0 {
		return compiled, err
	}
	at := e.Position()
	return withWork(compiled.Type&want, func(env *Env, row []schema.Value) (schema.Value, error) {
		v, err := compiled.run(env, row)
		if err == nil && !TypeOf(v).May(want) {
			return null, withPosition(at, WrongType(user, want, v))
		}
		return v, err
	}, compiled), nil
}

// compileUnchecked is Typed for a caller that checks the value itself.
func (c *Compiler) compileUnchecked(e syntax.Expr, want Type, user string) (*Expr, error) {
	compiled, err := c.Compile(e)
	if err == nil && !compiled.Type.May(want) {
		return nil, syntax.Errorf(e, "%s", typeMismatch(user, want, compiled.Type))
	}
	return compiled, err
}

// compileEach compiles several expressions in one way.
func compileEach(es []syntax.Expr, compile func(syntax.Expr) (*Expr, error)) ([]*Expr, error) {
	compiled := make([]*Expr, len(es))
	for i, e := range es {
		var err error
		if compiled[i], err = compile(e); err != nil {
			return nil, err
		}
	}
	return compiled, nil
}

func (c *Compiler) dispatch(e syntax.Expr) (*Expr, error) {
	switch e := e.(type) {
	case *syntax.Literal:
		return constant(e.Value), nil
	case *syntax.Variable:
		return c.variable(e)
	case *syntax.Parameter:
		name := e.Name
		return New(Any, func(env *Env, _ []schema.Value) (schema.Value, error) { return env.Params(name), nil }), nil
	case *syntax.List:
		return c.list(e)
	case *syntax.Map:
		return c.mapLiteral(e)
	case *syntax.MapProjection:
		return c.mapProjection(e)
	case *syntax.Property:
		return c.property(e)
	case *syntax.Index:
		return c.index(e)
	case *syntax.Slice:
		return c.slice(e)
	case *syntax.HasLabels:
		return c.hasLabels(e)
	case *syntax.Unary:
		return c.unary(e)
	case *syntax.Logical:
		return c.logical(e)
	case *syntax.Arithmetic:
		return c.arithmetic(e)
	case *syntax.Comparison:
		return c.comparison(e)
	case *syntax.Binary:
		return c.binary(e)
	case *syntax.IsNull:
		return c.isNull(e)
	case *syntax.Call:
		return c.call(e)
	case *syntax.Case:
		return c.caseExpr(e)
	case *syntax.ListComprehension:
		return c.comprehension(e)
	case *syntax.Quantifier:
		return c.quantifier(e)
	case *syntax.Reduce:
		return c.reduce(e)
	}
	return nil, syntax.Unsupportedf(e, "a pattern or a subquery in this place")
}

func (c *Compiler) variable(e *syntax.Variable) (*Expr, error) {
	if v, ok := c.Lookup(e.Name); ok {
		return Slot(v), nil
	}
	known := slices.Collect(maps.Keys(c.Variables))
	for l := c.locals; l != nil; l = l.outer {
		known = append(known, l.name)
	}
	return nil, Undefined(e, e.Name, known)
}

// Undefined returns the error for a variable that is not among those known.
func Undefined(at syntax.Node, name string, known []string) error {
	if nearest, ok := spelling.Nearest(name, known); ok {
		return syntax.Errorf(at, "the variable %s is not defined; did you mean %s?", schema.QuoteVariable(name), schema.QuoteVariable(nearest))
	}
	return syntax.Errorf(at, "the variable %s is not defined", schema.QuoteVariable(name))
}

// Test is a condition on one value.
type Test func(env *Env, v schema.Value) (bool, error)

// CompileTest compiles a condition whose only variable is name. It needs no row.
func CompileTest(e syntax.Expr, name string, t Type) (Test, error) {
	slots := 1
	c := Compiler{Variables: map[string]Variable{name: {0, t}}, NewSlot: func() int { slots++; return slots - 1 }}
	condition, err := c.Condition(e)
	if err != nil {
		return nil, err
	}
	return func(env *Env, v schema.Value) (bool, error) {
		// The row keeps its place even if a call makes the stack move.
		base := len(env.stack)
		env.stack = slices.Grow(env.stack, slots)[:base+slots]
		env.stack[base] = v
		holds, err := condition.Holds(env, env.stack[base:])
		env.stack = env.stack[:base]
		return holds, err
	}, nil
}
