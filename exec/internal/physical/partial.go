package physical

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// partial is a plan for some of a pattern. A move makes a new one, and leaves the old as it is.
type partial struct {
	steps []chosenStep
	facts

	// bound has the nodes that are in the row, and tested those of them that are known to exist and have their labels.
	bound, tested schema.NodeSet
	// boundBy has, for each link, the number from 1 of the step that binds it.
	boundBy []int
	applied []bool // by condition
	// relaxed has the segments for which it is only known that their ends are connected.
	relaxed   []int
	pathsMade bool
	mayFail   bool

	// cost is in units of reading one entry of a list, which is about a nanosecond. A limit cannot save the sunk part.
	cost, sunk float64
	// joinsInOrder is the part of the cost that joins take of rows that come in order.
	joinsInOrder float64
	boundKind    boundKind
	// lazy, if set, is where to tell the lazyAt-th step, which reads no more than is taken from it, of the limit that bounds it.
	lazy         **Window
	lazyAt       int
	withoutLimit boundKind
	// stored says that a stored figure or a limit takes the place of reading, whatever the data is like.
	stored, needsBound bool

	total float64 // once it is whole
}

type chosenStep struct {
	node *Node
	out  facts
	// complete, if set, gives the node its inner pipelines, once it is in the plan for good.
	complete func()
}

// boundKind is how good a bound is.
type boundKind uint8

const (
	noBound boundKind = iota
	// boundByList holds if earlier steps bound the length of a list, which only the whole plan tells.
	boundByList
	boundNow
	boundAlways
)

func boundKindOf(bound *index.Bound) boundKind {
	switch {
	case bound == nil:
		return noBound
	case bound.Measured:
		return boundNow
	}
	return boundAlways
}

// The costs of handing on a row, of reading a record, of starting a join, and of running a subquery.
const rowCost, recordCost, joinStartCost, subqueryCost = 20, 40, 100, 500

func (pt *pattern) begin(in facts) *partial {
	s := &partial{facts: in, boundBy: make([]int, len(pt.links)), applied: make([]bool, len(pt.conditions)), boundKind: boundAlways}
	for u, n := range pt.Nodes {
		if !n.Given {
			continue
		}
		// A step that follows an edge from a node notices by itself if that is null or deleted.
		isEnd := slices.ContainsFunc(pt.links, func(e *plan.Edge) bool { return e.Ends().Has(u) })
		isRead := slices.ContainsFunc(pt.conditions, func(c condition) bool { return c.nodes.Has(u) })
		if s.bound = s.bound.With(u); isEnd && !isRead && len(n.Labels) == len(n.Known) {
			s.tested = s.tested.With(u)
		}
	}
	return s
}

func (s *partial) clone() *partial {
	c := *s
	c.steps, c.boundBy, c.applied, c.relaxed = slices.Clip(s.steps), slices.Clone(s.boundBy), slices.Clone(s.applied), slices.Clip(s.relaxed)
	return &c
}

// add appends a step that costs so much for each row of its input, and makes so many of each.
func (s *partial) add(step Step, cost, rows float64) *Node {
	n := &Node{Step: step}
	s.cost += s.rows * (cost + rowCost*rows)
	s.rows = min(s.rows*rows, mostRows)
	s.steps = append(s.steps, chosenStep{node: n, out: s.facts})
	return n
}

// multiply is add for a step that may make several rows of one.
func (s *partial) multiply(step Step, cost, rows float64) *Node {
	s.single, s.first = false, false
	return s.add(step, cost, rows)
}

// bindLink notes that the last step has bound a link and its ends.
func (pt *pattern) bindLink(s *partial, link int) {
	s.boundBy[link], s.bound = len(s.steps), s.bound|pt.links[link].Ends()
}

// boundByLimit notes that the last step is bounded if each of its rows reaches a limit, and what holds of it otherwise.
func (s *partial) boundByLimit(limit **Window, otherwise boundKind) {
	s.forgoLimit()
	s.lazy, s.lazyAt, s.withoutLimit = limit, len(s.steps), otherwise
}

func (s *partial) forgoLimit() {
	if s.lazy != nil {
		s.lazy, s.boundKind = nil, min(s.boundKind, s.withoutLimit)
	}
}

// has reports whether a variable is in the row.
func (pt *pattern) has(s *partial, variable string) bool {
	switch p, own := pt.parts[variable]; {
	case !own:
		return true
	case p.kind == nodePart:
		return s.bound.Has(p.index)
	case p.kind == linkPart:
		return s.boundBy[p.index] > 0
	}
	return s.pathsMade
}

// canEvaluate reports whether all the variables that an expression reads, other than some, are in the row.
func (pt *pattern) canEvaluate(s *partial, e syntax.Expr, except ...string) bool {
	return !slices.ContainsFunc(expr.UsesOf(e).Variables, func(v string) bool { return !pt.has(s, v) && !slices.Contains(except, v) })
}

// isRead reports whether what is still to come reads a variable: later steps, conditions, the tests of segments, or a path that one of those reads.
func (pt *pattern) isRead(s *partial, variable string) bool {
	if pt.demand.Reads(variable) {
		return true
	}
	for i, c := range pt.conditions {
		if !s.applied[i] && slices.Contains(c.uses.Variables, variable) {
			return true
		}
	}
	for i := range pt.Segments {
		if s.boundBy[len(pt.Edges)+i] == 0 && slices.ContainsFunc(pt.Segments[i].Expressions(), func(e *syntax.Expr) bool { return plan.Reads(*e, variable) }) {
			return true
		}
	}
	return slices.ContainsFunc(pt.Paths, func(p plan.Path) bool {
		return (p.Start == variable || slices.Contains(p.Parts, variable)) && pt.isRead(s, p.Variable)
	})
}

// needsNode is isRead for a node that the last step has bound, together with some others.
func (pt *pattern) needsNode(s *partial, u int, together schema.NodeSet) bool {
	for link, e := range pt.links {
		if s.boundBy[link] == 0 && e.Ends().Has(u) {
			return true
		}
	}
	return pt.isRead(s, pt.Nodes[u].Variable) || pt.Mode == schema.Isomorphic && together != pt.allNodes()
}

// needsLink is isRead for a link that the last step has bound.
func (pt *pattern) needsLink(s *partial, link int) bool {
	return pt.isRead(s, pt.links[link].Variable) || pt.hasRival(link, func(other int) bool { return s.boundBy[other] != s.boundBy[link] })
}

// check applies all that can be tested by now, except on some nodes, which the next step will test.
func (pt *pattern) check(s *partial, except schema.NodeSet) *partial {
	var tests []syntax.Expr
	cost, share := 0.0, 1.0
	for u := range (s.bound &^ s.tested &^ except).All() {
		switch n := &pt.Nodes[u]; {
		case s.tested.Has(u):
		case n.Given:
			s = pt.join(s, only(u), joinOptions{checksOnly: true})
		case len(n.Labels) > 0:
			tests = append(tests, &syntax.HasLabels{Pos: pt.At, Subject: &syntax.Variable{Name: n.Variable}, Labels: n.Labels})
			cost, share = cost+recordCost, share*max(filterShare, pt.size(n.Labels)/max(1, pt.size(nil)))
		}
	}
	s = s.clone()
	s.tested |= s.bound &^ except
	for i, c := range pt.conditions {
		if s.applied[i] || c.nodes&^s.tested != 0 || slices.ContainsFunc(c.uses.Variables, func(v string) bool { return !pt.has(s, v) }) {
			continue
		}
		tests, s.applied[i], s.mayFail = append(tests, c.expr), true, s.mayFail || c.mayFail
		if cost, share = cost+recordCost, share*pt.shareOf(&c); c.uses.Patterns {
			cost += subqueryCost
		}
	}
	// Subqueries come last, as they cost the most.
	slices.SortStableFunc(tests, func(a, b syntax.Expr) int { return len(plan.SubqueriesIn(&a)) - len(plan.SubqueriesIn(&b)) })
	if tests != nil {
		s.add(&Check{plan.Filter{Conditions: tests}}, cost, share)
	}
	return s
}

// shareOf guesses how many of the rows a condition keeps.
func (pt *pattern) shareOf(c *condition) float64 {
	const equalShare = 0.02
	left, op, _ := syntax.SidesOf(c.expr)
	if left == nil || op != schema.OpEqual {
		return filterShare
	}
	for _, sides := range plan.Orientations(c.expr) {
		if variable, property := propertyIn(sides.Left); property == schema.KeyProperty && c.nodes != 0 {
			return 1 / max(1, pt.size(pt.Nodes[max(0, pt.NodeOf(variable))].Labels))
		}
	}
	return equalShare
}
