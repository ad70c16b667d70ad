package access

import (
	"slices"

	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/schema"
)

// viewLookupBound is that of a look-up in views, which reads their entries and no node or edge of the graph.
var viewLookupBound = index.Bound{Measured: true}

// isViewLookup reports whether views hold the whole pattern, and all of it hangs on nodes that are given or have a key.
func (m *Matcher) isViewLookup() bool {
	p := m.q.Pattern
	if len(m.plans.catalog.Views) == 0 || p.Mode.Simulates() || !m.c.Derived.viewsAreCurrent() {
		return false
	}
	reached := m.q.Want.Given
	for u, n := range p.Nodes {
		if slices.ContainsFunc(n.Conditions, func(c schema.Condition) bool {
			return c.Expression == "" && c.Op == schema.OpEqual && c.Property == schema.KeyProperty
		}) {
			reached = reached.With(u)
		}
	}
	for before := schema.NodeSet(0); before != reached; {
		before = reached
		for _, e := range p.Edges {
			if !e.Absent && e.Ends()&reached != 0 {
				reached |= e.Ends()
			}
		}
	}
	return reached == schema.FirstNodes(len(p.Nodes)) && m.cover().Complete()
}

// reportOn returns the report of an access path.
func (m *Matcher) reportOn(chosen *path) Report {
	report := m.report
	if report.Via, report.Views = chosen.via, chosen.views; report.Bound == nil && chosen.via == schema.ViaViews && m.isViewLookup() {
		report.Bound, report.FromViews = &viewLookupBound, true
	}
	return report
}
