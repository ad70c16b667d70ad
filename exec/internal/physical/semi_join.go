package physical

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

const (
	// mostSemiJoins limits the searches that one pattern starts for its conditions, and those for theirs.
	mostSemiJoins = 24
	// mostSemiJoined limits the rows that are expected of one, as it keeps them in memory and a filter keeps none.
	mostSemiJoined = 1 << 18
)

// semiJoins returns the plans that go on from inside an EXISTS. They match its pattern first, and take each distinct
// binding of the nodes that it shares with this one, where a filter would start it for every candidate.
// The condition must not fail on any data, as it may meet nodes that the rest of this pattern would have ruled out.
func (pt *pattern) semiJoins(s *partial) (moves []*partial) {
	for i := range pt.conditions {
		c := &pt.conditions[i]
		free := c.nodes &^ s.bound
		if s.applied[i] || free == 0 || !c.uses.Patterns || len(c.clauses) > 1 || !pt.readsOnlyRowAnd(s, c, free) || pt.Query.MayFailOnData(c.expr) {
			continue
		}
		if move := pt.semiJoin(s, i, free); move != nil {
			moves = append(moves, move)
		}
	}
	return moves
}

func (pt *pattern) readsOnlyRowAnd(s *partial, c *condition, nodes schema.NodeSet) bool {
	return pt.canEvaluate(s, c.expr, pt.variablesOf(nodes)...)
}

func (pt *pattern) variablesOf(nodes schema.NodeSet) (variables []string) {
	for u := range nodes.All() {
		variables = append(variables, pt.Nodes[u].Variable)
	}
	return variables
}

// semiJoin returns s with some nodes bound by the alternatives of one condition, or nil if none of those is a pattern.
func (pt *pattern) semiJoin(s *partial, condition int, free schema.NodeSet) *partial {
	alternatives := plan.OperandsOf(pt.conditions[condition].clauses[0], syntax.Or)
	if len(alternatives) > *pt.semiJoinsLeft || !slices.ContainsFunc(alternatives, func(e syntax.Expr) bool {
		m, _ := pt.splitPattern(e, free)
		return m != nil
	}) {
		return nil
	}
	*pt.semiJoinsLeft -= len(alternatives)
	s = pt.check(s, 0)
	s.applied[condition] = true
	var shared []syntax.Expr
	for i := range pt.conditions {
		if c := &pt.conditions[i]; !s.applied[i] && !c.mayFail && !c.uses.Patterns && pt.readsOnlyRowAnd(s, c, free) {
			shared, s.applied[i] = append(shared, c.expr), true
		}
	}
	demand := plan.Demand{Columns: pt.variablesOf(free)}
	if s.stopsEarly(&pt.demand) {
		demand.Limit = pt.demand.Limit
	}
	found := newBranches(s.facts)
	for _, alternative := range alternatives {
		m, rest := pt.splitPattern(alternative, free)
		if m == nil {
			m = &plan.Match{At: pt.At, Mode: schema.Plain}
		}
		inner := pt.newPattern(pt.freeing(m, free), demand, slices.Concat(rest, shared)...)
		inner.semiJoinsLeft = pt.semiJoinsLeft
		found.add(inner)
	}
	perRow := max(s.rows, 1e-3)
	if found.rows/perRow > mostSemiJoined {
		return nil
	}
	n := s.multiply(&plan.Union{Sources: [][]string{nil}, Purpose: "start from the matches of " + plan.Text(pt.conditions[condition].expr)},
		(found.cost+found.rows*hashCost)/perRow, found.rows/perRow)
	s.steps[len(s.steps)-1].complete = func() {
		parts := found.place()
		if len(parts) > 1 {
			parts = []Pipeline{{{Step: &plan.Union{Sources: make([][]string, len(parts))}, Inner: parts, Rows: found.rows}}}
		}
		n.Inner = []Pipeline{append(parts[0], &Node{Step: &plan.Distinct{Keys: demand.Columns}, Rows: found.rows})}
	}
	s.bound, s.tested, s.boundKind = s.bound|free, s.tested|free, min(s.boundKind, found.boundKind)
	return s
}

// splitPattern returns a pattern that must have a match for a condition to hold, or nil, and the rest of that condition.
func (pt *pattern) splitPattern(condition syntax.Expr, free schema.NodeSet) (*plan.Match, []syntax.Expr) {
	operands := plan.OperandsOf(condition, syntax.And)
	for i, operand := range operands {
		m := pt.demandedPattern(operand)
		if m != nil && m.Mode == schema.Plain && !m.HasSearch() && len(m.Nodes)+free.Len() <= schema.MaxPatternNodes {
			return m, slices.Concat(operands[:i], operands[i+1:])
		}
	}
	return nil, operands
}

// demandedPattern recognises EXISTS { pattern } and COUNT { pattern } > 0.
func (pt *pattern) demandedPattern(condition syntax.Expr) *plan.Match {
	planned, ok := condition.(*syntax.Planned)
	isCount := false
	for _, sides := range plan.Orientations(condition) {
		least, isLiteral := sides.Right.(*syntax.Literal)
		if isLiteral && least.Value.Kind() == schema.KindInt &&
			(sides.Op == schema.OpGreater && least.Value.Int() == 0 || sides.Op == schema.OpGreaterOrEqual && least.Value.Int() == 1) {
			planned, ok = sides.Left.(*syntax.Planned)
			isCount = true
		}
	}
	if !ok || isCount != (pt.Query.Subqueries[planned.Number].Kind == plan.Count) || pt.Query.Subqueries[planned.Number].Kind == plan.List {
		return nil
	}
	steps := slices.DeleteFunc(slices.Clone(pt.Query.Subqueries[planned.Number].Body.Steps), func(step plan.Step) bool {
		limit, isLimit := step.(*plan.Limit)
		return isLimit && limit.IsOne()
	})
	if len(steps) != 1 {
		return nil
	}
	m, _ := steps[0].(*plan.Match)
	return m
}

// freeing returns a copy of an inner pattern that finds some nodes of this one by itself.
func (pt *pattern) freeing(inner *plan.Match, free schema.NodeSet) *plan.Match {
	m := *inner
	m.Nodes, m.AfterWrite = slices.Clone(m.Nodes), pt.AfterWrite
	for u := range free.All() {
		own := plan.Node{Variable: pt.Nodes[u].Variable, Labels: pt.Nodes[u].Labels}
		if v := m.NodeOf(own.Variable); v >= 0 {
			own.AddLabels(m.Nodes[v].Labels)
			m.Nodes[v] = own
		} else {
			m.Nodes = append(m.Nodes, own)
		}
	}
	return &m
}
