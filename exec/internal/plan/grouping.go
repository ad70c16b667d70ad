package plan

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// Distinct keeps the first of the rows that agree in some variables.
type Distinct struct {
	noExpressions
	Keys []string
}

func (*Distinct) String() string { return "drop repeated rows" }

func (d *Distinct) needs(later Demand, pass *demandPass) Demand {
	pass.use(d.Keys...)
	later.Repeats, later.Exact = false, later.Exact && later.Limit.IsOne()
	return later
}

// Aggregate makes one row of all those that agree in their keys, in the order in which the
// groups first came. With no keys it makes one row even of none.
type Aggregate struct {
	Keys   []string
	Totals []Assignment // each value is a call of an aggregate
	// Input is what it demands of its input. With an order, whole groups are done whenever that moves on.
	Input Demand
}

// CountsRepeats reports whether some total depends on how often a row occurs.
func (a *Aggregate) CountsRepeats() bool {
	return slices.ContainsFunc(a.Totals, func(total Assignment) bool {
		call, _ := total.Value.(*syntax.Call)
		return !call.Distinct && call.Name != "min" && call.Name != "max"
	})
}

func (a *Aggregate) String() string {
	if len(a.Keys) == 0 {
		return "aggregate " + Text(valuesOf(a.Totals)...)
	}
	return "group, and aggregate " + Text(valuesOf(a.Totals)...)
}

// Expressions implements [Step].
func (a *Aggregate) Expressions() []*syntax.Expr { return placesOfValues(a.Totals) }

func (a *Aggregate) needs(later Demand, pass *demandPass) Demand {
	pass.use(a.Keys...)
	a.Input = Demand{}
	if len(a.Keys) > 0 && later.Sort != nil && later.Limit != nil && later.Exact {
		a.Input = later.filtered().orderedBy(notReading(variablesOf(a.Totals)))
	}
	a.Input.Repeats = a.CountsRepeats()
	return a.Input
}
