package access

import (
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// Estimate is what one start of a pattern is expected to take and to give.
type Estimate struct {
	Cost float64 // in units of reading one entry of a list
	Rows float64 // with their repeats
	Via  schema.Via
	// Bound and MostRows are as in a [Report].
	Bound    *index.Bound
	MostRows uint64
}

// Estimate prices the access path that would be chosen now. It refuses nothing.
func (m *Matcher) Estimate() (Estimate, error) {
	if err := m.refresh(); err != nil {
		return Estimate{}, err
	}
	chosen := m.plans.graph
	if m.c.Via == schema.ViaAuto {
		chosen = m.cheapest()
	}
	return Estimate{min(chosen.cost, m.plans.graph.cost), m.rows(m.plans.graph.problem), chosen.via, m.report.Bound, m.report.Rows}, nil
}

// rows takes the nodes and the edges of a pattern to be independent.
func (m *Matcher) rows(p *match.Problem) float64 {
	rows := 1.0
	for u, domain := range p.Domains {
		scan, size := domain.Estimate()
		switch all, _ := m.plans.graph.binding.Labelled(u).Estimate(); {
		case m.q.Want.Given.Has(u):
			size /= max(1, all)
		case scan == all:
			// Only so many of the label have the edges at all.
			size *= min(all, spreadAt(p, u)) / max(1, all)
		}
		rows *= size
	}
	for i := range p.Edges {
		e := &p.Edges[i]
		rows *= e.Pairs / max(1, e.Lefts) / max(1, e.Rights)
	}
	for range m.q.Tests {
		rows /= 2
	}
	return rows
}

// spreadAt returns among how few nodes one of the edges at u is spread.
func spreadAt(p *match.Problem, u int) float64 {
	least := float64(schema.MaxNodes)
	for i := range p.Edges {
		if e := &p.Edges[i]; e.Left == u {
			least = min(least, e.Lefts)
		} else if e.Right == u {
			least = min(least, e.Rights)
		}
	}
	return least
}
