package rule

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// The size of a pattern comprehension is the number of its matches, which can be counted without making the list.
var _ = register("count_patterns", specialising, each(func(q *plan.Query, step plan.Step) {
	for _, place := range step.Expressions() {
		if len(plan.SubqueriesIn(place)) == 0 {
			continue
		}
		*place = syntax.Rewrite(*place, func(e syntax.Expr) syntax.Expr {
			planned, ok := syntax.ArgumentOf(e, "size").(*syntax.Planned)
			if !ok || q.Subqueries[planned.Number].Kind != plan.List {
				return e
			}
			s := q.Subqueries[planned.Number]
			s.Kind, s.Item, s.Body.Steps = plan.Count, "", withoutProjections(s.Body.Steps)
			return &syntax.Planned{Pos: planned.Pos, Written: e, Number: planned.Number, Imports: planned.Imports}
		})
	}
}))
