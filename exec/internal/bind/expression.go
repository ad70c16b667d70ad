package bind

import (
	"maps"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// resolver gives the variables of expressions their unique names, and checks the result.
type resolver struct {
	*binder
	visible scope
	// Once rows have been grouped or made distinct, the variables of the input are lost.
	// What has been computed from them can still be read, by its text.
	lost, computed scope

	loops []loopVariable // the innermost last
	err   error
}

type loopVariable struct{ written, unique string }

// names returns a resolver for the variables in scope.
func (b *binder) names() *resolver { return &resolver{binder: b, visible: b.scope} }

// expression resolves e, and returns its type.
func (r *resolver) expression(e syntax.Expr) (syntax.Expr, expr.Type, error) {
	if e = r.resolve(e); r.err != nil {
		return nil, 0, r.err
	}
	compiled, err := r.checker.Compile(e)
	if err != nil {
		return nil, 0, err
	}
	return e, compiled.Type, nil
}

// typed resolves an expression that must give null or a value of some type. The user starts the message if it cannot.
func (r *resolver) typed(e syntax.Expr, want expr.Type, user string) (syntax.Expr, error) {
	if e = r.resolve(e); r.err != nil {
		return nil, r.err
	}
	_, err := r.checker.Typed(e, want, user)
	return e, err
}

func (r *resolver) inLoop(name string) (unique string, ok bool) {
	for _, l := range slices.Backward(r.loops) {
		if l.written == name {
			return l.unique, true
		}
	}
	return "", false
}

func (r *resolver) lookup(name string) (unique string, ok bool) {
	if unique, ok = r.inLoop(name); !ok {
		unique, ok = r.visible[name]
	}
	return unique, ok
}

// resolve keeps the first fault in r.err, and then returns its input.
func (r *resolver) resolve(e syntax.Expr) syntax.Expr {
	if e == nil || r.err != nil {
		return e
	}
	if variable, ok := r.computedAs(e); ok {
		return &syntax.Variable{Pos: e.Position(), Name: variable}
	}
	switch e := e.(type) {
	case *syntax.Variable:
		return r.variable(e)
	case *syntax.PatternPredicate, *syntax.PatternComprehension, *syntax.Subquery:
		return r.subquery(e)
	case *syntax.ListComprehension:
		defer r.leaveLoops(len(r.loops))
		return &syntax.ListComprehension{Pos: e.Pos, Iteration: r.enterLoop(e.Iteration), Where: r.resolve(e.Where), Result: r.resolve(e.Result)}
	case *syntax.Quantifier:
		defer r.leaveLoops(len(r.loops))
		return &syntax.Quantifier{Pos: e.Pos, Op: e.Op, Iteration: r.enterLoop(e.Iteration), Where: r.resolve(e.Where)}
	case *syntax.Reduce:
		defer r.leaveLoops(len(r.loops))
		return &syntax.Reduce{
			Pos: e.Pos, Initial: r.resolve(e.Initial), Iteration: r.enterLoop(e.Iteration), Accumulator: r.declareInLoop(e.Accumulator), Step: r.resolve(e.Step),
		}
	}
	return syntax.MapOperands(e, r.resolve)
}

func (r *resolver) computedAs(e syntax.Expr) (variable string, ok bool) {
	if len(r.computed) == 0 {
		return "", false
	}
	if variable, ok = r.computed[syntax.Print(e)]; ok && len(r.loops) > 0 {
		ok = !expr.IsAggregate(e) && !slices.ContainsFunc(expr.UsesOf(e).Variables, func(name string) bool { _, is := r.inLoop(name); return is })
	}
	return variable, ok
}

func (r *resolver) variable(e *syntax.Variable) syntax.Expr {
	unique, ok := r.lookup(e.Name)
	if ok {
		r.mentioned[unique] = true
		return &syntax.Variable{Pos: e.Pos, Name: unique}
	}
	if r.err = r.checkNotLost(e); r.err == nil {
		known := slices.Collect(maps.Keys(r.visible))
		for _, l := range r.loops {
			known = append(known, l.written)
		}
		r.err = expr.Undefined(e, e.Name, known)
	}
	return e
}

func (r *resolver) checkNotLost(e syntax.Expr) error {
	for _, name := range expr.UsesOf(e).Variables {
		_, was := r.lost[name]
		if _, is := r.lookup(name); was && !is {
			return syntax.Errorf(e, "the variable %s has no single value once rows are grouped or made distinct; make it a column of its own, or aggregate it",
				schema.QuoteVariable(name))
		}
	}
	return nil
}

func (r *resolver) enterLoop(it syntax.Iteration) syntax.Iteration {
	list := r.resolve(it.List)
	return syntax.Iteration{Variable: r.declareInLoop(it.Variable), List: list}
}

func (r *resolver) declareInLoop(name string) string {
	unique := r.query.Declare(name, expr.Any)
	r.loops = append(r.loops, loopVariable{name, unique})
	return unique
}

func (r *resolver) leaveLoops(depth int) { r.loops = r.loops[:depth] }
