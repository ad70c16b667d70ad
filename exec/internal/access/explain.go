package access

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/schema"
)

// Explain describes the access path that Prepare chose, and what else there is or nearly is.
func (m *Matcher) Explain() (Explanation, error) {
	if m.path == nil {
		if _, err := m.Prepare(); err != nil {
			return Explanation{}, err
		}
	}
	ap, p, pattern := m.path, m.plans, m.q.Pattern
	x := Explanation{Report: m.Report(), Pattern: pattern}
	for e := range pattern.Edges {
		from := "graph"
		if ap.plan != nil {
			from = "fetch plan"
		}
		if len(ap.views) > 0 {
			from = cmp.Or(p.cover.ViewOf(e), from)
		}
		x.Sources = append(x.Sources, from)
	}
	if len(ap.views) > 0 {
		x.Steps = append(x.Steps, p.cover.Steps()...)
	}
	if ap.plan != nil {
		x.Steps = append(x.Steps, ap.plan.Steps()...)
	}
	x.Steps = append(x.Steps, m.kernelSteps()...)
	switch {
	case x.FromViews:
	case p.fetch.Unbounded != 0:
		x.Steps = append(x.Steps, "not bounded: no constraint or index bounds "+m.unboundedNodes())
	case ap.via != schema.ViaBounded:
		for _, step := range p.fetch.Steps() {
			x.Steps = append(x.Steps, "a bounded plan would "+step)
		}
	}
	if ap.via != schema.ViaViews && len(p.catalog.Views) > 0 {
		if len(ap.views) == 0 && m.cover().Complete() {
			x.Steps = append(x.Steps, "views could answer: "+strings.Join(m.cover().Views(), ", "))
		}
		x.Steps = append(x.Steps, m.nearMisses()...)
	}
	return x, nil
}

func (m *Matcher) kernelSteps() []string {
	ap, pattern := m.path, m.q.Pattern
	in := "in the graph"
	switch {
	case ap.plan != nil:
		in = "in the fetched subgraph"
	case len(ap.views) > 0:
		in = "in what is read"
	}
	switch {
	case pattern.Mode == schema.Simulation:
		return append(m.simulationStarts(), "find the largest simulation "+in)
	case pattern.Mode == schema.DualSimulation:
		return append(m.simulationStarts(), "find the largest dual simulation "+in)
	case m.q.Image:
		return append(m.simulationStarts(), "narrow by dual simulation "+in+", then seek one witness for each element")
	case ap.refines:
		return append(m.simulationStarts(), "narrow by dual simulation "+in+", then join what is left")
	case ap.plan != nil:
		return []string{"join " + in}
	}
	order, counted := join.New(ap.problem, m.q.Want).Order()
	names := make([]string, len(order))
	for i, u := range order {
		if names[i] = lower.NodeText(pattern, u); counted.Has(u) {
			names[i] += " (counted)"
		}
	}
	return append(m.joinStarts(order), "join "+in+", in the order "+strings.Join(names, ", "))
}

// joinStarts says how each node is found that has a look-up, or that no edge leads to from those before it.
func (m *Matcher) joinStarts(order []int) (steps []string) {
	bound := m.q.Want.Given
	for _, u := range order {
		reached := slices.ContainsFunc(m.q.Pattern.Edges, func(e schema.PatternEdge) bool { return !e.Absent && e.Ends().Has(u) && e.Ends()&bound != 0 })
		if !bound.Has(u) && (!reached || m.path.lookups[u] != "") {
			steps = append(steps, m.start(u))
		}
		bound = bound.With(u)
	}
	return steps
}

// simulationStarts says how each node's candidates are found. A simulation decides as it goes which of them to read whole.
func (m *Matcher) simulationStarts() (steps []string) {
	for u := 0; m.path.plan == nil && u < len(m.q.Pattern.Nodes); u++ {
		if step := m.start(u); m.path.lookups[u] == "" && len(m.q.Pattern.Edges) > 0 {
			steps = append(steps, step+", unless its neighbours narrow it first")
		} else {
			steps = append(steps, step)
		}
	}
	return steps
}

func (m *Matcher) start(u int) string {
	ap, node := m.path, lower.NodeText(m.q.Pattern, u)
	var inViews schema.NodeSet
	if len(ap.views) > 0 {
		inViews, _ = m.plans.cover.Confined(ap.binding)
	}
	switch {
	case ap.lookups[u] != "":
		return "look up " + node + " by " + ap.lookups[u]
	case inViews.Has(u):
		return "take " + node + " from a view's set"
	case len(m.q.Pattern.Nodes[u].Labels) == 0:
		return "scan all nodes for " + node
	}
	return "scan the label of " + node
}
