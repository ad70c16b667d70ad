package rule

import "github.com/gstore-db/gstore/exec/internal/plan"

// A WITH or RETURN that only names variables computes nothing. Once patterns have been merged, its place need not be marked.
var _ = register("drop_empty_projections", tidying, eachStep(func(_ *plan.Query, done []plan.Step, step plan.Step) []plan.Step {
	if isEmpty(step) {
		return done
	}
	return append(done, step)
}))

func isEmpty(step plan.Step) bool {
	project, ok := step.(*plan.Project)
	return ok && len(project.Assignments) == 0
}
