package operator_test

import (
	"maps"
	"slices"
)

// A naive evaluation of MATCH clauses, by trying every node and every edge. It shares nothing with the operators.

type naiveNode struct {
	label string
	n     int
}

type naiveEdge struct {
	source, target int
	edgeType       string
	w              int
}

type naiveGraph struct {
	nodes []naiveNode
	edges []naiveEdge
	// work counts the steps of one evaluation, which gives up at tooMuchWork.
	work int
}

const tooMuchWork = 20_000

// binding gives a node's variable its node, and an edge's variable its edges. Null is an absent name.
type binding map[string][]int

func (b binding) with(name string, value ...int) binding {
	b = maps.Clone(b)
	b[name] = append([]int{}, value...)
	return b
}

// partial is a match of part of one clause.
type partial struct {
	binding
	edges []int
}

func (g *naiveGraph) evaluate(clauses []randomClause) []binding {
	rows, declared := []binding{{}}, map[string]bool{}
	g.work = 0
	for _, c := range clauses {
		var next []binding
		for _, row := range rows {
			matches := g.matches(c, row, declared)
			if c.optional && len(matches) == 0 {
				matches = []binding{row}
			}
			next = append(next, matches...)
		}
		for _, name := range c.variables() {
			declared[name] = true
		}
		rows = next
	}
	return rows
}

func (g *naiveGraph) matches(c randomClause, row binding, declared map[string]bool) (found []binding) {
	if slices.ContainsFunc(c.variables(), func(name string) bool { return declared[name] && row[name] == nil }) {
		return nil
	}
	partials := []partial{{binding: row}}
	for _, path := range c.paths {
		var next []partial
		for _, p := range partials {
			next = append(next, g.extend(path, p)...)
		}
		partials = next
	}
	for _, p := range partials {
		nodes := map[int]bool{}
		for _, name := range c.nodeVariables() {
			nodes[p.binding[name][0]] = true
		}
		if (!c.isomorphic || len(nodes) == len(c.nodeVariables())) && (c.where.holds == nil || c.where.holds(g, p.binding)) {
			found = append(found, p.binding)
		}
	}
	return found
}

func (g *naiveGraph) extend(path randomPath, from partial) (partials []partial) {
	for node := range g.nodes {
		if p, ok := g.place(path.nodes[0], node, from); ok {
			partials = append(partials, p)
		}
	}
	for i, e := range path.edges {
		var next []partial
		for _, p := range partials {
			next = append(next, g.follow(e, path.shortest, p.binding[path.nodes[i].name][0], path.nodes[i+1], p)...)
		}
		partials = next
	}
	return partials
}

func (g *naiveGraph) place(n randomNode, node int, p partial) (partial, bool) {
	bound := p.binding[n.name]
	ok := (bound == nil || bound[0] == node) && (n.label == "" || n.label == g.nodes[node].label) && (n.key < 0 || n.key == node)
	p.binding = p.with(n.name, node)
	return p, ok
}

func (g *naiveGraph) follow(e randomEdge, shortest bool, start int, to randomNode, from partial) (partials []partial) {
	least := map[int]int{}
	var walk func(at int, trail []int)
	walk = func(at int, trail []int) {
		if g.work++; g.work > tooMuchWork {
			return
		}
		if p, ok := g.place(to, at, from); ok && len(trail) >= e.min && (!shortest || at != start || e.min == 0) {
			p.binding, p.edges = p.with(e.name, trail...), slices.Concat(p.edges, trail)
			if known, ok := least[at]; !ok || len(trail) < known {
				least[at] = len(trail)
			}
			partials = append(partials, p)
		}
		for id, edge := range g.edges {
			if other, ok := e.leads(edge, at); ok && len(trail) < e.max && !slices.Contains(trail, id) && !slices.Contains(from.edges, id) {
				walk(other, append(slices.Clip(trail), id))
			}
		}
	}
	walk(start, nil)
	return slices.DeleteFunc(partials, func(p partial) bool { return shortest && len(p.binding[e.name]) > least[p.binding[to.name][0]] })
}

// leads returns the other end of an edge, if the pattern's edge can follow it from a node.
func (e randomEdge) leads(edge naiveEdge, from int) (to int, ok bool) {
	switch {
	case e.types != nil && !slices.Contains(e.types, edge.edgeType), e.w >= 0 && e.w != edge.w:
		return 0, false
	case edge.source == from && e.arrow != backward:
		return edge.target, true
	}
	return edge.source, edge.target == from && e.arrow != forward
}
