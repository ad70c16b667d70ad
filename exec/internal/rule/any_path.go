package rule

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// Under LIMIT 1, a path that no condition reads is only shown. The one that a breadth-first search finds will do, and trails need not be enumerated.
var _ = register("any_path", limiting, eachStep(func(_ *plan.Query, done []plan.Step, step plan.Step) []plan.Step {
	if limit, ok := step.(*plan.Limit); ok && limit.IsOne() {
		m, ok := fromEnd[*plan.Match](withoutProjections(done), 1)
		for i := 0; ok && i < len(m.Segments); i++ {
			s := &m.Segments[i]
			s.AnyPath = !s.IsSearch() && !slices.ContainsFunc(m.Expressions(), func(e *syntax.Expr) bool { return plan.Reads(*e, m.PathsThrough(s)...) })
		}
	}
	return append(done, step)
}))
