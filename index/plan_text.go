package index

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/saturate"
)

// Steps describes each fetch, with its constraint and its bound.
func (p *Plan) Steps() (steps []string) {
	for _, f := range p.fetches {
		switch {
		case f.lookup != nil:
			steps = append(steps, fmt.Sprintf("fetch %s by %s: at most %s", lower.NodeText(p.pattern, f.node), f.lookup.title(), countOf(f.size, "node")))
		case f.path != nil:
			steps = append(steps, fmt.Sprintf("fetch %s %s: at most %s and %s",
				lower.NodeText(p.pattern, f.node), p.describePath(f.path), countOf(f.size, "node"), countOf(f.entries, "edge")))
		}
	}
	for i, predicate := range p.predicates {
		at := &p.pattern.Predicates[i]
		for _, step := range predicate.Steps() {
			steps = append(steps, fmt.Sprintf("for %s at %s, %s", at.Keyword(), lower.NodeText(p.pattern, at.Focus), step))
		}
	}
	for _, v := range p.verifications {
		how := "by probing each pair"
		switch {
		case v.path == nil:
		case v.reads == 0:
			continue
		case slices.ContainsFunc(p.fetches, func(f fetch) bool { return f.path == v.path }):
			how = "by probing the fetched pairs for type and direction"
		default:
			how = p.describePath(v.path)
		}
		steps = append(steps, fmt.Sprintf("verify %s %s: at most %s", lower.EdgeText(p.pattern, v.edge), how, countOf(v.reads, "edge")))
	}
	return steps
}

// Obstacle names the one node or edge at which an unbounded plan stops.
func (p *Plan) Obstacle() string {
	first := p.Unbounded.First()
	if p.InPredicates {
		return "no constraint or index bounds the EXISTS at " + lower.NodeText(p.pattern, first)
	}
	for u := range p.Unbounded.All() {
		for _, at := range incidentEdges(p.pattern, u) {
			if at.needed && !p.Unbounded.Has(at.other) {
				return fmt.Sprintf("no constraint or index bounds the edge %s, from %s", lower.EdgeText(p.pattern, at.edge), lower.NodeText(p.pattern, at.other))
			}
		}
	}
	for u := range p.Unbounded.All() {
		if len(p.pattern.Nodes[u].Conditions) > len(p.pattern.Nodes[first].Conditions) {
			first = u // the likeliest start
		}
	}
	return "no constraint or index bounds the node " + lower.NodeText(p.pattern, first)
}

// WholeLabels returns the labels that the plan reads whole, and whose size no constraint limits.
func (p *Plan) WholeLabels() (labels []string) {
	for _, f := range p.fetches {
		if f.restsOnLabel() {
			labels = append(labels, f.lookup.table.Label)
		}
	}
	for _, predicate := range p.predicates {
		labels = append(labels, predicate.WholeLabels()...)
	}
	return labels
}

func (p *Plan) describePath(w *accessPath) string {
	var members, tables []string
	for _, at := range w.places {
		members = append(members, lower.NodeText(p.pattern, at.other))
	}
	for _, x := range w.tables {
		tables = append(tables, x.Title())
	}
	return fmt.Sprintf("from %s by %s (N = %d)", strings.Join(members, " and "), strings.Join(tables, " and "), w.table.n)
}

func countOf(n uint64, noun string) string {
	switch n {
	case 1:
		return "1 " + noun
	case saturate.Max:
		return "more than 2^63 " + noun + "s"
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
