package physical

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// Notes is what planning tells an adviser. A nil one notes nothing.
type Notes struct {
	// Cost is what the patterns are expected to take, in units of reading one entry of a list.
	Cost float64
	// Candidates has each index that a look-up or a seek could use, whether or not it exists.
	Candidates []schema.Access
}

func (n *Notes) propose(a schema.Access) {
	if !slices.ContainsFunc(n.Candidates, func(known schema.Access) bool { return known.Definition() == a.Definition() }) {
		n.Candidates = append(n.Candidates, a)
	}
}

// addPattern takes in a pattern with its chosen plan.
func (n *Notes) addPattern(pt *pattern, chosen *partial) {
	if n == nil {
		return
	}
	plain := *chosen
	plain.boundKind, plain.stored = boundAlways, false
	pt.price(&plain)
	n.Cost += plain.total

	// Some order of the steps binds any operand first.
	s := pt.begin(facts{})
	s.bound, s.boundBy = pt.allNodes(), slices.Repeat([]int{1}, len(pt.links))
	for _, node := range pt.Nodes {
		if node.Given {
			continue
		}
		for _, key := range pt.indexKeys(s, node.Variable) {
			n.proposeOnNodes(pt.rarest(node.Labels), key)
		}
	}
	for link, e := range pt.Edges {
		if len(e.Types) == 1 {
			n.addEdge(pt, s, link)
		}
	}
}

func (n *Notes) proposeOnNodes(label string, key []string) {
	switch {
	case key[0] == schema.KeyProperty:
	case len(key) == 1:
		n.propose(schema.Access{Label: label, Property: key[0]})
	default:
		n.propose(schema.Access{Label: label, Properties: key})
	}
}

func (n *Notes) addEdge(pt *pattern, s *partial, link int) {
	e := &pt.Edges[link]
	ofEdge := pt.indexKeys(s, e.Variable)
	for _, key := range ofEdge {
		n.propose(schema.Access{Type: e.Types[0], Properties: key})
	}
	for _, a := range pt.freeEnds(pt.begin(facts{}), link) {
		neighbours := schema.Access{
			Label:   pt.rarest(pt.Nodes[a.to].Labels),
			Members: []schema.Member{{Label: pt.rarest(pt.Nodes[a.from].Labels), Type: e.Types[0], Direction: a.direction.Reverse()}},
		}
		for i, key := range slices.Concat(ofEdge, pt.indexKeys(s, pt.Nodes[a.to].Variable)) {
			neighbours.OrderBy, neighbours.OrderByEdge = key, i < len(ofEdge)
			n.propose(neighbours)
		}
	}
}

// addSimulation takes in a pattern that is matched as a whole, and so can use only look-ups.
func (n *Notes) addSimulation(p *planner, pattern *schema.Pattern, cost float64) {
	if n == nil {
		return
	}
	n.Cost += cost
	for _, node := range pattern.Nodes {
		for _, c := range node.Conditions {
			if c.Expression == "" {
				n.proposeOnNodes(p.rarest(node.Labels), []string{c.Property})
			}
		}
	}
}

// rarest returns the label that has the fewest nodes, or "" if there is none.
func (p *planner) rarest(labels []string) (rarest string) {
	for _, label := range labels {
		if rarest == "" || p.size([]string{label}) < p.size([]string{rarest}) {
			rarest = label
		}
	}
	return rarest
}

// indexKeys returns the lists of properties by which an index could find a variable, or give its
// order: each property alone, and those that are pinned followed by a range or by the order.
func (pt *pattern) indexKeys(s *partial, variable string) (keys [][]string) {
	add := func(parts ...[]string) {
		var key []string
		for _, property := range slices.Concat(parts...) {
			if property != itself && property != itsID && !slices.Contains(key, property) {
				key = append(key, property)
			}
		}
		if len(key) > 0 && (len(key) > 1 || key[0] != schema.KeyProperty || pt.demand.Order != nil) {
			keys = append(keys, key)
		}
	}
	restrictions := pt.restrictionsOn(s, variable)
	for _, r := range slices.Concat(restrictions, pt.restrictionsInAlternatives(s, variable)) {
		add([]string{r.property})
	}
	var pinned []string
	tails := [][]string{nil, pt.orderOn(variable, pt.demand.Order)}
	for _, r := range restrictions {
		if r.Kind == Equal {
			pinned = append(pinned, r.property)
		} else {
			tails = append(tails, []string{r.property})
		}
	}
	for _, key := range pt.Extremes {
		tails = append(tails, pt.orderOn(variable, []syntax.SortKey{key}))
	}
	slices.Sort(pinned)
	for _, tail := range tails {
		add(tail[:min(1, len(tail))])
		add(pinned, tail)
	}
	return keys
}

func (pt *pattern) restrictionsInAlternatives(s *partial, variable string) (found []Restriction) {
	for _, c := range pt.conditions {
		for _, clause := range c.clauses {
			for _, operand := range plan.OperandsOf(clause, syntax.Or) {
				found = append(found, pt.restrictionsIn(s, variable, plan.OperandsOf(operand, syntax.And))...)
			}
		}
	}
	return found
}

// orderOn returns the properties of a variable with which an order begins, as far as they have one direction.
func (pt *pattern) orderOn(variable string, order []syntax.SortKey) (properties []string) {
	for _, key := range order {
		property, ok := pt.isPropertyOf(key.Expr, variable)
		if !ok || key.Descending != order[0].Descending {
			break
		}
		properties = append(properties, property)
	}
	return properties
}
