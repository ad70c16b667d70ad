package access

import (
	"slices"

	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
)

// A look-up in views finds some nodes by their keys, and then reads only the entries of views. So it has
// a bound on nodes and edges whatever the degrees are.

// keyedNodes returns the nodes that are not given, and whose key is.
func (m *Matcher) keyedNodes() (nodes schema.NodeSet) {
	for u, n := range m.q.Pattern.Nodes {
		if slices.ContainsFunc(n.Conditions, func(c schema.Condition) bool {
			return c.Expression == "" && c.Op == schema.OpEqual && c.Property == schema.KeyProperty
		}) {
			nodes = nodes.With(u)
		}
	}
	return nodes &^ m.q.Want.Given
}

// isViewLookup reports whether views hold the whole pattern, and all of it hangs on nodes that are given or have a key.
func (m *Matcher) isViewLookup() bool {
	p := m.q.Pattern
	if len(m.plans.catalog.Views) == 0 || p.Mode.Simulates() || len(p.Predicates) > 0 || !m.c.Derived.viewsAreCurrent() {
		return false
	}
	reached := m.q.Want.Given | m.keyedNodes()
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

func (m *Matcher) viewLookupPath() *path {
	p := m.plans
	if p.viewLookup == nil {
		ap, keyed := m.newPath(schema.ViaBounded), m.keyedNodes()
		byKey := m.origins(ap, &Catalog{})
		ap.useViews(&m.q, p.cover, func(b *source.Binding, u int) *source.Lookup {
			if !keyed.Has(u) {
				return nil
			}
			return byKey(b, u)
		})
		p.viewLookup = ap
	}
	return p.viewLookup
}

// reportOn returns the report of an access path.
func (m *Matcher) reportOn(chosen *path) Report {
	report := m.report
	report.Via, report.Views = chosen.via, chosen.views
	// Seeking a cover takes too long for a run that reads the graph anyway, but not for explaining it.
	if report.Bound == nil && (len(chosen.views) > 0 || m.c.Unknown != nil) && m.isViewLookup() {
		report.Bound, report.FromViews = &index.Bound{Nodes: uint64(m.keyedNodes().Len()), Measured: true}, true
	}
	return report
}
