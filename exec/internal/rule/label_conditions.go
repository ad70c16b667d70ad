package rule

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// WHERE n:Label becomes a label of the node, by which sizes, indexes and views are found.
var _ = register("label_conditions", specialising, each(func(_ *plan.Query, m *plan.Match) {
	m.Where = slices.DeleteFunc(m.Where, func(condition syntax.Expr) bool {
		test, ok := condition.(*syntax.HasLabels)
		if !ok {
			return false
		}
		u := m.NodeOf(syntax.NameOf(test.Subject))
		if u >= 0 {
			m.Nodes[u].AddLabels(test.Labels)
		}
		return u >= 0
	})
}))
