package views

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/schema"
)

func (n element) text(parts []*schema.Pattern) string {
	if n.edge < 0 {
		return lower.NodeText(parts[n.part], n.node)
	}
	return lower.EdgeText(parts[n.part], n.edge)
}

// Uncovered returns what no view supplies: an element's variable, or its text if it has none.
func (c *Cover) Uncovered() (names []string) {
	parts := partsOf(c.query)
	for _, n := range c.uncovered {
		var name string
		if n.edge >= 0 {
			name = parts[n.part].Edges[n.edge].Name
		} else {
			name = parts[n.part].Nodes[n.node].Name
		}
		if name == "" {
			name = n.text(parts)
		}
		names = append(names, name)
	}
	return names
}

// Steps says where each edge is read.
func (c *Cover) Steps() (steps []string) {
	for i, p := range partsOf(c.query) {
		part, within := &c.parts[i], ""
		if i > 0 {
			predicate := &c.query.Predicates[i-1]
			within = "for " + predicate.Keyword() + " at " + lower.NodeText(c.query, predicate.Focus) + ", "
		}
		var read schema.NodeSet
		for e, r := range part.edges {
			switch edge := lower.EdgeText(p, e); {
			case p.Edges[e].Ends()&part.eliminated != 0:
				steps = append(steps, within+"skip "+edge+": a view has tested it")
			case r.view == nil:
				steps = append(steps, within+"read "+edge+" from the graph")
			default:
				steps, read = append(steps, within+"read "+edge+" from "+r.view.Title()), read|p.Edges[e].Ends()
			}
		}
		for u, sets := range part.sets {
			if len(sets) > 0 && !read.Has(u) {
				steps = append(steps, within+"take "+lower.NodeText(p, u)+" from "+sets[0].view.Title())
			}
		}
	}
	return steps
}

// NearMisses says, for each view that almost serves the query, why it does not.
func NearMisses(query *schema.Pattern, all []*View) (reasons []string) {
	g := newQueryGraph(query)
	for _, v := range all {
		if reason := g.nearMiss(v); reason != "" {
			reasons = append(reasons, v.Title()+" does not serve: "+reason)
		}
	}
	return reasons
}

// nearMiss loosens the view a step at a time, and names the step that makes it fit.
func (g *queryGraph) nearMiss(v *View) string {
	p := *v.Pattern
	p.Nodes, p.Edges = slices.Clone(p.Nodes), slices.Clone(p.Edges)
	fits := func() bool { return len(g.embed(&p)) > 0 }
	if fits() {
		if v.Stale {
			return "it is stale; run REFRESH VIEW " + schema.QuoteVariable(v.Name)
		}
		return ""
	}
	if p.Mode = min(p.Mode, g.mode); fits() {
		return fmt.Sprintf("%s is stricter than the query's %s", v.Pattern.Mode, g.mode)
	}
	for len(p.Predicates) > 0 {
		last := &p.Predicates[len(p.Predicates)-1]
		if p.Predicates = p.Predicates[:len(p.Predicates)-1]; fits() {
			return fmt.Sprintf("its %s at %s does not follow from the query", last.Keyword(), lower.NodeText(&p, last.Focus))
		}
	}
	drop := func(name string, conditions *[]schema.Condition) string {
		for len(*conditions) > 0 {
			dropped := (*conditions)[0]
			if *conditions = (*conditions)[1:]; fits() {
				return "its condition " + lower.ConditionText(cmp.Or(name, "_"), dropped) + " does not follow from the query"
			}
		}
		return ""
	}
	for x := range p.Nodes {
		if reason := drop(p.Nodes[x].Name, &p.Nodes[x].Conditions); reason != "" {
			return reason
		}
	}
	for e := range p.Edges {
		if reason := drop(p.Edges[e].Name, &p.Edges[e].Conditions); reason != "" {
			return reason
		}
		if p.Edges[e].AtLeast = 0; fits() {
			return "the count of " + lower.EdgeText(v.Pattern, e) + " does not follow from the query"
		}
	}
	return g.missingEdge(v, &p)
}

func (g *queryGraph) missingEdge(v *View, p *schema.Pattern) string {
	for e := 0; len(p.Edges) > 1 && e < len(p.Edges); e++ {
		var nodes schema.NodeSet
		for f := range p.Edges {
			if f != e {
				nodes |= p.Edges[f].Ends()
			}
		}
		if rest, _ := restrict(p, nodes, func(f int) bool { return f != e }, nodes.First()); len(g.embed(rest)) > 0 {
			return "it also demands " + lower.EdgeText(v.Pattern, e) + ", which the query does not"
		}
	}
	return ""
}
