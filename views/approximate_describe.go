package views

import (
	"slices"
	"strconv"
	"strings"

	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/schema"
)

// describe says how the draft differs from the query.
func (l *lowerResult) describe(query *schema.Pattern) *Approximation {
	p := named(l.Pattern, query)
	x := &Approximation{Pattern: p, Complete: l.complete(query), Closeness: l.cost}
	if !x.Complete {
		x.Part, x.Drops = l.part, slices.Concat(droppedWith(query, l.nodes), l.dropped)
	}
	if p.Mode != query.Mode {
		x.Adds = append(x.Adds, "the stricter mode "+p.Mode.String())
	}
	var joined schema.NodeSet
	for e, edge := range p.Edges {
		var own schema.PatternEdge
		if joined |= edge.Ends(); e < len(l.part.Edges) {
			own = l.part.Edges[e]
		}
		if e >= len(l.part.Edges) {
			x.Adds = append(x.Adds, lower.EdgeText(p, e))
		} else if edge.Direction != own.Direction || edge.AtLeast != own.AtLeast || !slices.Equal(edge.Types, own.Types) {
			x.Adds = append(x.Adds, lower.EdgeText(p, e)+" in place of "+lower.EdgeText(l.part, e))
		}
		x.addConditions(edge.Name, lower.EdgeText(p, e), edge.Conditions[len(own.Conditions):])
	}
	for u, node := range p.Nodes {
		var own schema.PatternNode
		if u < len(l.part.Nodes) {
			if own = l.part.Nodes[u]; !subset(node.Labels, own.Labels) {
				x.Adds = append(x.Adds, lower.NodeText(p, u)+" in place of "+lower.NodeText(l.part, u))
			}
		} else if !joined.Has(u) {
			x.Adds = append(x.Adds, lower.NodeText(p, u))
		}
		x.addConditions(node.Name, lower.NodeText(p, u), node.Conditions[len(own.Conditions):])
	}
	for i := range p.Predicates {
		if text := predicateText(p, &p.Predicates[i]); i >= len(l.part.Predicates) {
			x.Adds = append(x.Adds, text)
		} else if p.Predicates[i].Pattern != l.part.Predicates[i].Pattern {
			x.Adds = append(x.Adds, "a stricter form of "+text)
		}
	}
	return x
}

func (x *Approximation) addConditions(variable, text string, conditions []schema.Condition) {
	for _, c := range conditions {
		if variable != "" {
			x.Adds = append(x.Adds, lower.ConditionText(variable, c))
		} else {
			x.Adds = append(x.Adds, strings.TrimPrefix(lower.ConditionText("_", c), "_.")+" on "+text)
		}
	}
}

// droppedWith returns all that the query loses in being cut down to some nodes.
func droppedWith(query *schema.Pattern, nodes schema.NodeSet) (drops []string) {
	for e := range query.Edges {
		if query.Edges[e].Ends()&^nodes != 0 {
			drops = append(drops, lower.EdgeText(query, e))
		}
	}
	for u := range (schema.FirstNodes(len(query.Nodes)) &^ nodes).All() {
		drops = append(drops, lower.NodeText(query, u))
	}
	for i := range query.Predicates {
		if predicate := &query.Predicates[i]; !nodes.Has(predicate.Focus) {
			drops = append(drops, predicateText(query, predicate))
		}
	}
	return drops
}

// named gives a variable to each element that cannot be written without one. The printer
// would too, but might take the name of something that was dropped from the query.
func named(p schema.Pattern, query *schema.Pattern) *schema.Pattern {
	printed, err := lower.Parse(lower.Text(&p))
	if err != nil {
		return &p // running it reports the fault
	}
	taken := map[string]bool{}
	for _, part := range slices.Concat(partsOf(query), partsOf(&p)) {
		for _, node := range part.Nodes {
			taken[node.Name] = true
		}
		for _, edge := range part.Edges {
			taken[edge.Name] = true
		}
	}
	name := func(own *string, needed string) {
		for n := 1; *own == "" && needed != ""; n++ {
			if fresh := "extra" + strconv.Itoa(n); !taken[fresh] {
				*own, taken[fresh] = fresh, true
			}
		}
	}
	p.Nodes, p.Edges = slices.Clone(p.Nodes), slices.Clone(p.Edges)
	for u := range p.Nodes {
		name(&p.Nodes[u].Name, printed.Nodes[u].Name)
	}
	for e := range p.Edges {
		name(&p.Edges[e].Name, printed.Edges[e].Name)
	}
	return &p
}
