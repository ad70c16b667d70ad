package rule

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// Equal rows travel as one row with a count, but each must draw its own random values. So they are
// taken one by one before such a step, and a pattern hands its random conditions to a filter after it.
var _ = register("repeat_for_random", isolating, eachStep(func(_ *plan.Query, done []plan.Step, step plan.Step) []plan.Step {
	_, isLimit := step.(*plan.Limit)
	if isLimit || !plan.IsRandom(step) {
		return append(done, step)
	}
	m, isMatch := step.(*plan.Match)
	if !isMatch {
		return append(done, &plan.Repeat{}, step)
	}
	filter := &plan.Filter{}
	m.Where = slices.DeleteFunc(m.Where, func(condition syntax.Expr) bool {
		random := expr.UsesOf(condition).Random
		if random {
			filter.Conditions = append(filter.Conditions, condition)
		}
		return random
	})
	return append(done, m, &plan.Repeat{}, filter)
}))
