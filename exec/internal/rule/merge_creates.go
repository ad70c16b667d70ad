package rule

import "github.com/gstore-db/gstore/exec/internal/plan"

// CREATE reads nothing that another CREATE changes, so a run of them is one step, with no rows waiting in between.
var _ = register("merge_creates", merging, eachStep(func(_ *plan.Query, done []plan.Step, step plan.Step) []plan.Step {
	first, ok := fromEnd[*plan.Create](done, 1)
	second, isCreate := step.(*plan.Create)
	if !ok || !isCreate {
		return append(done, step)
	}
	first.Written, first.Elements = append(first.Written, second.Written...), append(first.Elements, second.Elements...)
	return done
}))
