package physical

import (
	"errors"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

func (t *Traverse) bound(b *bounder, in flow) (flow, error) {
	if b.now {
		return t.boundByRoute(b, in), nil
	}
	report, err := t.Hop.Prepare()
	if err != nil {
		return in, err
	}
	// A route is always measured, so its figures wait for the second pass.
	b.add(t.At, report, in)
	if t.CountsOnce, b.improvable = false, true; t.BackHop != nil {
		// Reading from both ends is far quicker, but must not cost the bound.
		back, err := t.BackHop.Prepare()
		if err != nil && !errors.Is(err, schema.ErrRefused) {
			return in, err
		}
		// Bounded trails are followed without a guide, whose reads would come on top.
		t.TwoSided = err == nil && (report.Bound == nil || back.Bound != nil && t.Method != Trails)
	}
	switch {
	case t.AfterWrite:
		b.obstruct(t.At, afterWrite)
	case MayDeepen(&t.Segment):
		b.obstruct(t.At, "a shortest path with a condition on the whole path may have to try every path")
	case t.EndGiven && slices.ContainsFunc(t.ElementTests, hasWideMargin):
		b.obstruct(t.At, "a condition on a slice of a path reads around its ends as well")
	}
	return in.endless(), nil
}

func (t *Traverse) boundByRoute(b *bounder, in flow) flow {
	route, from := t.Hop.Route(), b.spreadOf(in, t.From)
	searches := route.Tally(in.rows, from.repeats)
	reads, stored := t.reads(searches), searches.Stored
	if t.TwoSided {
		back := t.BackHop.Route().Tally(in.rows, b.spreadOf(in, t.To).repeats)
		reads, stored = saturate.Add(reads, t.reads(back)), 2*stored
	}
	// A search for a cycle goes over its chain twice.
	if reads > stored || route.Chain && t.EndGiven {
		reads, b.countOnce = min(reads, stored), append(b.countOnce, t)
	}
	b.addAll(t.At, access.Report{Via: b.c.BoundedVia()}, index.Bound{Edges: reads, Measured: true}, in)

	edges := listOfUpTo(min(uint64(t.Length.Max), route.Tally(1, 1).Trails), true).named(t.Variable)
	if edges.longest = max(1, edges.longest); t.EndGiven && t.givesEachEndOnce() {
		return in.with(edges)
	}
	each := t.paths(route.Tally(1, 1), 1)
	out := in.times(each, each, true).within(t.paths(searches, in.rows), t.paths(route.Tally(in.total, from.repeats), in.total)).with(edges)
	if t.EndGiven {
		return out
	}
	end := spread{variable: t.To, values: searches.Ends, repeats: out.total}
	if t.Length.Min == 0 {
		end.values = saturate.Add(end.values, min(from.values, in.rows))
	}
	if t.givesEachEndOnce() {
		end.repeats = in.total
	}
	return out.with(end)
}

func (t *Traverse) givesEachEndOnce() bool {
	return t.Method == Reach || t.Search == syntax.ShortestPath
}

func (t *Traverse) reads(tally index.RouteTally) uint64 {
	if t.Method == Trails {
		return tally.TrailReads
	}
	return tally.ReachReads
}

// paths returns the rows that so many searches make.
func (t *Traverse) paths(tally index.RouteTally, searches uint64) uint64 {
	paths := tally.Trails
	if t.givesEachEndOnce() {
		paths = tally.Reached
	}
	if t.Length.Min == 0 {
		paths = saturate.Add(paths, searches)
	}
	return paths
}

func hasWideMargin(test plan.ElementTest) bool {
	first, last, ok := test.Window.Margins()
	return ok && max(first, last) > 1
}

func (f *FindTrails) bound(b *bounder, in flow) (flow, error) {
	b.obstruct(f.Segments[0].At, "trails that share no edge may have to be sought many times over")
	return in, nil
}
