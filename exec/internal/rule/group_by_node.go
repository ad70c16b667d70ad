package rule

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// A node, or its key, decides all its properties. To group by those too would read them for each row, and not once for each group.
var _ = register("group_by_node", specialising, eachStep(func(q *plan.Query, done []plan.Step, step plan.Step) []plan.Step {
	grouping, isGrouping := step.(*plan.Aggregate)
	early, ok := fromEnd[*plan.Project](done, 1)
	if !isGrouping || !ok {
		return append(done, step)
	}
	// nodeOf returns the node of which a key, that nothing else reads, is a property.
	nodeOf := func(a plan.Assignment) (node, property string) {
		p, isProperty := a.Value.(*syntax.Property)
		reads := func(other plan.Assignment) bool { return plan.Reads(other.Value, a.Variable) }
		if !isProperty || q.Variables[syntax.NameOf(p.Subject)].Type != expr.Node || !slices.Contains(grouping.Keys, a.Variable) ||
			slices.ContainsFunc(grouping.Totals, reads) || slices.ContainsFunc(early.Assignments, reads) {
			return "", ""
		}
		return syntax.NameOf(p.Subject), p.Name
	}
	const mostKeys = 64 // the tests above are quadratic
	if len(early.Assignments)+len(grouping.Totals) > mostKeys {
		return append(done, step)
	}
	for _, a := range early.Assignments {
		if node, property := nodeOf(a); property == schema.KeyProperty && !slices.Contains(grouping.Keys, node) {
			grouping.Keys = append(grouping.Keys, node)
		}
	}
	late := &plan.Project{}
	for _, a := range early.Assignments {
		if node, _ := nodeOf(a); slices.Contains(grouping.Keys, node) {
			late.Assignments = append(late.Assignments, a)
		}
	}
	moved := late.Defines()
	early.Assignments = slices.DeleteFunc(early.Assignments, func(a plan.Assignment) bool { return slices.Contains(moved, a.Variable) })
	grouping.Keys = slices.DeleteFunc(grouping.Keys, func(key string) bool { return slices.Contains(moved, key) })
	return append(done[:len(done)-1], slices.DeleteFunc([]plan.Step{early, grouping, late}, isEmpty)...)
}))
