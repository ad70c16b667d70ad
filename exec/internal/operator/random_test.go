package operator_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

const (
	forward  = "-[%s]->"
	backward = "<-[%s]-"
	either   = "-[%s]-"
	noLimit  = 99
)

type randomNode struct {
	name, label string
	key         int // -1 for any
}

type randomEdge struct {
	name, arrow string
	types       []string
	varies      bool
	min, max    int
	w           int // -1 for any
}

type randomPath struct {
	nodes    []randomNode
	edges    []randomEdge
	shortest bool
}

type randomCondition struct {
	text  string
	holds func(*naiveGraph, binding) bool
}

type randomClause struct {
	optional, isomorphic bool
	paths                []randomPath
	where                randomCondition
}

func (c randomClause) nodeVariables() (names []string) {
	for _, path := range c.paths {
		for _, n := range path.nodes {
			names = append(names, n.name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (c randomClause) variables() []string {
	names := c.nodeVariables()
	for _, path := range c.paths {
		for _, e := range path.edges {
			names = append(names, e.name)
		}
	}
	return names
}

// dice makes random graphs and clauses.
type dice struct {
	*rand.Rand
	edges int // how many have been named
}

func pick[T any](d *dice, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d *dice) graph() *naiveGraph { return d.graphOf(2+d.IntN(5), 3+d.IntN(7)) }

// graphOf returns a graph that is small enough to have loops, parallel edges and cycles.
func (d *dice) graphOf(nodes, edges int) *naiveGraph {
	g := &naiveGraph{}
	for range nodes {
		g.nodes = append(g.nodes, naiveNode{pick(d, "A", "A", "B"), d.IntN(3)})
	}
	for range edges {
		g.edges = append(g.edges, naiveEdge{d.IntN(len(g.nodes)), d.IntN(len(g.nodes)), pick(d, "S", "T"), d.IntN(2)})
	}
	return g
}

func (d *dice) node() randomNode {
	return randomNode{pick(d, "a", "b", "c", "d", "e"), pick(d, "", "", "", "A", "A", "B"), pick(d, -1, -1, -1, -1, -1, 0, 1)}
}

func (d *dice) edge(varies bool) randomEdge {
	d.edges++
	e := randomEdge{
		name: fmt.Sprint("r", d.edges), arrow: pick(d, forward, backward, either), types: pick(d, nil, nil, []string{"S"}, []string{"T"}, []string{"S", "T"}),
		varies: varies, min: 1, max: 1, w: pick(d, -1, -1, -1, -1, 0),
	}
	if varies {
		e.min, e.max = pick(d, 0, 1, 1, 1, 2), pick(d, 1, 2, 3, 4, noLimit)
	}
	return e
}

func (d *dice) clause() randomClause {
	c := randomClause{optional: d.IntN(4) == 0, isomorphic: d.IntN(8) == 0}
	for range pick(d, 1, 1, 1, 2) {
		path := randomPath{nodes: []randomNode{d.node()}}
		for range pick(d, 0, 1, 1, 1, 2) {
			path.edges, path.nodes = append(path.edges, d.edge(d.IntN(3) == 0)), append(path.nodes, d.node())
		}
		c.paths = append(c.paths, path)
	}
	if d.IntN(5) == 0 {
		shortest := randomPath{[]randomNode{d.node(), d.node()}, []randomEdge{d.edge(true)}, true}
		c.paths = append(c.paths[1:], shortest)
	}
	if names := c.nodeVariables(); d.IntN(2) == 0 {
		c.where = d.condition(pick(d, names...), pick(d, names...))
	}
	return c
}

func (d *dice) condition(a, b string) randomCondition {
	e := d.edge(d.IntN(2) == 0)
	e.name = ""
	joined := func(g *naiveGraph, row binding) bool {
		return len(g.follow(e, false, row[a][0], randomNode{name: b, key: -1}, partial{binding: row})) > 0
	}
	pattern := fmt.Sprintf("(%s)%s(%s)", a, e, b)
	return pick(d,
		randomCondition{a + " <> " + b, func(_ *naiveGraph, row binding) bool { return row[a][0] != row[b][0] }},
		randomCondition{a + ".n <= " + b + ".n", func(g *naiveGraph, row binding) bool { return g.nodes[row[a][0]].n <= g.nodes[row[b][0]].n }},
		randomCondition{pattern, joined},
		randomCondition{"NOT " + pattern, func(g *naiveGraph, row binding) bool { return !joined(g, row) }},
	)
}

func (g *naiveGraph) String() string {
	var parts []string
	for i, n := range g.nodes {
		parts = append(parts, fmt.Sprintf("(n%d:%s {_key: '%d', id: %d, n: %d})", i, n.label, i, i, n.n))
	}
	for i, e := range g.edges {
		parts = append(parts, fmt.Sprintf("(n%d)-[:%s {id: %d, w: %d}]->(n%d)", e.source, e.edgeType, i, e.w, e.target))
	}
	return "CREATE " + strings.Join(parts, ", ")
}

func (n randomNode) String() string {
	text := n.name
	if n.label != "" {
		text += ":" + n.label
	}
	if n.key >= 0 {
		text += fmt.Sprintf(" {_key: '%d'}", n.key)
	}
	return "(" + text + ")"
}

func (e randomEdge) String() string {
	text := e.name
	if e.types != nil {
		text += ":" + strings.Join(e.types, "|")
	}
	if e.varies {
		text += strings.TrimSuffix(fmt.Sprintf("*%d..%d", e.min, e.max), fmt.Sprint(noLimit))
	}
	if e.w >= 0 {
		text += fmt.Sprintf(" {w: %d}", e.w)
	}
	return fmt.Sprintf(e.arrow, text)
}

func (c randomClause) String() string {
	var paths []string
	for _, path := range c.paths {
		text := path.nodes[0].String()
		for i, e := range path.edges {
			text += e.String() + path.nodes[i+1].String()
		}
		if path.shortest {
			text = "allShortestPaths(" + text + ")"
		}
		paths = append(paths, text)
	}
	text := "MATCH "
	if c.optional {
		text = "OPTIONAL " + text
	}
	if c.isomorphic {
		text += "ISOMORPHIC "
	}
	if text += strings.Join(paths, ", "); c.where.text != "" {
		text += " WHERE " + c.where.text
	}
	return text
}
