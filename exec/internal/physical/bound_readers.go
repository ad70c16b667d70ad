package physical

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// The bounds of the steps that match edges and nodes.

func (j *Join) bound(b *bounder, in flow) (_ flow, err error) {
	var report access.Report
	if b.now {
		report = j.Matcher.Report()
	} else {
		if report, err = j.Matcher.Prepare(); err != nil {
			return in, err
		}
		b.inputs, b.outdated = append(b.inputs, report.Version), b.outdated || j.OneRow && report.Rows > 1
		b.improvable = b.improvable || report.Bound != nil && !report.Bound.Measured && report.Bound.Edges > 0
	}
	p, want := j.Query.Pattern, &j.Query.Want
	rows, total := min(report.Rows, unlimited), uint64(unlimited) // parallel edges may repeat each without limit
	if p.Mode.Simulates() || len(j.Edges) == len(want.Edges) && want.Given|want.Nodes == schema.FirstNodes(len(p.Nodes)) {
		total = rows
	}
	if b.now && !j.AfterWrite && !report.FromViews {
		return j.boundByTally(b, report, in, rows, total), nil
	}
	if b.add(j.At, report, in); j.AfterWrite && !j.readsOnlyKeys() {
		b.obstruct(j.At, afterWrite)
	}
	if j.Participants != nil {
		return in.endless(), nil
	}
	return in.times(rows, total, report.RowsMeasured || report.Bound != nil && report.Bound.Measured), nil
}

// boundByTally prices all the starts together, given the most rows of one.
func (j *Join) boundByTally(b *bounder, report access.Report, in flow, rows, total uint64) flow {
	p, want := j.Query.Pattern, &j.Query.Want
	repeats := make([]uint64, len(j.Nodes))
	for u := range want.Given.All() {
		repeats[u] = b.spreadOf(in, j.Nodes[u]).repeats
	}
	handed := j.Matcher.Tally(in.rows, repeats, j.Matcher.EnumeratedEdges())
	if handed.Remembering != nil {
		handed.Bound, b.remembering = *handed.Remembering, append(b.remembering, j.Matcher)
	}
	switch b.addAll(j.At, report, handed.Bound, in); {
	case j.Participants != nil:
		return in.endless()
	case p.Mode.Simulates():
		return in.times(rows, total, true)
	}
	var edges []int
	for e := range j.Edges {
		edges = append(edges, e)
	}
	all := j.Matcher.Tally(in.total, repeats, edges)
	out := in.times(rows, min(total, j.Matcher.Tally(1, repeats, edges).Matches), true).within(handed.Matches, all.Matches)
	for u := range (want.Nodes &^ want.Given).All() {
		n := all.Nodes[u]
		s := spread{variable: j.Nodes[u], values: handed.Nodes[u].Values, repeats: n.Repeats}
		if n.Parent >= 0 {
			s.parent, s.perParent = b.original(j.Nodes[n.Parent]), n.PerParent
		}
		out = out.with(s)
	}
	return out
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
		bound = index.Bound{Edges: 1, Measured: c.Measured}
	}
	b.addBound(c.At, &bound, in)
	return in.times(1, unlimited, false), nil
}

func (e *Expand) bound(b *bounder, in flow) (flow, error) {
	if e.Hop.Close(); len(e.Labels) > 0 {
		holds, err := e.Hop.LeadsOnlyTo(e.Labels)
		if b.outdated = b.outdated || !holds; err != nil {
			return in, err
		}
	}
	types := uint64(len(e.Types))
	if types == 0 {
		types = uint64(len(b.c.Tx.Types().All()))
	}
	// Each list's length is a read. Both lists of a type have a loop, which takes one more to leave out.
	perRow := index.Bound{Measured: len(e.Types) == 0 || len(e.Labels) > 0}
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
		return in.times(1, unlimited, false), nil
	case e.Limit.Reach() == unlimited:
		b.addBound(e.At, nil, in)
		return in.endless(), nil
	}
	b.addBound(e.At, &perRow, in)
	b.addBound(e.At, &index.Bound{Edges: e.Limit.Reach()}, b.starts)
	return in.endless().limited(e.Limit.Reach(), b.starts), nil
}

// ranges is the most that the ranges of a seek take, for one row and for all of them.
type ranges struct {
	entries, allEntries, allCursors uint64
	holds                           boundKind
	// listsUnknown says that only the length of a list keeps them from having a bound.
	listsUnknown, listsMeasured bool
}

func (s *Seek) ranges(b *bounder, in flow) ranges {
	sum := ranges{holds: boundAlways, listsUnknown: true}
	for i := range s.Ranges {
		r, list := &s.Ranges[i], listOfUpTo(1, false)
		if at := slices.IndexFunc(r.Equal, func(own Restriction) bool { return own.Kind == In }); at >= 0 {
			list = b.list(in, r.Equal[at].Operand)
		}
		each, holds := r.mostOfCursor(b.c.Tx)
		cursors := in.unwind(list, "").rows
		all := saturate.Mul(cursors, each)
		if b.now && s.Owner != "" && holds != noBound {
			// Each neighbour is in the lists of all the rows that have its owner.
			repeats := min(in.rows, b.spreadOf(in, s.Owner).repeats)
			all = min(all, saturate.Mul(saturate.Mul(repeats, list.longest), uint64(statsOfType(b.c.Tx, r.Index.Type).Edges)))
		}
		if sum.listsUnknown = sum.listsUnknown && holds != noBound; list.longest == unlimited {
			holds = noBound
		} else if list.measured {
			holds, sum.listsMeasured = min(holds, boundNow), true
		}
		sum.entries, sum.holds = saturate.Add(sum.entries, saturate.Mul(list.longest, each)), min(sum.holds, holds)
		sum.allEntries, sum.allCursors = saturate.Add(sum.allEntries, all), saturate.Add(sum.allCursors, cursors)
	}
	return sum
}

func (s *Seek) bound(b *bounder, in flow) (flow, error) {
	limit := s.Limit.Reach()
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
		if !r.readsOnlyEntries(b.c.Tx) {
			limit = unlimited
		}
	}
	read := func(n uint64, measured bool, starts flow) {
		all := index.Bound{Nodes: n, Measured: measured}
		if s.Edge != "" {
			all.Nodes, all.Edges = 0, n
		}
		b.addAll(s.At, access.Report{Via: b.c.BoundedVia()}, all, starts)
	}
	most := s.ranges(b, in)
	out := in.times(most.entries, most.entries, most.holds == boundNow).within(most.allEntries, unlimited)
	if in.total == in.rows {
		out = out.withoutRepeats()
	}
	if b.now && s.Edge == "" && s.Owner == "" {
		out = out.with(spread{variable: s.Node, values: out.rows, repeats: in.total})
	}
	switch taken := saturate.Mul(limit, b.starts.rows); {
	case s.takesLengths() && most.allCursors < unlimited:
		read(most.allCursors, most.listsMeasured, in)
		return in.times(unlimited, unlimited, most.listsMeasured).within(most.allCursors, unlimited), nil
	case limit < unlimited && (taken < out.rows || most.holds == noBound) && (!s.Merges || most.allCursors < unlimited):
		// Each cursor of a merge reads its first entry, and a further one for each that is taken.
		if read(saturate.Mul(taken, uint64(len(s.Ranges))), s.isOfFormat1(), b.starts); s.Merges {
			read(most.allCursors, most.listsMeasured, in)
		}
		return out.limited(limit, b.starts), nil
	case most.holds != noBound:
		read(max(most.allEntries, most.allCursors), most.holds == boundNow, in)
	case most.listsUnknown:
		read(unlimited, false, in.endless())
	default:
		b.add(s.At, access.Report{Via: schema.ViaGraph, Obstacle: "no constraint or index bounds the range of " + s.Text}, in)
	}
	return out, nil
}

// isOfFormat1 reports whether a write could leave the index without the order of some entry.
func (s *Seek) isOfFormat1() bool {
	x := s.Ranges[0].Index
	return x != nil && x != ordered.Keys && x.Kind == ordered.Nodes && len(x.Properties) == 1
}

func (*TableLookup) bound(_ *bounder, in flow) (flow, error) { return in, nil }
