package rule

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// NOT (a)-[:T]->(b) between two nodes of a pattern is the difference of two sorted lists, where a subquery would be started for every pair.
var _ = register("absent_edges", limiting, each(func(q *plan.Query, m *plan.Match) {
	m.Where = slices.DeleteFunc(m.Where, func(condition syntax.Expr) bool {
		inner := negatedPattern(q, condition)
		if inner == nil || !isBareEdge(inner) {
			return false
		}
		edge := inner.Edges[0]
		edge.Left, edge.Right = m.NodeOf(inner.Nodes[edge.Left].Variable), m.NodeOf(inner.Nodes[edge.Right].Variable)
		if edge.Left < 0 || edge.Right < 0 {
			return false
		}
		m.Absent = append(m.Absent, plan.Absence{Edge: edge, Condition: condition})
		return true
	})
}))

// negatedPattern returns the pattern whose absence is all that a condition tests, or nil.
func negatedPattern(q *plan.Query, condition syntax.Expr) *plan.Match {
	not, ok := q.NormalForm(condition).(*syntax.Unary)
	if !ok {
		return nil
	}
	planned, ok := not.Operand.(*syntax.Planned)
	if !ok || q.Subqueries[planned.Number].Kind != plan.Exists || len(q.Subqueries[planned.Number].Body.Steps) != 1 {
		return nil
	}
	m, _ := q.Subqueries[planned.Number].Body.Steps[0].(*plan.Match)
	return m
}

// isBareEdge reports whether a pattern is one edge between two nodes, with no more than types.
func isBareEdge(m *plan.Match) bool {
	return m.Mode == schema.Plain && len(m.Nodes) == 2 && len(m.Edges) == 1 && m.Edges[0].Left != m.Edges[0].Right &&
		len(m.Segments)+len(m.Expressions())+len(m.Nodes[0].Labels)+len(m.Nodes[1].Labels) == 0
}
