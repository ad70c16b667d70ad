package kerneltest

import (
	"context"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// Case is a pattern with its data.
type Case struct {
	Domains       []*match.Set
	Edges, Absent []Edge
	// DistinctNodes and DistinctEdges are the pairs that must differ. Two such edges have the same Pairs.
	DistinctNodes, DistinctEdges [][2]int
	Filters                      []match.Filter
}

// Edge is a pattern edge from Left to Right.
type Edge struct {
	Left, Right int
	Pairs       Pairs
	Form        Form
	AtLeast     int
}

// Problem returns the case as the kernels take it, with workers and a meter at zero.
func (c *Case) Problem(ctx context.Context) *match.Problem {
	p := c.bind(ctx)
	p.Edges, p.Absent = p.Edges[:len(c.Edges)], p.Edges[len(c.Edges):]
	p.DistinctNodes, p.DistinctEdges, p.Filters = make([]schema.NodeSet, len(c.Domains)), c.DistinctEdges, c.Filters
	for _, pair := range c.DistinctNodes {
		u, w := pair[0], pair[1]
		p.DistinctNodes[u], p.DistinctNodes[w] = p.DistinctNodes[u].With(w), p.DistinctNodes[w].With(u)
	}
	p.Workers = &match.Workers{New: func() match.Worker {
		own := c.bind(ctx)
		return match.Worker{Meter: own.Meter, Run: func(work func(*match.Problem)) { work(own) }}
	}}
	return p
}

func (c *Case) bind(ctx context.Context) *match.Problem {
	meter := match.NewMeter(ctx, match.NoLimit)
	p := &match.Problem{Meter: &meter}
	for _, set := range c.Domains {
		p.Domains = append(p.Domains, set)
	}
	for _, e := range slices.Concat(c.Edges, c.Absent) {
		p.Edges = append(p.Edges, e.bind(c.Domains[e.Left], c.Domains[e.Right], &meter.Edges))
	}
	return p
}

func (e Edge) bind(lefts, rights *match.Set, reads *int64) match.Edge {
	forward, backward := newAdjacency(e.Pairs, 0), newAdjacency(e.Pairs, 1)
	bound := match.Edge{
		Left: e.Left, Right: e.Right, Direction: schema.Outgoing, AtLeast: e.AtLeast,
		Forward: forward.as(e.Form, reads), Backward: backward.as(e.Form, reads), Reads: reads,
		Pairs: float64(len(e.Pairs)), Lefts: float64(max(lefts.Len(), len(forward.ids))), Rights: float64(max(rights.Len(), len(backward.ids))),
		LeftWithin: lefts, RightWithin: rights,
		Between: func(dst []schema.EdgeID, left, right uint32) []schema.EdgeID {
			for i := range e.Pairs[[2]uint32{left, right}] {
				dst = append(dst, schema.EdgeID{Source: left, Target: right, Ordinal: i})
			}
			return dst
		},
	}
	for pair := range e.Pairs {
		if !lefts.Has(pair[0]) {
			bound.LeftWithin = nil
		}
		if !rights.Has(pair[1]) {
			bound.RightWithin = nil
		}
	}
	return bound
}
