package access

import (
	"math"

	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// Optional is an OPTIONAL MATCH of which nothing is read. Its matcher is given one node, and has no condition that may fail.
type Optional struct {
	Node    int // in the pattern before it
	Matcher *Matcher
}

// CostWithOptional estimates the work of counting the pattern and some optional ones together, in the graph.
// It is infinite if they cannot be, or if views serve one of them. All must have been estimated.
func (m *Matcher) CostWithOptional(optional []Optional) float64 {
	joins, ok := optionalJoins(optional)
	if !ok || !m.joinsInGraph() {
		return math.Inf(1)
	}
	return m.plans.graph.join.CostWithOptional(joins)
}

func (m *Matcher) joinsInGraph() bool {
	return (m.c.Via == schema.ViaGraph || m.c.Via == schema.ViaAuto && len(m.cheapest().views) == 0) && !m.plans.graph.refines
}

func optionalJoins(optional []Optional) (joins []join.Optional, ok bool) {
	for _, o := range optional {
		if o.Matcher.refresh() != nil || !o.Matcher.joinsInGraph() {
			return nil, false
		}
		joins = append(joins, join.Optional{Node: o.Node, Join: o.Matcher.plans.graph.join})
	}
	return joins, true
}

// CountWithOptional returns the number of rows once some optional patterns have repeated them. It must follow Prepare.
func (m *Matcher) CountWithOptional(optional []Optional) (total uint64) {
	if joins, ok := optionalJoins(optional); ok && m.path == m.plans.graph && !m.path.refines && m.revision == m.c.Tx.Revision() {
		total, ok = m.path.join.CountWithOptional(joins)
		for _, o := range optional {
			o.Matcher.plans.graph.reset()
		}
		if ok {
			return total
		}
	}
	given := make([]uint32, schema.MaxPatternNodes)
	m.Start(nil)
	for rows := m.Next(); rows > 0; rows = m.Next() {
		for _, o := range optional {
			given[o.Matcher.q.Want.Given.First()] = m.Nodes()[o.Node]
			o.Matcher.Start(given)
			rows = saturate.Mul(rows, max(1, o.Matcher.Next()))
		}
		total = saturate.Add(total, rows)
	}
	for _, o := range optional {
		o.Matcher.Close()
	}
	return total
}
