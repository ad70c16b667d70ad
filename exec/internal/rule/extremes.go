package rule

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// min and max of a property need only the first match in that order, which an ordered index has at one of its ends.
var _ = register("extremes", limiting, eachStep(func(_ *plan.Query, done []plan.Step, step plan.Step) []plan.Step {
	aggregate, isAggregate := step.(*plan.Aggregate)
	m, ok := fromEnd[*plan.Match](done, 1)
	if isAggregate && ok {
		m.Extremes = extremesOf(aggregate, m.Defines())
	}
	return append(done, step)
}))

// extremesOf returns the order for each total, if all are extremes of what a pattern defines and there are no keys.
func extremesOf(a *plan.Aggregate, defined []string) (orders []syntax.SortKey) {
	if len(a.Keys) > 0 {
		return nil
	}
	for _, total := range a.Totals {
		call, _ := total.Value.(*syntax.Call)
		if call.Name != "min" && call.Name != "max" {
			return nil
		}
		property, ok := call.Args[0].(*syntax.Property)
		if !ok || !slices.Contains(defined, syntax.NameOf(property.Subject)) {
			return nil
		}
		orders = append(orders, syntax.SortKey{Expr: property, Descending: call.Name == "max"})
	}
	return orders
}
