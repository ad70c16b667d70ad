package solve

import (
	"cmp"
	"strings"

	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/schema"
)

// Explain describes the way that Prepare chose, and what else there is or nearly is.
func (m *Matcher) Explain() (Explanation, error) {
	if m.way == nil {
		if _, err := m.Prepare(); err != nil {
			return Explanation{}, err
		}
	}
	w, p, pattern := m.way, m.plans, m.q.Pattern
	x := Explanation{Report: m.report, Pattern: pattern, Steps: append([]string(nil), w.lookups...)}
	for e := range pattern.Edges {
		from := "graph"
		if w.plan != nil {
			from = "fetch plan"
		}
		if len(w.views) > 0 {
			from = cmp.Or(p.cover.ViewOf(e), from)
		}
		x.Sources = append(x.Sources, from)
	}
	if len(w.views) > 0 {
		x.Steps = append(x.Steps, p.cover.Steps()...)
	}
	if w.plan != nil {
		x.Steps = append(x.Steps, w.plan.Steps()...)
	}
	x.Steps = append(x.Steps, m.kernelSteps()...)
	switch {
	case p.fetch.Unbounded != 0:
		x.Steps = append(x.Steps, "not bounded: no constraint or index bounds "+m.unboundedNodes())
	case w.via != schema.ViaBounded:
		for _, step := range p.fetch.Steps() {
			x.Steps = append(x.Steps, "a bounded plan would "+step)
		}
	}
	if w.via != schema.ViaViews && len(p.catalog.Views) > 0 {
		if len(w.views) == 0 && m.cover().Complete() {
			x.Steps = append(x.Steps, "views could answer: "+strings.Join(m.cover().Views(), ", "))
		}
		x.Steps = append(x.Steps, m.nearMisses()...)
	}
	return x, nil
}

func (m *Matcher) kernelSteps() (steps []string) {
	w, pattern := m.way, m.q.Pattern
	in := "in the graph"
	switch {
	case w.plan != nil:
		in = "in the fetched subgraph"
	case len(w.views) > 0:
		in = "in what is read"
	}
	switch {
	case pattern.Mode == schema.Simulation:
		return []string{"find the largest simulation " + in}
	case pattern.Mode == schema.DualSimulation:
		return []string{"find the largest dual simulation " + in}
	case m.q.Image:
		return []string{"narrow by dual simulation " + in + ", then seek one witness for each element"}
	case w.refines:
		return []string{"narrow by dual simulation " + in + ", then join what is left"}
	case w.plan != nil:
		return []string{"join " + in}
	}
	order, counted := join.New(w.problem, m.q.Want).Order()
	names := make([]string, len(order))
	for i, u := range order {
		if names[i] = lower.NodeText(pattern, u); counted.Has(u) {
			names[i] += " (counted)"
		}
	}
	return []string{"join " + in + ", in the order " + strings.Join(names, ", ")}
}
