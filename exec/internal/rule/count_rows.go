package rule

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// count(n) asks only whether n is null, and what nothing reads need not be enumerated. If n cannot be null
// that is count(*). If it comes from the OPTIONAL MATCH just before, it is the count of a mark that a match leaves.
var _ = register("count_rows", specialising, eachStep(func(q *plan.Query, done []plan.Step, step plan.Step) []plan.Step {
	aggregate, ok := step.(*plan.Aggregate)
	for i := 0; ok && i < len(aggregate.Totals); i++ {
		total := &aggregate.Totals[i]
		variable, at := syntax.NameOf(syntax.ArgumentOf(total.Value, "count")), total.Value.Position()
		if q.NeverNull[variable] {
			total.Value = &syntax.Call{Pos: at, Name: "count", Star: true}
		} else if optional := definedBy(done, variable); optional != nil {
			mark := plan.Assignment{Variable: q.Declare(syntax.WrittenName(variable), expr.Bool), Value: &syntax.Literal{Value: schema.BoolValue(true)}}
			optional.Body.Steps = append(optional.Body.Steps, &plan.Project{Assignments: []plan.Assignment{mark}})
			optional.Defines = append(optional.Defines, mark.Variable)
			total.Value = &syntax.Call{Pos: at, Name: "count", Args: []syntax.Expr{&syntax.Variable{Pos: at, Name: mark.Variable}}}
		}
	}
	return append(done, step)
}))

// definedBy returns the OPTIONAL MATCH that defines a variable, if only projections follow it.
func definedBy(steps []plan.Step, variable string) *plan.Optional {
	optional, ok := fromEnd[*plan.Optional](withoutProjections(steps), 1)
	if !ok || !slices.Contains(optional.Defines, variable) {
		return nil
	}
	return optional
}
