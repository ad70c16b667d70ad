package lower

import (
	"maps"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// Text returns a pattern as a MATCH clause, with no RETURN. A pattern that was
// merged from several clauses comes out as several, which [Parse] does not take.
func Text(p *schema.Pattern) string {
	w := newWriter(p, newNamer(p), map[string]bool{}, "")
	return p.Mode.String() + " " + w.body()
}

// NodeText returns a node with its labels, such as (a:Person).
func NodeText(p *schema.Pattern, node int) string {
	return syntax.Print(&syntax.NodePattern{Variable: p.Nodes[node].Name, Labels: p.Nodes[node].Labels})
}

// EdgeText returns an edge between its nodes, such as (a:Person)-[e:KNOWS]->(:Person).
func EdgeText(p *schema.Pattern, edge int) string {
	e := &p.Edges[edge]
	return NodeText(p, e.Left) + syntax.Print(edgeTree(e, e.Name)) + NodeText(p, e.Right)
}

func edgeTree(e *schema.PatternEdge, name string) *syntax.EdgePattern {
	tree := &syntax.EdgePattern{Variable: name, Types: e.Types, Direction: e.Direction}
	if e.AtLeast > 1 {
		tree.AtLeast = e.AtLeast
	}
	return tree
}

// trail is a path by positions in a pattern: its first node, and the edges that follow.
type trail struct {
	start int
	edges []int
}

// trailsOf lays a pattern out so that nodes first appear, and edges appear, in their
// order. The nodes below known need not: a predicate's focus is first wherever it stands.
func trailsOf(p *schema.Pattern, known int) []trail {
	var trails []trail
	next, end := known, -1
	if known > 0 && !slices.ContainsFunc(p.Edges, func(e schema.PatternEdge) bool { return e.Ends().Has(0) }) {
		next = 0
	}
	standAlone := func(until int) {
		for ; next < until; next++ {
			trails, end = append(trails, trail{start: next}), next
		}
	}
	for i, e := range p.Edges {
		if i > 0 && e.Clause != p.Edges[i-1].Clause {
			end = -1
		}
		if standAlone(e.Left); e.Left == next {
			standAlone(next + 1)
		}
		if standAlone(e.Right); end != e.Left {
			trails = append(trails, trail{start: e.Left})
		}
		last := &trails[len(trails)-1]
		last.edges, end, next = append(last.edges, i), e.Right, max(next, e.Right+1)
	}
	standAlone(len(p.Nodes))
	return trails
}

// writer writes one pattern: the outer one, or that of a predicate.
type writer struct {
	p            *schema.Pattern
	trails       []trail
	namer        *namer
	taken        map[string]bool
	nodes, edges []string // their variables
	shown        schema.NodeSet
}

// newWriter names the elements. A predicate's pattern has a focus, which is named already.
func newWriter(p *schema.Pattern, names *namer, taken map[string]bool, focus string) *writer {
	w := &writer{p: p, namer: names, taken: taken}
	if focus != "" {
		w.nodes = []string{focus}
	}
	w.trails = trailsOf(p, len(w.nodes))
	mentions := make([]int, len(p.Nodes))
	for _, t := range w.trails {
		mentions[t.start]++
		for _, e := range t.edges {
			mentions[p.Edges[e].Right]++
		}
	}
	for _, predicate := range p.Predicates {
		mentions[predicate.Focus]++
	}
	for u := len(w.nodes); u < len(p.Nodes); u++ {
		w.nodes = append(w.nodes, names.choose(p.Nodes[u].Name, "n", mentions[u] > 1 || !fitsMap(p.Nodes[u].Conditions), taken))
	}
	for _, e := range p.Edges {
		w.edges = append(w.edges, names.choose(e.Name, "e", !fitsMap(e.Conditions), taken))
	}
	return w
}

// body returns the paths and the WHERE.
func (w *writer) body() string {
	var text strings.Builder
	for i, t := range w.trails {
		switch {
		case i == 0:
		case len(t.edges) > 0 && t.edges[0] > 0 && w.p.Edges[t.edges[0]].Clause != w.p.Edges[t.edges[0]-1].Clause:
			text.WriteString(" " + w.p.Mode.String() + " ")
		default:
			text.WriteString(", ")
		}
		text.WriteString(syntax.Print(w.path(t)))
	}
	if conjuncts := w.conjuncts(); len(conjuncts) > 0 {
		text.WriteString(" WHERE " + strings.Join(conjuncts, " AND "))
	}
	return text.String()
}

func (w *writer) path(t trail) *syntax.Path {
	path := &syntax.Path{Nodes: []*syntax.NodePattern{w.node(t.start)}}
	for _, i := range t.edges {
		e := &w.p.Edges[i]
		tree := edgeTree(e, w.edges[i])
		tree.Properties = inlined(tree.Variable, e.Conditions)
		path.Edges, path.Nodes = append(path.Edges, tree), append(path.Nodes, w.node(e.Right))
	}
	return path
}

func (w *writer) node(u int) *syntax.NodePattern {
	tree := &syntax.NodePattern{Variable: w.nodes[u]}
	if !w.shown.Has(u) {
		w.shown = w.shown.With(u)
		tree.Labels, tree.Properties = w.p.Nodes[u].Labels, inlined(tree.Variable, w.p.Nodes[u].Conditions)
	}
	return tree
}

// inlined returns the property map of an element that has no variable to use in WHERE.
func inlined(variable string, conditions []schema.Condition) syntax.Expr {
	if variable != "" || len(conditions) == 0 {
		return nil
	}
	m := &syntax.Map{}
	for _, c := range conditions {
		m.Entries = append(m.Entries, syntax.Entry{Key: c.Property, Value: operandOf(c)})
	}
	return m
}

func (w *writer) conjuncts() []string {
	var conjuncts []string
	add := func(variable string, conditions []schema.Condition) {
		if variable == "" {
			return
		}
		for _, c := range conditions {
			conjuncts = append(conjuncts, ConditionText(variable, c))
		}
	}
	for u, name := range w.nodes {
		add(name, w.p.Nodes[u].Conditions)
	}
	for i, name := range w.edges {
		add(name, w.p.Edges[i].Conditions)
	}
	for _, predicate := range w.p.Predicates {
		conjuncts = append(conjuncts, w.predicate(predicate))
	}
	return conjuncts
}

func (w *writer) predicate(predicate schema.Predicate) string {
	// The focus brings its outer labels by itself.
	p := *predicate.Pattern
	p.Nodes = slices.Clone(p.Nodes)
	p.Nodes[0].Labels = slices.DeleteFunc(slices.Clone(p.Nodes[0].Labels), func(label string) bool {
		return slices.Contains(w.p.Nodes[predicate.Focus].Labels, label)
	})
	text := "EXISTS { " + newWriter(&p, w.namer, maps.Clone(w.taken), w.nodes[predicate.Focus]).body() + " }"
	if predicate.Negated {
		return "NOT " + text
	}
	return text
}
