package physical

import (
	"fmt"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// Join extends each row by the matches of a pattern of fixed length, which its matcher reads
// from the graph, from views or by a fetch plan.
type Join struct {
	At           syntax.Pos
	Query        access.Query
	Matcher      *access.Matcher
	Nodes, Edges []string // the variable of each element
	Operands     []Operand
	Tests        []NodeTest
	// Participants, if set, makes it give the rows of RETURN MATCHES.
	Participants        *plan.Participants
	MayFail, AfterWrite bool
	// OneRow says that later steps count on its bound to give at most one row for each start.
	OneRow bool
}

// NodeTest is a condition across nodes, which the join applies as soon as it has them.
type NodeTest struct {
	*access.Test
	Condition syntax.Expr
}

// String returns the pattern as clauses, with what else the join tests after them.
func (j *Join) String() string {
	p := j.Query.Pattern
	present, more := *p, ""
	present.Edges = nil
	for i, e := range p.Edges {
		if e.Absent {
			more += ", without " + lower.EdgeText(p, i)
		} else {
			present.Edges = append(present.Edges, e)
		}
	}
	for _, pair := range j.Query.Distinct {
		more += ", where " + plan.Name(j.Nodes[pair[0]]) + " <> " + plan.Name(j.Nodes[pair[1]])
	}
	for _, test := range j.Tests {
		more += ", where " + plan.Text(test.Condition)
	}
	return lower.Text(&present) + more
}

// Expressions implements [Step].
func (j *Join) Expressions() (places []*syntax.Expr) {
	for i := range j.Operands {
		places = append(places, &j.Operands[i].Expr)
	}
	return places
}

type joinOptions struct {
	// checksOnly leaves the edges between the nodes for later.
	checksOnly bool
	// independent leaves out the conditions that read the row.
	independent bool
	// testsAfter leaves out the conditions on an edge or across nodes that can be tested only once a match is whole.
	testsAfter   bool
	participants *plan.Participants
}

// pricedJoin is a join that has been made before, for the same part of the pattern with the same conditions.
type pricedJoin struct {
	*Join
	access.Estimate
}

// join returns s with a step that matches some nodes and the edges between them.
func (pt *pattern) join(s *partial, nodes schema.NodeSet, options joinOptions) *partial {
	if !options.checksOnly {
		s = pt.check(s, nodes)
	}
	before := s
	s, priced := pt.priceJoin(before, nodes, options)
	if pt.isLargeScan(priced) {
		options.testsAfter = true
		s, priced = pt.priceJoin(before, nodes, options)
	}
	starts := 1.0
	if !s.single && priced.Bound == nil && priced.Query.Want.Given == 0 {
		// To scan again for each row is quadratic as soon as there are more rows than expected.
		starts = max(1, listItems/max(s.rows, 1e-3))
	}
	onlyTests := priced.Query.Want.Given.Len() == nodes.Len() && len(priced.Query.Want.Edges) == 0
	if priced.OneRow = priced.MostRows <= 1; priced.OneRow || onlyTests {
		s.add(priced.Join, starts*(joinStartCost+priced.Cost), priced.Rows)
		// The order of the rows rests on this, and a write that is not yet committed may pass the limit of a table.
		s.first = s.first && (onlyTests || priced.readsOnlyKeys())
	} else {
		s.multiply(priced.Join, starts*(joinStartCost+priced.Cost), priced.Rows)
	}
	if len(priced.Query.Want.Edges) == 0 && priced.Query.Want.Nodes == 0 {
		s.cost -= s.rows * rowCost // they are counted
	}
	if s.sort != nil {
		s.joinsInOrder += s.cost - before.cost
	}
	s.boundKind = min(s.boundKind, boundKindOf(priced.Bound))
	return s
}

// isLargeScan reports whether a join reads so much of the graph, all of it wanted, that its last tests are better made on batches of its rows.
func (pt *pattern) isLargeScan(j *pricedJoin) bool {
	q := &j.Query
	return j.Cost >= match.LargeCost && j.Via == schema.ViaGraph && pt.c.Via != schema.ViaViews && j.Bound == nil && q.Want.Given == 0 && !q.Early && !q.Want.Existence && !q.Image
}

// priceJoin returns the join for some nodes, and s as it will be once that has been added as its next step.
func (pt *pattern) priceJoin(before *partial, nodes schema.NodeSet, options joinOptions) (*partial, *pricedJoin) {
	b := &joinBuilder{pattern: pt, before: before, after: before.clone(), nodes: nodes, joinOptions: options}
	b.addShape()
	for i := range pt.conditions {
		if !before.applied[i] && b.absorb(&pt.conditions[i]) {
			b.after.applied[i], b.MayFail = true, b.MayFail || pt.conditions[i].mayFail
		}
	}
	b.setDemand()
	b.after.mayFail = b.after.mayFail || b.MayFail
	key := fmt.Sprint(nodes, b.links, b.Query.Want, b.Query.Early, options, before.bound, before.applied, b.after.applied)
	if pt.joins[key] == nil {
		j := &b.Join
		for name, e := range b.hoisted {
			j.Operands = append(j.Operands, pt.operand(name, e))
		}
		slices.SortFunc(j.Operands, func(a, b Operand) int { return a.Expr.Position().Offset() - b.Expr.Position().Offset() })
		j.Matcher = access.New(pt.c, j.Query)
		estimate, err := j.Matcher.Estimate()
		pt.fail(err)
		pt.joins[key] = &pricedJoin{j, estimate}
		b.allowForSkew(pt.joins[key])
		if nodes.Len() == 1 && estimate.Bound == nil && slices.ContainsFunc(j.Operands, func(o Operand) bool { return o.Varies }) {
			// What a scan has found for one row is of no use to the next, which reads every record again.
			pt.joins[key].Cost += recordCost * pt.size(pt.Nodes[nodes.First()].Labels)
		}
	}
	return b.after, pt.joins[key]
}

// joinBuilder makes the join for a part of a pattern.
type joinBuilder struct {
	*pattern
	joinOptions
	Join
	before, after *partial
	nodes         schema.NodeSet
	position      []int // in the join, of each node of the pattern
	links         []int // of each of the join's edges
	hoisted       map[string]syntax.Expr
}

func (b *joinBuilder) addShape() {
	p := &schema.Pattern{Mode: b.Mode}
	b.Join = Join{At: b.Match.At, Query: access.Query{Pattern: p, Image: b.participants != nil}, AfterWrite: b.Match.AfterWrite, Participants: b.participants}
	b.position, b.hoisted = make([]int, len(b.Match.Nodes)), map[string]syntax.Expr{}
	for u := range b.nodes.All() {
		n := &b.Match.Nodes[u]
		if b.position[u] = len(p.Nodes); b.before.bound.Has(u) {
			b.Query.Want.Given = b.Query.Want.Given.With(b.position[u])
		}
		p.Nodes, b.Nodes = append(p.Nodes, schema.PatternNode{Name: syntax.WrittenName(n.Variable), Labels: n.Labels}), append(b.Nodes, n.Variable)
	}
	for link, e := range b.Match.Edges {
		if !b.checksOnly && b.before.boundBy[link] == 0 && e.Ends()&^b.nodes == 0 {
			p.Edges, b.Edges, b.links = append(p.Edges, b.patternEdge(e)), append(b.Edges, e.Variable), append(b.links, link)
			b.after.boundBy[link] = len(b.before.steps) + 1
		}
	}
	b.after.bound, b.after.tested = b.after.bound|b.nodes, b.after.tested|b.nodes
}

func (b *joinBuilder) patternEdge(e plan.Edge) schema.PatternEdge {
	return schema.PatternEdge{
		Name: syntax.WrittenName(e.Variable), Left: b.position[e.Left], Right: b.position[e.Right], Direction: e.Direction, Types: e.Types, Clause: e.Clause,
	}
}

// absorb reports whether the join has taken a condition.
func (b *joinBuilder) absorb(c *condition) bool {
	q := &b.Query
	elements, outer := map[string]lower.Element{}, map[string]expr.Variable{}
	var fresh, touched schema.NodeSet
	readsEdge := false
	for _, v := range c.uses.Variables {
		switch p, own := b.parts[v]; {
		case own && p.kind == nodePart && b.nodes.Has(p.index):
			touched = touched.With(p.index)
			if elements[v] = (lower.Element{Type: expr.Node, Index: b.position[p.index]}); !b.before.bound.Has(p.index) {
				fresh = fresh.With(b.position[p.index])
				continue
			}
		case own && p.kind == linkPart && slices.Contains(b.links, p.index):
			elements[v], readsEdge = lower.Element{Type: expr.Edge, Index: slices.Index(b.links, p.index)}, true
			touched |= b.pattern.links[p.index].Ends()
			continue
		case b.independent || !b.has(b.before, v):
			return false
		}
		outer[v] = b.pattern.Query.Variables[v]
	}
	switch {
	case len(elements) == 2 && c.difference != nil:
		q.Distinct = append(q.Distinct, [2]int{b.position[c.difference.Left], b.position[c.difference.Right]})
		return true
	case len(elements) == 2 && c.absence != nil && b.c.Via != schema.ViaViews:
		// No view holds the edges that are absent. If only views may answer, it stays a subquery that a view of its own can serve.
		absent := b.patternEdge(c.absence.Edge)
		absent.Name, absent.Absent = "", true
		q.Pattern.Edges = append(q.Pattern.Edges, absent)
		return true
	case len(elements) == 0 || c.uses.Patterns || b.testsAfter && (readsEdge || len(elements) > 1) && touched == b.nodes:
		return false
	case b.addCondition(c, elements, outer):
		return true
	case readsEdge || fresh == 0:
		return false
	}
	test := NodeTest{&access.Test{Nodes: fresh, MayFail: c.mayFail}, c.expr}
	b.Tests, q.Tests = append(b.Tests, test), append(q.Tests, test.Test)
	return true
}

// addCondition takes a condition on one element. What it compares a property with becomes a parameter, so that it can be looked up.
func (b *joinBuilder) addCondition(c *condition, elements map[string]lower.Element, outer map[string]expr.Variable) bool {
	on, condition, ok := lower.Condition(c.expr, elements, lower.Outer{Variables: outer, Hoist: func(operand syntax.Expr) (string, bool) {
		b.operands++
		name := syntax.UniqueName(plan.Text(operand), len(b.pattern.Query.Variables)+b.operands)
		b.hoisted[name] = operand
		return name, true
	}})
	switch p := b.Query.Pattern; {
	case ok && on.Type == expr.Node:
		p.Nodes[on.Index].Conditions = append(p.Nodes[on.Index].Conditions, condition)
	case ok:
		p.Edges[on.Index].Conditions = append(p.Edges[on.Index].Conditions, condition)
	}
	return ok
}

func (b *joinBuilder) setDemand() {
	q := &b.Query
	if q.Image {
		return
	}
	for u := range (b.nodes &^ b.before.bound).All() {
		if b.needsNode(b.after, u, b.nodes) {
			q.Want.Nodes = q.Want.Nodes.With(b.position[u])
		}
	}
	for e, link := range b.links {
		if b.needsLink(b.after, link) {
			q.Want.Edges = append(q.Want.Edges, e)
		}
	}
	// A seek that is still to come may give the order, and would then need all these rows first.
	const longWalk = 1000
	q.Sifts = b.before.sort != nil && b.before.rows > longWalk && b.restrictsFreshNodes()
	q.Want.Existence, q.Early = !b.demand.Repeats, b.before.stopsEarly(&b.demand) && !b.independent
}

// restrictsFreshNodes reports whether a node that the join binds has a condition.
func (b *joinBuilder) restrictsFreshNodes() bool {
	for u := range (b.nodes &^ b.before.bound).All() {
		if len(b.Join.Query.Pattern.Nodes[b.position[u]].Conditions) > 0 {
			return true
		}
	}
	return false
}
