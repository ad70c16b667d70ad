package rule

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// In a pattern a condition can be a look-up, and after it only a test of every match. So the
// conditions of WITH ... WHERE move back to the pattern that binds what they read.
var _ = register("push_filters", pushing, eachStep(func(q *plan.Query, done []plan.Step, step plan.Step) []plan.Step {
	filter, ok := step.(*plan.Filter)
	if !ok || plan.IsRandom(filter) {
		return append(done, step)
	}
	// One that can fail must meet no more rows than before, and stay with the others, which may guard it.
	if with, ok := fromEnd[*plan.Project](done, 1); ok && isEmpty(with) {
		m, ok := fromEnd[*plan.Match](done, 2)
		if ok && !slices.ContainsFunc(filter.Conditions, func(c syntax.Expr) bool { return readsSearch(m, c) }) {
			m.Where = append(m.Where, filter.Conditions...)
			return done
		}
	}
	filter.Conditions = slices.DeleteFunc(filter.Conditions, func(c syntax.Expr) bool { return !q.MayFail(c) && push(q, done, c) })
	if len(filter.Conditions) == 0 {
		return done
	}
	return append(done, filter)
}))

// push adds a condition to the last pattern among some steps that it depends on, if it can pass those after that.
func push(q *plan.Query, steps []plan.Step, condition syntax.Expr) bool {
	const farthest = 16
	for _, step := range slices.Backward(steps[max(0, len(steps)-farthest):]) {
		if m, ok := step.(*plan.Match); ok && plan.Reads(condition, m.Defines()...) {
			if readsSearch(m, condition) {
				return false
			}
			m.Where = append(m.Where, condition)
			return true
		}
		if condition = before(q, step, condition); condition == nil {
			return false
		}
	}
	return false
}

// before returns a condition on the output of a step as one on its input, or nil if there is none.
func before(q *plan.Query, step plan.Step, condition syntax.Expr) syntax.Expr {
	passes := false
	switch step := step.(type) {
	case *plan.Match, *plan.Filter, *plan.Sort:
		passes = true
	case *plan.Optional:
		passes = !plan.Reads(condition, step.Defines...)
	case *plan.Unwind:
		passes = !plan.Reads(condition, step.Variable)
	case *plan.Distinct:
		passes = readsOnlyElements(q, condition, step.Keys)
	case *plan.Aggregate:
		passes = readsOnlyElements(q, condition, step.Keys)
	case *plan.Project:
		return inlined(q, condition, step)
	}
	if !passes {
		return nil
	}
	return condition
}

// readsOnlyElements reports whether a condition reads only nodes and edges among some keys. Other values
// can be told apart although they make one group, as 1 and 1.0 do.
func readsOnlyElements(q *plan.Query, condition syntax.Expr, keys []string) bool {
	variables := expr.UsesOf(condition).Variables
	return len(variables) > 0 && !slices.ContainsFunc(variables, func(v string) bool {
		return !slices.Contains(keys, v) || q.Variables[v].Type&^(expr.Node|expr.Edge) != 0
	})
}

// inlined returns a condition with plain properties in the place of the variables that name them, or nil if it reads others of a projection.
func inlined(q *plan.Query, condition syntax.Expr, project *plan.Project) syntax.Expr {
	defined := project.Defines()
	condition = syntax.Rewrite(condition, func(e syntax.Expr) syntax.Expr {
		if i := slices.Index(defined, syntax.NameOf(e)); i >= 0 {
			if property, ok := project.Assignments[i].Value.(*syntax.Property); ok && !q.ValueMayFail(property) {
				return property
			}
		}
		return e
	})
	if plan.Reads(condition, defined...) {
		return nil
	}
	return condition
}

// readsSearch reports whether a condition reads a shortest path. In the pattern it would choose that path, and not test it.
func readsSearch(m *plan.Match, condition syntax.Expr) bool {
	return slices.ContainsFunc(m.Segments, func(s plan.Segment) bool { return s.IsSearch() && plan.Reads(condition, m.PathsThrough(&s)...) })
}
