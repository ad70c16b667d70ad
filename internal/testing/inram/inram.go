// Package inram runs the simulation kernel over arrays in memory. For benchmarks, it shows
// what the kernel would take if storage cost nothing.
package inram

import (
	"context"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/simulation"
	"github.com/gstore-db/gstore/schema"
)

// Range is consecutive node ids.
type Range struct{ First, Count uint32 }

// Set returns the ids as a set.
func (r Range) Set() *match.Set { return match.Range(r.First, r.First+r.Count) }

// Edge returns an edge between two pattern nodes, over pairs of a source and a target.
func Edge(from, to int, sources, targets Range, pairs [][2]uint32) match.Edge {
	return match.Edge{
		Left: from, Right: to, Direction: schema.Outgoing,
		Forward: newAdjacency(sources, pairs, 0), Backward: newAdjacency(targets, pairs, 1),
		Pairs: float64(len(pairs)), Lefts: float64(sources.Count), Rights: float64(targets.Count),
	}
}

// Count simulates on all cores, and returns the number of matches of one pattern node.
func Count(ctx context.Context, domains []match.Domain, edges []match.Edge, dual bool, focus int) (int64, error) {
	meter := match.NewMeter(ctx, match.NoLimit)
	problem := &match.Problem{Domains: domains, Edges: edges, Meter: &meter}
	problem.Workers = &match.Workers{New: func() match.Worker {
		own := match.NewMeter(ctx, match.NoLimit)
		return match.Worker{Meter: &own, Run: func(work func(*match.Problem)) {
			work(&match.Problem{Domains: domains, Edges: edges, Meter: &own})
		}}
	}}
	sets := simulation.Matches(problem, dual)
	if sets == nil {
		return 0, meter.Err()
	}
	return int64(sets[focus].Len()), ctx.Err()
}
