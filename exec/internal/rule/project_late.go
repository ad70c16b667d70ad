package rule

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// Only the rows that pass a LIMIT are seen. So the columns that ORDER BY does not read are computed after it, for those alone.
var _ = register("project_late", limiting, eachStep(func(_ *plan.Query, done []plan.Step, step plan.Step) []plan.Step {
	limit, isLimit := step.(*plan.Limit)
	sort, isSorted := fromEnd[*plan.Sort](done, 1)
	early, ok := fromEnd[*plan.Project](done, 2)
	if !isLimit || limit.Count == nil || !isSorted || !ok || plan.IsRandom(early) {
		return append(done, step)
	}
	late := &plan.Project{}
	early.Assignments = slices.DeleteFunc(early.Assignments, func(a plan.Assignment) bool {
		sorted := slices.ContainsFunc(sort.Keys, func(key syntax.SortKey) bool { return plan.Reads(key.Expr, a.Variable) })
		if !sorted {
			late.Assignments = append(late.Assignments, a)
		}
		return !sorted
	})
	return append(done[:len(done)-2], slices.DeleteFunc([]plan.Step{early, sort, limit, late}, isEmpty)...)
}))
