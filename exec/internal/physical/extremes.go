package physical

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// extremes returns the steps that find only the first match in each of the orders that matter, if indexes make that cheaper.
func (p *planner) extremes(m *plan.Match, in facts, rival float64) (_ Pipeline, out facts, ok bool) {
	if len(m.GroupedBy) > 0 {
		return nil, in, false
	}
	firsts := p.firstMatches(m, m.Demand.Columns, in)
	if firsts == nil || firsts.total > rival+skewPenalty {
		return nil, in, false
	}
	union := &Node{Step: unionOfFirsts(firsts), Inner: p.placeFirsts(firsts)}
	out = in.times(float64(len(firsts.patterns)))
	return Pipeline{p.placed(union, in, out)}, out, true
}

// firstMatches plans a pattern in each order of its extremes. It is nil unless indexes have all of those.
func (p *planner) firstMatches(m *plan.Match, columns []string, in facts) *branches {
	if m.Extremes == nil {
		return nil
	}
	firsts := newBranches(in)
	add := func(key syntax.SortKey, more ...syntax.Expr) bool {
		sort := &plan.Sort{Keys: []syntax.SortKey{key}}
		ordered := *m
		ordered.Extremes = nil
		demand := plan.Demand{Columns: columns, Order: sort.Keys, Sort: sort, Limit: plan.FirstRow, Exact: true}
		return firsts.add(p.newPattern(&ordered, demand, more...)).sort == sort
	}
	for _, key := range m.Extremes {
		if !add(key, syntax.Compare(key.Expr, schema.OpIsNotNull, nil)) {
			return nil
		}
	}
	// A group whose values are all null still needs a row.
	if m.NeedsAnyRow && !add(m.Extremes[0]) {
		return nil
	}
	return firsts
}

func unionOfFirsts(firsts *branches) *plan.Union {
	return &plan.Union{Sources: make([][]string, len(firsts.patterns)), Purpose: "take only the matches at the ends of an index"}
}

func (p *planner) placeFirsts(firsts *branches) []Pipeline {
	parts := firsts.place()
	for i := range parts {
		parts[i] = append(parts[i], &Node{Step: p.window(plan.FirstRow), Rows: firsts.start.rows})
	}
	return parts
}

// extremeNeighbours returns the plans that go on toward a last edge, of which only the ends of each node's ordered row matter.
func (pt *pattern) extremeNeighbours(s *partial) (moves []*partial) {
	if len(pt.GroupedBy) == 0 || pt.Extremes == nil || pt.Mode != schema.Plain || len(pt.Paths) > 0 {
		return nil
	}
	for link := range pt.Edges {
		for _, a := range pt.freeEnds(s, link) {
			own := []string{pt.Nodes[a.to].Variable, pt.Edges[link].Variable}
			if a.isLast(pt) && !slices.Contains(pt.GroupedBy, own[0]) && !slices.Contains(pt.GroupedBy, own[1]) &&
				!slices.ContainsFunc(pt.Extremes, func(key syntax.SortKey) bool { return !plan.Reads(key.Expr, own...) }) {
				moves = append(moves, pt.from(s, a, pt.takeExtremes)...)
			}
		}
	}
	return moves
}

func (pt *pattern) takeExtremes(s *partial, a arc) []*partial {
	s = pt.check(s, 0)
	owner, edge := pt.Nodes[a.from], pt.Edges[a.link]
	owner.Given, owner.Known = true, owner.Labels
	edge.Left, edge.Right, edge.Direction = 0, 1, a.direction
	tail := &plan.Match{
		At: pt.At, Mode: pt.Mode, Nodes: []plan.Node{owner, pt.Nodes[a.to]}, Edges: []plan.Edge{edge},
		AfterWrite: pt.AfterWrite, Extremes: pt.Extremes, NeedsAnyRow: true,
	}
	own := tail.Defines()
	for i, c := range pt.conditions {
		if s.applied[i] || !plan.Reads(c.expr, own...) {
			continue
		}
		if c.mayFail || !pt.canEvaluate(s, c.expr, own...) {
			return nil
		}
		tail.Where, s.applied[i] = append(tail.Where, c.expr), true
	}
	firsts := pt.firstMatches(tail, slices.DeleteFunc(own, func(v string) bool { return !pt.demand.Reads(v) }), s.facts)
	if firsts == nil {
		return nil
	}
	parts := float64(len(firsts.patterns))
	n := s.multiply(unionOfFirsts(firsts), parts*(cursorCost+entryCost), parts)
	s.steps[len(s.steps)-1].complete = func() { n.Inner = pt.placeFirsts(firsts) }
	pt.bindLink(s, a.link)
	s.tested, s.boundKind, s.stored = s.tested.With(a.to), min(s.boundKind, firsts.boundKind), true
	return []*partial{s}
}
