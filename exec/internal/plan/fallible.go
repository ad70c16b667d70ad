package plan

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// MayFail reports whether evaluating a condition could give an error, as a division or a wrong type does.
// It answers false only for the plain forms that it knows.
func (q *Query) MayFail(condition syntax.Expr) bool {
	return !q.isTruth(condition) || q.ValueMayFail(condition)
}

// MayFailOnData is [Query.MayFail] for a statement that is given a list wherever IN takes a parameter.
func (q *Query) MayFailOnData(condition syntax.Expr) bool {
	trusting := *q
	trusting.trustsParameters = true
	return trusting.MayFail(condition)
}

// ValueMayFail is [Query.MayFail] for an expression that need not give a truth value.
func (q *Query) ValueMayFail(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.Literal, *syntax.Parameter, *syntax.Variable:
		return false
	case *syntax.Property:
		return !q.isVariableOf(e.Subject, expr.Node|expr.Edge|expr.Map)
	case *syntax.HasLabels:
		return !q.isVariableOf(e.Subject, expr.Node|expr.Edge)
	case *syntax.IsNull:
		return q.ValueMayFail(e.Operand)
	case *syntax.Comparison:
		return slices.ContainsFunc(e.Operands, q.ValueMayFail)
	case *syntax.List:
		return slices.ContainsFunc(e.Items, q.ValueMayFail)
	case *syntax.Logical:
		return slices.ContainsFunc(e.Operands, q.MayFail)
	case *syntax.Unary:
		return e.Op != syntax.Not || q.MayFail(e.Operand)
	case *syntax.Binary:
		_, isList := e.Right.(*syntax.List)
		if _, isParameter := e.Right.(*syntax.Parameter); isParameter && q.trustsParameters {
			isList = true
		}
		return e.Op == syntax.MatchesRegexp || e.Op == syntax.In && !isList && !q.isVariableOf(e.Right, expr.List) ||
			q.ValueMayFail(e.Left) || q.ValueMayFail(e.Right)
	case *syntax.Call:
		return !q.isVariableOf(syntax.ArgumentOf(e, "id"), expr.Node) && !q.isVariableOf(syntax.ArgumentOf(e, "elementId"), expr.Node)
	case *syntax.Planned:
		return slices.ContainsFunc(q.Subqueries[e.Number].Body.Steps, q.stepMayFail)
	}
	return true
}

func (q *Query) stepMayFail(step Step) bool {
	switch step := step.(type) {
	case *Limit:
		return false
	case *Match:
		return slices.ContainsFunc(step.Expressions(), func(e *syntax.Expr) bool { return q.MayFail(*e) }) ||
			slices.ContainsFunc(step.Nodes, func(n Node) bool { return q.Variables[n.Variable].Type&^expr.Node != 0 })
	}
	return true
}

func (q *Query) isVariableOf(e syntax.Expr, t expr.Type) bool {
	v, ok := q.Variables[syntax.NameOf(e)]
	return ok && v.Type&^t == 0
}

// isTruth reports whether e gives a boolean or null by its form.
func (q *Query) isTruth(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.Comparison, *syntax.IsNull, *syntax.Binary, *syntax.Logical, *syntax.HasLabels, *syntax.Quantifier:
		return true
	case *syntax.Unary:
		return e.Op == syntax.Not
	case *syntax.Planned:
		return q.Subqueries[e.Number].Kind == Exists
	case *syntax.Literal:
		return expr.TypeOf(e.Value)&^expr.Bool == 0
	}
	return false
}
