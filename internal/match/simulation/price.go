package simulation

import (
	"math"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/price"
)

// Price returns the most work of so many calls of [Matches], dual or not.
func Price(survey *price.Survey, p *match.Problem, calls float64) (work float64) {
	sizes := make([]float64, len(p.Domains))
	for u, domain := range p.Domains {
		// A domain is read once: whole, or by testing the neighbours of another.
		d, neighbours := survey.Of(domain), 0.0
		for _, o := range requirementsOf(p, true) {
			if o.From == u {
				neighbours = max(neighbours, survey.Arc(o.Back).Targets())
			}
		}
		copies := calls * survey.Workers
		sizes[u], work = d.Size, work+d.Scans(calls, copies)+d.Tests(calls*max(neighbours, d.Size), copies)
		survey.Bulk = max(survey.Bulk, d.Size)
	}
	return work + calls*PriceWithin(p.Edges, sizes, func(e int) float64 { return survey.Arc(p.Edges[e].Forward).Sweep() })
}

// PriceWithin returns the most work of one fixpoint, once its domains have been read. sweep is that of reading all lists of an edge.
func PriceWithin(edges []match.Edge, sizes []float64, sweep func(e int) float64) (work float64) {
	for _, size := range sizes {
		work += size // each node is removed once
	}
	for e := range edges {
		left, right := sizes[edges[e].Left], sizes[edges[e].Right]
		// A round reads the lists from both ends at most.
		work += (rounds(left) + rounds(right)) * (left + right + 2*sweep(e))
	}
	return work
}

// rounds returns how often a requirement is looked at whose targets are so many at first. Each great
// loss brings a pass and a count of its own, and every round after the first needs a removal.
func rounds(targets float64) float64 {
	greatLosses := min(largeShare+1, math.Floor(targets/fewLosses))
	return 1 + min(targets, roundsBeforeCounters+1+2*greatLosses)
}
