package physical

import (
	"errors"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// flowOf returns the rows of one start of a pattern. Parallel edges may repeat each without limit.
func flowOf(report access.Report) flow {
	return flow{min(report.Rows, unlimited), unlimited, report.RowsMeasured}
}

func (j *Join) bound(b *bounder, in flow) (flow, error) {
	report, err := j.Matcher.Prepare()
	if err != nil {
		return in, err
	}
	p, want := j.Query.Pattern, &j.Query.Want
	if b.add(j.At, report, in); j.AfterWrite && !j.readsOnlyKeys() {
		b.obstruct(j.At, afterWrite)
	}
	rows := flowOf(report)
	switch {
	case j.Participants != nil:
		return endless, nil
	case p.Mode.Simulates() || len(j.Edges) == len(want.Edges) && want.Given|want.Nodes == schema.FirstNodes(len(p.Nodes)):
		rows = rows.withoutRepeats()
	}
	return in.times(rows), nil
}

// readsOnlyKeys reports whether the join's bound holds whatever has been written.
func (j *Join) readsOnlyKeys() bool {
	for u, n := range j.Query.Pattern.Nodes {
		if !j.Query.Want.Given.Has(u) && !slices.ContainsFunc(n.Conditions, func(c schema.Condition) bool {
			return c.Expression == "" && c.Op == schema.OpEqual && c.Property == schema.KeyProperty
		}) {
			return false
		}
	}
	return len(j.Query.Pattern.Edges) == 0
}

// addBound is add for a step that reads the graph by itself. Unless it is bounded, bound is nil.
func (b *bounder) addBound(at syntax.Pos, bound *index.Bound, in flow) {
	report := access.Report{Via: schema.ViaGraph, Bound: bound}
	if bound != nil {
		report.Via = b.c.BoundedVia()
	}
	b.add(at, report, in)
}

func (c *StoredCount) bound(b *bounder, in flow) (flow, error) {
	bound := index.Bound{Nodes: 1}
	if c.OfEdges {
		bound = index.Bound{Edges: 1}
	}
	b.addBound(c.At, &bound, in)
	return in.times(flow{rows: 1, total: unlimited}), nil
}

func (e *Expand) bound(b *bounder, in flow) (flow, error) {
	e.Hop.Close()
	types := uint64(len(e.Types))
	if types == 0 {
		types = uint64(len(b.c.Tx.Types().All()))
	}
	// Each list's length is a read. Both lists of a type have a loop, which takes one more to leave out.
	perRow := index.Bound{Measured: len(e.Types) == 0}
	switch {
	case e.Counts && e.Direction == schema.Either:
		perRow.Edges = 3 * types
	case e.Counts || e.Direction == schema.Either:
		perRow.Edges = types
	}
	if e.AfterWrite {
		b.obstruct(e.At, afterWrite)
	}
	switch {
	case e.Counts:
		if e.Repeats {
			perRow.Edges, perRow.Measured = perRow.Edges+e.Hop.ParallelPairs(), true
		}
		b.addBound(e.At, &perRow, in)
		return in.times(flow{rows: 1, total: unlimited}), nil
	case e.Limit.Reach() == unlimited:
		b.addBound(e.At, nil, in)
		return endless, nil
	}
	b.addBound(e.At, &perRow, in)
	b.addBound(e.At, &index.Bound{Edges: e.Limit.Reach()}, oneRow)
	return endless.atMost(e.Limit.Reach()), nil
}

func (s *Seek) bound(b *bounder, in flow) (flow, error) {
	var entries, cursors uint64
	holds, limit := boundAlways, s.Limit.Reach()
	for i := range s.Ranges {
		r := &s.Ranges[i]
		if r.Index != nil {
			if _, err := b.c.Derived.Current(b.c.Meter.Context(), r.Index); err != nil {
				return in, err
			}
			if s.AfterWrite && r.Index != ordered.Keys {
				b.obstruct(s.At, afterWrite)
			}
		}
		most, promise := r.most(b.c.Tx)
		if entries, cursors, holds = saturate.Add(entries, most), saturate.Add(cursors, r.cursors()), min(holds, promise); !r.readsOnlyEntries(b.c.Tx) {
			limit = unlimited
		}
	}
	reads := func(n uint64, measured bool) *index.Bound {
		if s.Edge != "" {
			return &index.Bound{Edges: n, Measured: measured}
		}
		return &index.Bound{Nodes: n, Measured: measured}
	}
	out := in.times(flow{entries, entries, holds == boundNow})
	switch {
	case limit < out.rows && (!s.Merges || cursors < unlimited):
		// Each cursor of a merge reads its first entry, and a further one for each that is taken.
		if b.addBound(s.At, reads(saturate.Mul(limit, uint64(len(s.Ranges))), s.isOfFormat1()), oneRow); s.Merges {
			b.addBound(s.At, reads(cursors, false), in)
		}
		return out.atMost(limit), nil
	case holds == noBound:
		b.addBound(s.At, nil, in)
	default:
		b.addBound(s.At, reads(max(entries, cursors), holds == boundNow), in)
	}
	return out, nil
}

// isOfFormat1 reports whether a write could leave the index without the order of some entry.
func (s *Seek) isOfFormat1() bool {
	x := s.Ranges[0].Index
	return x != nil && x != ordered.Keys && x.Kind == ordered.Nodes && len(x.Properties) == 1
}

func (t *Traverse) bound(b *bounder, in flow) (flow, error) {
	report, err := t.Hop.Prepare()
	if err != nil {
		return in, err
	}
	b.add(t.At, report, in)
	rows := flowOf(report)
	if t.BackHop != nil {
		// Reading from both ends is far quicker, but must not cost the bound.
		back, err := t.BackHop.Prepare()
		if err != nil && !errors.Is(err, schema.ErrRefused) {
			return in, err
		}
		// Bounded trails are followed without a guide, whose reads would come on top.
		t.TwoSided = err == nil && (report.Bound == nil || back.Bound != nil && t.Method != Trails)
		if t.TwoSided {
			b.add(t.At, back, in)
		}
	}
	switch {
	case t.AfterWrite:
		b.obstruct(t.At, afterWrite)
	case MayDeepen(&t.Segment):
		b.obstruct(t.At, "a shortest path with a condition on the whole path may have to try every path")
	case t.EndGiven && slices.ContainsFunc(t.ElementTests, hasWideMargin):
		b.obstruct(t.At, "a condition on a slice of a path reads around its ends as well")
	}
	if t.EndGiven && (t.Method == Reach || t.Search == syntax.ShortestPath) {
		return in, nil
	}
	return in.times(rows.withoutRepeats()), nil
}

func hasWideMargin(test plan.ElementTest) bool {
	first, last, ok := test.Window.Margins()
	return ok && max(first, last) > 1
}

func (f *FindTrails) bound(b *bounder, in flow) (flow, error) {
	b.obstruct(f.Segments[0].At, "trails that share no edge may have to be sought many times over")
	return in, nil
}

func (*TableLookup) bound(*bounder, flow) (flow, error) { return oneRow, nil }
