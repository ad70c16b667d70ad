package physical

import (
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// StoredCount repeats each row as many times as a label has nodes, or as some types have edges. The store keeps both figures.
type StoredCount struct {
	noExpressions
	At      syntax.Pos
	Text    string
	OfEdges bool
	Names   []string // at most one label, or the types; none means all
	// Measured says that it rests on the labels that the ends of those edges have now.
	Measured bool
}

func (c *StoredCount) String() string { return "take the stored count of " + c.Text }

// storedCounts returns s with a component counted, if that is one node or one edge of which nothing is asked.
func (pt *pattern) storedCounts(s *partial, component schema.NodeSet, components int) []*partial {
	if component&s.bound != 0 || component.Len() > 2 || pt.Mode != schema.Plain || components > maxCountedParts {
		return nil
	}
	s = pt.check(s, 0)
	u := component.First()
	count, rows := &StoredCount{At: pt.At, Text: pt.NodeText(u), Names: pt.Nodes[u].Labels}, pt.size(pt.Nodes[u].Labels)
	for link := range pt.Edges {
		if e := &pt.Edges[link]; e.Ends()&component != 0 {
			s.boundBy[link] = len(s.steps) + 1
			if count.OfEdges || !pt.isCountable(s, link) {
				return nil
			}
			count, rows = &StoredCount{At: pt.At, Text: pt.EdgeText(e, nil), OfEdges: true, Names: e.Types}, 0
			count.Measured = len(pt.Nodes[e.Left].Labels)+len(pt.Nodes[e.Right].Labels) > 0
			for _, stored := range pt.storedLinks(e) {
				rows += float64(pt.c.Tx.TypeStats(stored.Type).Edges)
			}
		}
	}
	for u := range component.All() {
		if !count.OfEdges && len(pt.Nodes[u].Labels) > 1 || pt.needsNode(s, u, component) {
			return nil
		}
	}
	s.bound, s.tested, s.stored = s.bound|component, s.tested|component, true
	if count.Measured {
		s.boundKind = min(s.boundKind, boundNow)
	}
	cost := s.cost + s.rows
	s.add(count, 0, rows)
	s.cost = cost
	return []*partial{s}
}

// maxCountedParts keeps the search from trying all orders of many parts that are only counted.
const maxCountedParts = 4

func (pt *pattern) isCountable(s *partial, link int) bool {
	e := &pt.Edges[link]
	return e.Left != e.Right && e.Direction != schema.Either && !pt.needsLink(s, link) && !pt.needsNode(s, e.Left, 0) && !pt.needsNode(s, e.Right, 0) &&
		pt.endsHaveLabels(e, e.Left) && pt.endsHaveLabels(e, e.Right)
}
