package rule

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// A join that knows that two nodes must differ can count matches and take off the few that do not, where a condition would have to see them all.
var _ = register("different_nodes", specialising, each(func(q *plan.Query, m *plan.Match) {
	m.Where = slices.DeleteFunc(m.Where, func(condition syntax.Expr) bool {
		left, op, right := syntax.SidesOf(q.NormalForm(condition))
		u, v := m.NodeOf(syntax.NameOf(left)), m.NodeOf(syntax.NameOf(right))
		differ := op == schema.OpNotEqual && u >= 0 && v >= 0 && u != v
		if differ {
			m.Different = append(m.Different, plan.Difference{Left: u, Right: v, Condition: condition})
		}
		return differ
	})
}))
