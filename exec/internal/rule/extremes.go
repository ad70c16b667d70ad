package rule

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// min and max of a property need only the first match in that order, which an ordered index has at one of its ends.
var _ = register("extremes", limiting, eachStep(func(_ *plan.Query, done []plan.Step, step plan.Step) []plan.Step {
	aggregate, ok := step.(*plan.Aggregate)
	if !ok {
		return append(done, step)
	}
	before := withoutProjections(done)
	m, isOptional := lastPattern(before)
	if m == nil || slices.ContainsFunc(done[len(before):], plan.IsRandom) {
		return append(done, step)
	}
	if m.Extremes = extremesOf(aggregate, m.Defines()); m.Extremes != nil {
		m.GroupedBy = slices.DeleteFunc(m.Defines(), func(v string) bool { return !slices.Contains(aggregate.Keys, v) && !isReadBy(done[len(before):], v) })
		m.NeedsAnyRow = len(aggregate.Keys) > 0 && !isOptional
	}
	return append(done, step)
}))

// lastPattern returns the pattern of the MATCH or OPTIONAL MATCH that ends some steps, or nil.
func lastPattern(steps []plan.Step) (m *plan.Match, isOptional bool) {
	optional, isOptional := fromEnd[*plan.Optional](steps, 1)
	if isOptional {
		steps = optional.Body.Steps
	}
	m, _ = fromEnd[*plan.Match](steps, 1)
	return m, isOptional
}

func isReadBy(steps []plan.Step, variable string) bool {
	return slices.ContainsFunc(steps, func(step plan.Step) bool {
		return slices.ContainsFunc(step.Expressions(), func(e *syntax.Expr) bool { return plan.Reads(*e, variable) })
	})
}

// extremesOf returns the order for each total, if all are extremes of what a pattern defines.
func extremesOf(a *plan.Aggregate, defined []string) (orders []syntax.SortKey) {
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
