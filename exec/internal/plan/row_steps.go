package plan

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// The steps that take one row at a time, and match no pattern.

// Filter keeps the rows for which all its conditions are true.
type Filter struct{ Conditions []syntax.Expr }

func (f *Filter) String() string { return "filter " + Conjunction(f.Conditions) }

// Expressions implements [Step].
func (f *Filter) Expressions() []*syntax.Expr { return PlacesOf(f.Conditions) }

func (f *Filter) needs(later Demand, _ *demandPass) Demand { return later.filtered() }

// Project computes new variables. With none, it marks the place of a WITH.
type Project struct{ Assignments []Assignment }

// Assignment gives a variable the value of an expression.
type Assignment struct {
	Variable string
	Value    syntax.Expr
}

func variablesOf(assignments []Assignment) []string {
	variables := make([]string, len(assignments))
	for i, a := range assignments {
		variables[i] = a.Variable
	}
	return variables
}

func valuesOf(assignments []Assignment) []syntax.Expr {
	values := make([]syntax.Expr, len(assignments))
	for i, a := range assignments {
		values[i] = a.Value
	}
	return values
}

func placesOfValues(assignments []Assignment) []*syntax.Expr {
	places := make([]*syntax.Expr, len(assignments))
	for i := range assignments {
		places[i] = &assignments[i].Value
	}
	return places
}

func (p *Project) String() string {
	if len(p.Assignments) == 0 {
		return "pass the rows on"
	}
	return "compute " + Text(valuesOf(p.Assignments)...)
}

// Expressions implements [Step].
func (p *Project) Expressions() []*syntax.Expr { return placesOfValues(p.Assignments) }

// Defines returns the new variables.
func (p *Project) Defines() []string { return variablesOf(p.Assignments) }

func (p *Project) needs(later Demand, _ *demandPass) Demand {
	defined := p.Defines()
	return later.orderedBy(func(key syntax.Expr) (syntax.Expr, bool) {
		if i := slices.Index(defined, syntax.NameOf(key)); i >= 0 {
			value := p.Assignments[i].Value
			uses := expr.UsesOf(value)
			return value, !uses.Random && !uses.Patterns
		}
		return notReading(defined)(key)
	})
}

// Unwind makes a row of each item of a list. Null has no items, and any other value is its own.
type Unwind struct {
	List     syntax.Expr
	Variable string
}

func (u *Unwind) String() string { return "unwind " + Text(u.List) + " as " + Name(u.Variable) }

// Expressions implements [Step].
func (u *Unwind) Expressions() []*syntax.Expr { return []*syntax.Expr{&u.List} }

func (u *Unwind) needs(later Demand, _ *demandPass) Demand {
	return later.filtered().orderedBy(notReading([]string{u.Variable}))
}

// Repeat hands on a row as many times as it occurs, for a step that may treat equal rows differently.
type Repeat struct{ noExpressions }

func (*Repeat) String() string { return "take repeated rows one by one" }

func (*Repeat) needs(later Demand, _ *demandPass) Demand {
	later.Repeats = true
	return later
}

// noExpressions is part of a step that has none.
type noExpressions struct{}

// Expressions implements [Step].
func (noExpressions) Expressions() []*syntax.Expr { return nil }
