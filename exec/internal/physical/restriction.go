package physical

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/schema"
)

// Restriction is a test of one property that an index can apply.
type Restriction struct {
	Kind    RestrictionKind
	Op      ordered.Op  // of a Compare
	Operand syntax.Expr // nil for a test for null
	// Implied says that it only follows from a condition, and only if its operand is a value that can be ordered.
	Implied bool

	property string
	// condition is the position of the condition that it stands for, or -1 if that says more.
	condition int
	mostItems func() uint64 // of an In
}

// RestrictionKind is the form of a [Restriction].
type RestrictionKind uint8

// The kinds.
const (
	Equal RestrictionKind = iota
	In
	Compare
)

// The names of what identifies an element without being a property. No property can have them.
var (
	itself = syntax.UniqueName("", 0)
	itsID  = syntax.UniqueName("id", 0)
)

// propertyIn recognises a property of a variable.
func propertyIn(e syntax.Expr) (variable, property string) {
	switch e := e.(type) {
	case *syntax.Property:
		return syntax.NameOf(e.Subject), e.Name
	case *syntax.Variable:
		return e.Name, itself
	}
	if node := syntax.NameOf(syntax.ArgumentOf(e, "elementId")); node != "" {
		return node, schema.KeyProperty
	}
	return syntax.NameOf(syntax.ArgumentOf(e, "id")), itsID
}

// isPropertyOf returns the property of a variable that e reads, if that is all that it does.
func (pt *pattern) isPropertyOf(e syntax.Expr, variable string) (property string, ok bool) {
	subject, property := propertyIn(e)
	_, isCall := e.(*syntax.Call)
	return property, subject == variable && (!isCall || pt.parts[variable].kind == nodePart)
}

// restrictionsOn returns what the conditions that are still to be applied ask of a variable, as far as the row tells.
func (pt *pattern) restrictionsOn(s *partial, variable string) (found []Restriction) {
	for i, c := range pt.conditions {
		if s.applied[i] || !slices.Contains(c.uses.Variables, variable) {
			continue
		}
		for _, r := range pt.restrictionsIn(s, variable, c.clauses) {
			if len(c.clauses) == 1 && !r.Implied {
				r.condition = i
			}
			found = append(found, r)
		}
	}
	return found
}

// restrictionsIn returns those that follow from some conditions in normal form, which all hold.
func (pt *pattern) restrictionsIn(s *partial, variable string, clauses []syntax.Expr) (found []Restriction) {
	for _, clause := range clauses {
		r, ok := pt.restrictionIn(s, variable, clause)
		if !ok {
			r, ok = pt.commonLimit(s, variable, clause)
		}
		if r.condition = -1; ok {
			found = append(found, r)
		}
	}
	return found
}

var comparisons = map[schema.Op]ordered.Op{
	schema.OpLess: ordered.Less, schema.OpLessOrEqual: ordered.LessOrEqual, schema.OpGreater: ordered.Greater,
	schema.OpGreaterOrEqual: ordered.GreaterOrEqual, schema.OpIsNotNull: ordered.IsNotNull, schema.OpIsNull: ordered.IsNull,
}

func (pt *pattern) restrictionIn(s *partial, variable string, clause syntax.Expr) (Restriction, bool) {
	isOperand := func(e syntax.Expr) bool {
		return e == nil || !plan.Reads(e, variable) && pt.canEvaluate(s, e) && !expr.UsesOf(e).Patterns
	}
	if prefix, ok := clause.(*syntax.Binary); ok && prefix.Op == syntax.StartsWith {
		property, ok := pt.isPropertyOf(prefix.Left, variable)
		return Restriction{Kind: Compare, Op: ordered.StartsWith, Operand: prefix.Right, property: property}, ok && isOperand(prefix.Right)
	}
	for _, sides := range plan.Orientations(clause) {
		op, compares := comparisons[sides.Op]
		r := Restriction{Kind: Compare, Op: op}
		if left, right := firstItem(sides.Left), firstItem(sides.Right); compares && left != nil && right != nil {
			sides.Left, sides.Right, r.Op, r.Implied = left, right, inclusive(op), true
		}
		property, ok := pt.isPropertyOf(sides.Left, variable)
		if r.property, r.Operand = property, sides.Right; !ok || !isOperand(sides.Right) {
			continue
		}
		switch sides.Op {
		case schema.OpEqual:
			r.Kind = Equal
		case schema.OpIn:
			r.Kind, r.mostItems = In, pt.mostItems(sides.Right)
		}
		return r, compares || r.Kind != Compare
	}
	return Restriction{}, false
}

func firstItem(e syntax.Expr) syntax.Expr {
	if list, ok := e.(*syntax.List); ok && len(list.Items) > 0 {
		return list.Items[0]
	}
	return nil
}

func inclusive(op ordered.Op) ordered.Op {
	switch op {
	case ordered.Less:
		return ordered.LessOrEqual
	case ordered.Greater:
		return ordered.GreaterOrEqual
	}
	return op
}

// commonLimit finds the limit that all the alternatives of an OR share, as in a page by key: x > $x OR x = $x AND y > $y.
func (pt *pattern) commonLimit(s *partial, variable string, clause syntax.Expr) (limit Restriction, ok bool) {
	var alternatives [][]Restriction
	for _, alternative := range plan.OperandsOf(clause, syntax.Or) {
		if alternative == clause {
			return limit, false
		}
		alternatives = append(alternatives, pt.restrictionsIn(s, variable, plan.OperandsOf(alternative, syntax.And)))
	}
	for _, limit = range slices.Concat(alternatives[:2]...) {
		limit.Op, limit.Implied = inclusive(limit.Op), true
		implies := func(r Restriction) bool {
			return r.property == limit.property && (r.Kind == Equal || r.Kind == Compare && inclusive(r.Op) == limit.Op) && isSame(r.Operand, limit.Operand)
		}
		if limit.Kind == Compare && (limit.Op == ordered.LessOrEqual || limit.Op == ordered.GreaterOrEqual) &&
			!slices.ContainsFunc(alternatives, func(own []Restriction) bool { return !slices.ContainsFunc(own, implies) }) {
			return limit, true
		}
	}
	return limit, false
}

func isSame(a, b syntax.Expr) bool {
	return syntax.Print(a) == syntax.Print(b) && slices.Equal(expr.UsesOf(a).Variables, expr.UsesOf(b).Variables) && len(expr.UsesOf(a).Variables) <= 1
}
