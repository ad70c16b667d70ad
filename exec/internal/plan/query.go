package plan

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// Query is the plan of one statement.
type Query struct {
	Main       *Pipeline
	Columns    []Column
	Parameters []string    // sorted
	Subqueries []*Subquery // by [syntax.Planned.Number]

	// Variables has the type of each variable, and its slot in the row.
	Variables map[string]expr.Variable
	NeverNull map[string]bool

	trustsParameters bool // see [Query.MayFailOnData]
}

// Column is one value of a result.
type Column struct{ Name, Variable string }

// Pipeline is a line of steps. Its input is one row, and each step takes the rows of the one before it.
type Pipeline struct{ Steps []Step }

// Step is one operation on rows.
type Step interface {
	// String describes the step on one line.
	String() string
	// Expressions returns the places of its expressions, so that a rule can replace them.
	Expressions() []*syntax.Expr
	// needs returns what the step demands of its input, given what is demanded of its output.
	needs(later Demand, pass *demandPass) Demand
}

// Subquery is a pipeline that an expression starts each time that it is evaluated.
type Subquery struct {
	Kind SubqueryKind
	Body *Pipeline
	Item string // the variable that a List collects
	// InLoop says that it is evaluated for each item of a list.
	InLoop bool
}

// SubqueryKind is what an expression makes of a subquery's rows.
type SubqueryKind uint8

// The kinds.
const (
	Exists SubqueryKind = iota
	Count
	List
)

// Type returns the type of the expression.
func (k SubqueryKind) Type() expr.Type {
	return [...]expr.Type{Exists: expr.Bool, Count: expr.Int, List: expr.List}[k]
}

// Declare adds a variable, and returns its unique name.
func (q *Query) Declare(written string, t expr.Type) string {
	name := syntax.UniqueName(written, len(q.Variables))
	q.Variables[name] = expr.Variable{Slot: len(q.Variables), Type: t}
	return name
}

// Checker returns a compiler that finds the types, the constants and the faults of expressions.
// What it compiles must not be run, unless that reads no variable, no loop and no subquery.
func (q *Query) Checker() *expr.Compiler {
	return &expr.Compiler{Variables: q.Variables, NewSlot: func() int { return 0 }, Hook: func(_ *expr.Compiler, e syntax.Expr) (*expr.Expr, error) {
		if planned, ok := e.(*syntax.Planned); ok {
			return expr.New(q.Subqueries[planned.Number].Kind.Type(), nil), nil
		}
		return nil, nil
	}}
}

// Pipelines returns all the pipelines: each before those inside its steps, and those of subqueries last.
func (q *Query) Pipelines() []*Pipeline {
	all := appendPipelines(nil, q.Main)
	for _, s := range q.Subqueries {
		all = appendPipelines(all, s.Body)
	}
	return all
}

func appendPipelines(all []*Pipeline, p *Pipeline) []*Pipeline {
	all = append(all, p)
	for _, step := range p.Steps {
		for _, inner := range Inner(step) {
			all = appendPipelines(all, inner)
		}
	}
	return all
}

// Inner returns the pipelines that a step starts for each row.
func Inner(step Step) []*Pipeline {
	switch step := step.(type) {
	case *Optional:
		return []*Pipeline{step.Body}
	case *Merge:
		return []*Pipeline{step.Match}
	case *Union:
		return step.Parts
	}
	return nil
}

// SubqueriesIn returns the subqueries of some expressions, but not those inside them.
func SubqueriesIn(expressions ...*syntax.Expr) (found []*syntax.Planned) {
	for _, e := range expressions {
		syntax.Inspect(*e, func(n syntax.Node) bool {
			if planned, ok := n.(*syntax.Planned); ok {
				found = append(found, planned)
			}
			return true
		})
	}
	return found
}

// IsRandom reports whether a step, or one inside it, may give different results for equal rows.
func IsRandom(step Step) bool {
	for _, e := range step.Expressions() {
		if expr.UsesOf(*e).Random {
			return true
		}
	}
	for _, inner := range Inner(step) {
		for _, s := range inner.Steps {
			if IsRandom(s) {
				return true
			}
		}
	}
	return false
}

// PlacesOf returns the places of some expressions.
func PlacesOf(expressions []syntax.Expr) []*syntax.Expr {
	places := make([]*syntax.Expr, len(expressions))
	for i := range expressions {
		places[i] = &expressions[i]
	}
	return places
}

// present returns the places that hold an expression.
func present(places ...*syntax.Expr) (found []*syntax.Expr) {
	for _, place := range places {
		if *place != nil {
			found = append(found, place)
		}
	}
	return found
}

// Walk visits the steps of a pipeline in order, each before those of its subqueries and its inner pipelines.
func (q *Query) Walk(p *Pipeline, visit func(Step)) {
	for _, step := range p.Steps {
		visit(step)
		for _, nested := range q.Nested(step) {
			q.Walk(nested, visit)
		}
	}
}

// Nested returns the bodies of a step's subqueries, and its inner pipelines.
func (q *Query) Nested(step Step) (nested []*Pipeline) {
	for _, planned := range SubqueriesIn(step.Expressions()...) {
		nested = append(nested, q.Subqueries[planned.Number].Body)
	}
	return append(nested, Inner(step)...)
}

// Constant returns the value of an expression, if that is known before the query runs.
func (q *Query) Constant(e syntax.Expr) (v schema.Value, ok bool) {
	if compiled, err := q.Checker().Compile(e); err == nil {
		return compiled.Constant()
	}
	return v, false
}

// Reads reports whether e reads any of some variables.
func Reads(e syntax.Expr, variables ...string) bool {
	return slices.ContainsFunc(expr.UsesOf(e).Variables, func(v string) bool { return slices.Contains(variables, v) })
}
