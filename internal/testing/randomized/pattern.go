package randomized

import (
	"fmt"
	"slices"

	"github.com/gstore-db/gstore/internal/testing/reference"
	"github.com/gstore-db/gstore/schema"
)

// Modes lists the four modes.
var Modes = []schema.Mode{schema.Simulation, schema.DualSimulation, schema.Plain, schema.Isomorphic}

func (s Source) conditions(oneIn int) []schema.Condition {
	if !s.OneIn(oneIn) {
		return nil
	}
	compare := func(op schema.Op, n int64) schema.Condition {
		return schema.Condition{Property: "x", Op: op, Value: schema.IntValue(n)}
	}
	switch n := s.Int64N(3); s.IntN(8) {
	case 0:
		return []schema.Condition{{Expression: reference.EvenX}}
	case 1:
		return []schema.Condition{compare(schema.OpGreaterOrEqual, n), compare(schema.OpLess, n+3)}
	case 2:
		return []schema.Condition{{Property: "x", Op: schema.OpIn, Value: schema.ListValue([]schema.Value{schema.IntValue(n), schema.FloatValue(3)})}}
	case 3:
		return []schema.Condition{compare(Pick(s, []schema.Op{schema.OpEqual, schema.OpNotEqual}), n)}
	case 4:
		return []schema.Condition{{Property: "x", Op: Pick(s, []schema.Op{schema.OpIsNotNull, schema.OpIsNotNull, schema.OpIsNull})}}
	case 5:
		return []schema.Condition{compare(schema.OpLessOrEqual, n+2)}
	default:
		return []schema.Condition{compare(schema.OpGreater, n)}
	}
}

func (s Source) patternNode(name string) schema.PatternNode {
	node := schema.PatternNode{Name: name, Conditions: s.conditions(5)}
	if !s.OneIn(5) {
		node.Labels = []string{s.Label()}
	}
	if second := s.Label(); s.OneIn(16) && !slices.Contains(node.Labels, second) {
		node.Labels = append(node.Labels, second)
	}
	return node
}

func (s Source) patternEdge(mode schema.Mode, name string, left, right int) schema.PatternEdge {
	e := schema.PatternEdge{Name: name, Left: left, Right: right, Direction: schema.Direction(s.IntN(2)), Conditions: s.conditions(10)}
	if s.OneIn(2) {
		e.Left, e.Right = right, left
	}
	if mode != schema.Simulation && s.OneIn(5) {
		e.Direction = schema.Either
	}
	if mode == schema.DualSimulation && s.OneIn(7) {
		e.AtLeast = 2
	}
	e.Types = Pick(s, [][]string{nil, nil, types[:1], types[:1], types[1:], types[1:], types})
	return e
}

func (s Source) core(mode schema.Mode, prefix string, nodes int) *schema.Pattern {
	p := &schema.Pattern{Mode: mode}
	join := func(left, right int) {
		p.Edges = append(p.Edges, s.patternEdge(mode, fmt.Sprint(prefix, "e", len(p.Edges)), left, right))
	}
	for u := range nodes {
		if p.Nodes = append(p.Nodes, s.patternNode(fmt.Sprint(prefix, "v", u))); u > 0 && !s.OneIn(20) {
			join(s.IntN(u), u)
		}
	}
	for s.OneIn(3) {
		join(s.IntN(nodes), s.IntN(nodes))
	}
	return p
}

// Pattern returns a pattern of so many nodes, with all of its elements named. Most are
// connected. Some have cycles, loops, counts and predicates, as far as the mode allows.
func (s Source) Pattern(mode schema.Mode, nodes int) *schema.Pattern {
	p := s.core(mode, "", nodes)
	for mode == schema.DualSimulation && s.IntN(5) < 2 {
		inner, focus := s.core(mode, fmt.Sprint("p", len(p.Predicates)), 2+s.IntN(2)), s.IntN(nodes)
		inner.Nodes[0] = schema.PatternNode{Name: p.Nodes[focus].Name, Labels: p.Nodes[focus].Labels, Conditions: s.conditions(10)}
		p.Predicates = append(p.Predicates, schema.Predicate{Negated: s.OneIn(2), Focus: focus, Pattern: inner})
	}
	return p
}

// Pin makes a node of p match only the node with this key.
func Pin(p *schema.Pattern, u int, key string) {
	p.Nodes[u].Conditions = append(p.Nodes[u].Conditions, schema.Condition{Property: schema.KeyProperty, Value: schema.StringValue(key)})
}

// Part returns the pattern of some edges of p, with their ends and the predicates at those.
func Part(p *schema.Pattern, edges []int) *schema.Pattern {
	part, moved := &schema.Pattern{Mode: p.Mode}, map[int]int{}
	move := func(u int) int {
		if _, ok := moved[u]; !ok {
			moved[u], part.Nodes = len(part.Nodes), append(part.Nodes, p.Nodes[u])
		}
		return moved[u]
	}
	for _, i := range edges {
		e := p.Edges[i]
		e.Left, e.Right = move(e.Left), move(e.Right)
		part.Edges = append(part.Edges, e)
	}
	for _, predicate := range p.Predicates {
		if focus, ok := moved[predicate.Focus]; ok {
			predicate.Focus = focus
			part.Predicates = append(part.Predicates, predicate)
		}
	}
	return part
}

// Near returns a pattern that is much like p. Mostly it is looser, and sometimes stricter or just different.
func (s Source) Near(p *schema.Pattern) *schema.Pattern {
	near := &schema.Pattern{Mode: p.Mode, Nodes: slices.Clone(p.Nodes), Edges: slices.Clone(p.Edges)}
	if s.OneIn(4) {
		near.Mode = Modes[s.IntN(int(p.Mode)+1)]
	} else if s.OneIn(12) {
		near.Mode = Pick(s, Modes)
	}
	for u := range near.Nodes {
		switch node := &near.Nodes[u]; {
		case s.OneIn(5):
			node.Conditions = s.conditions(3)
		case s.OneIn(8):
			node.Labels = nil
		}
	}
	for i := range near.Edges {
		s.nudge(&near.Edges[i], near.Mode)
	}
	for _, predicate := range p.Predicates {
		if near.Mode == schema.DualSimulation && !s.OneIn(4) {
			s.addNear(near, predicate)
		}
	}
	return near
}

func (s Source) nudge(e *schema.PatternEdge, mode schema.Mode) {
	switch s.IntN(24) {
	case 0, 1, 2:
		e.Types, e.Conditions = nil, nil
	case 3, 4:
		e.Direction = schema.Either
	case 5, 6:
		e.AtLeast = 2 - e.AtLeast
	case 7, 8, 9:
		e.Left, e.Right, e.Direction = e.Right, e.Left, e.Direction.Reverse()
	case 10:
		*e = s.patternEdge(mode, e.Name, e.Left, e.Right)
	}
	if mode != schema.DualSimulation {
		e.AtLeast = 0
	}
	if mode == schema.Simulation && e.Direction == schema.Either {
		e.Direction = schema.Outgoing
	}
}

// addNear adds something like a predicate to p: as a predicate, or merged into the core.
func (s Source) addNear(p *schema.Pattern, predicate schema.Predicate) {
	inner := *predicate.Pattern
	inner.Nodes, inner.Edges = slices.Clone(inner.Nodes), slices.Clone(inner.Edges)
	inner.Nodes[0].Labels = p.Nodes[predicate.Focus].Labels
	for i := range inner.Edges {
		s.nudge(&inner.Edges[i], inner.Mode)
	}
	if predicate.Pattern = &inner; !s.OneIn(3) {
		p.Predicates = append(p.Predicates, predicate)
		return
	}
	moved := []int{predicate.Focus}
	for _, node := range inner.Nodes[1:] {
		moved, p.Nodes = append(moved, len(p.Nodes)), append(p.Nodes, node)
	}
	for _, e := range inner.Edges {
		e.Left, e.Right = moved[e.Left], moved[e.Right]
		p.Edges = append(p.Edges, e)
	}
}
