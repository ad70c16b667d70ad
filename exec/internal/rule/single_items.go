package rule

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// a.x IN [b.y] is a.x = b.y, which a join can start from at either side.
var _ = register("single_items", specialising, each(func(_ *plan.Query, m *plan.Match) {
	for i, condition := range m.Where {
		item, op, right := syntax.SidesOf(condition)
		if list, ok := right.(*syntax.List); ok && op == schema.OpIn && len(list.Items) == 1 && len(expr.UsesOf(condition).Variables) > 1 {
			m.Where[i] = syntax.Equal(item, list.Items[0])
		}
	}
}))
