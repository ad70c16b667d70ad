package rule

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// One pattern is planned as a whole, from its cheapest part. So a MATCH joins the one before it, and
// how a query is cut into clauses does not change its cost. Edges keep the number of their clause, as
// only those of one clause must differ.
var _ = register("merge_matches", merging, eachStep(func(_ *plan.Query, done []plan.Step, step plan.Step) []plan.Step {
	before := done
	for len(before) > 0 && isEmpty(before[len(before)-1]) {
		before = before[:len(before)-1]
	}
	first, ok := fromEnd[*plan.Match](before, 1)
	second, isMatch := step.(*plan.Match)
	if !ok || !isMatch || !canMerge(first, second) {
		return append(done, step)
	}
	if looksUpByFirst(first, second) {
		first.Stages = append(first.Stages, schema.FirstNodes(len(first.Nodes)))
	}
	mergeInto(first, second)
	return before
}))

// mostMerged keeps the parts of a pattern that is made of many clauses few enough to plan.
const mostMerged = 64

func canMerge(first, second *plan.Match) bool {
	isPlain := func(m *plan.Match) bool { return m.Mode == schema.Plain && !m.HasSearch() }
	nodes := len(first.Nodes)
	for _, n := range second.Nodes {
		if first.NodeOf(n.Variable) < 0 {
			nodes++
		}
	}
	edges := len(first.Edges) + len(first.Segments) + len(second.Edges) + len(second.Segments)
	return isPlain(first) && isPlain(second) && nodes <= schema.MaxPatternNodes && edges <= mostMerged
}

// looksUpByFirst reports whether the second pattern touches the first, and compares its own elements with
// the first's. That can be a look-up, and so be bounded, but only if the first is matched by itself.
func looksUpByFirst(first, second *plan.Match) bool {
	return slices.ContainsFunc(second.Nodes, func(n plan.Node) bool { return first.NodeOf(n.Variable) >= 0 }) &&
		slices.ContainsFunc(second.Where, func(condition syntax.Expr) bool {
			_, op, right := syntax.SidesOf(condition)
			return right != nil && op != schema.OpNotEqual && plan.Reads(condition, first.Defines()...) && plan.Reads(condition, second.Defines()...)
		})
}

func mergeInto(first, second *plan.Match) {
	position := make([]int, len(second.Nodes))
	for u, n := range second.Nodes {
		if position[u] = first.NodeOf(n.Variable); position[u] < 0 {
			position[u], first.Nodes = len(first.Nodes), append(first.Nodes, n)
		} else {
			first.Nodes[position[u]].AddLabels(n.Labels)
		}
	}
	clause := 0
	for _, e := range first.Edges {
		clause = max(clause, e.Clause+1)
	}
	for i := range first.Segments {
		clause = max(clause, first.Segments[i].Clause+1)
	}
	moved := func(e plan.Edge) plan.Edge {
		e.Left, e.Right, e.Clause = position[e.Left], position[e.Right], clause
		return e
	}
	for _, e := range second.Edges {
		first.Edges = append(first.Edges, moved(e))
	}
	for _, s := range second.Segments {
		s.Edge = moved(s.Edge)
		first.Segments = append(first.Segments, s)
	}
	first.Paths, first.Where = append(first.Paths, second.Paths...), append(first.Where, second.Where...)
}
