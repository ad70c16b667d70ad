package physical

import (
	"math"
	"slices"

	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/store"
)

// rangeOf returns the narrowest range of an index that some restrictions give.
func rangeOf(x *ordered.Index, restrictions []Restriction) Range {
	r := Range{Index: x}
	for _, property := range x.Properties {
		on := slices.DeleteFunc(slices.Clone(restrictions), func(own Restriction) bool { return own.property != property })
		i := slices.IndexFunc(on, func(own Restriction) bool { return own.Kind == Equal })
		if i < 0 && !r.hasList() {
			i = slices.IndexFunc(on, func(own Restriction) bool { return own.Kind == In })
		}
		if i < 0 {
			r.Tests = slices.DeleteFunc(on, func(own Restriction) bool { return own.Kind != Compare })
			break
		}
		r.Equal = append(r.Equal, on[i])
	}
	return r
}

func (r *Range) restricts() bool { return len(r.Equal)+len(r.Tests) > 0 }

func (r *Range) hasList() bool {
	return slices.ContainsFunc(r.Equal, func(own Restriction) bool { return own.Kind == In })
}

// implies reports whether the nodes in the range have all of some labels.
func (r *Range) implies(labels []string) bool {
	return len(labels) == 0 || len(labels) == 1 && r.Index != nil && r.Index.Label == labels[0]
}

// cursors returns the most cursors that one row opens.
func (r *Range) cursors() uint64 {
	for _, own := range r.Equal {
		if own.Kind == In {
			return own.mostItems()
		}
	}
	return 1
}

// most returns the most entries that one row finds in the range.
func (r *Range) most(tx *store.Tx) (entries uint64, holds boundKind) {
	entries, holds = r.mostOfCursor(tx)
	if entries = saturate.Mul(entries, r.cursors()); entries == unlimited || holds == noBound {
		return unlimited, min(holds, boundByList)
	}
	return entries, holds
}

// mostOfCursor returns the most entries that one of its cursors finds.
func (r *Range) mostOfCursor(tx *store.Tx) (entries uint64, holds boundKind) {
	switch x := r.Index; {
	case x == nil || len(r.Equal) == len(x.Properties) && x.Unique:
		return 1, boundAlways
	case x.Kind == ordered.Neighbours:
		// A row counts nodes, and has an entry for each edge.
		stats := statsOfType(tx, x.Type)
		return uint64(x.Stats(tx).Longest + stats.Edges - stats.Pairs), boundNow
	case len(r.Equal) == len(x.Properties):
		return uint64(x.Stats(tx).Longest), boundNow
	}
	return unlimited, noBound
}

func statsOfType(tx *store.Tx, edgeType string) store.TypeStats {
	if id, known := tx.Types().ID(edgeType); known {
		return tx.TypeStats(id)
	}
	return store.TypeStats{}
}

// readsOnlyEntries reports whether a cursor finds the order of the range in the index. One of format 1 may have to read records for it.
func (r *Range) readsOnlyEntries(tx *store.Tx) bool {
	if r.Index == nil || len(r.Equal) == len(r.Index.Properties) {
		return true
	}
	stats := r.Index.Stats(tx)
	return !stats.SortsLongValues && (!stats.ScansForNulls || len(r.Tests) > 0 && r.Tests[0].Op != ordered.IsNull && !r.Tests[0].Implied)
}

// estimate sets how many entries one row is expected to find in a range.
func (p *planner) estimate(r *Range) {
	if r.rows = itemsExpected(r.cursors()); r.Index == nil {
		return
	}
	x, err := p.c.Derived.Current(p.c.Meter.Context(), r.Index)
	if p.fail(err); err != nil {
		return
	}
	size := x.Size(p.c.Tx)
	if constant, ok := p.constantRange(r); ok && x.Kind != ordered.Neighbours && !x.Supposed {
		r.rows = float64(new(ordered.Cursor).Estimate(p.c.Tx, x, constant))
		return
	}
	entries, perRow := float64(size.Entries), float64(size.Entries)/float64(max(1, size.Rows))
	switch pinned := float64(len(r.Equal)) / float64(len(x.Properties)); {
	case x.Kind == ordered.Neighbours:
		r.rows *= math.Pow(perRow, 1-pinned)
	case x.Unique && pinned == 1:
	default:
		r.rows *= math.Pow(entries, 1-pinned) * math.Pow(perRow, pinned)
	}
	r.rows *= shareOfTests(r.Tests, size)
}

func shareOfTests(tests []Restriction, size ordered.Size) float64 {
	const oneLimit, narrow = 0.3, 0.01
	share, nulls := 1.0, float64(size.Nulls)/float64(max(1, size.Entries))
	for _, test := range tests {
		switch {
		case test.Op == ordered.IsNull:
			return nulls
		case test.Op == ordered.IsNotNull:
		case test.Op == ordered.StartsWith || share < 1:
			share = narrow
		default:
			share = oneLimit
		}
	}
	if len(tests) == 0 {
		return 1
	}
	return share * (1 - nulls)
}

// constantRange returns a range as the index knows it, if it is the same in every execution.
func (p *planner) constantRange(r *Range) (*ordered.Range, bool) {
	constant := &ordered.Range{}
	for _, own := range slices.Concat(r.Equal, r.Tests) {
		test, ok := ordered.Test{Op: own.Op}, own.Kind != In
		if ok && own.Operand != nil {
			test.Value, ok = p.Query.Constant(own.Operand)
		}
		switch {
		case !ok:
			return nil, false
		case own.Kind == Equal:
			constant.Equal = append(constant.Equal, test.Value)
		default:
			constant.Tests = append(constant.Tests, test)
		}
	}
	return constant, true
}
