package physical

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match/price"
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/schema"
)

// rangeQuote is the most that one range of a seek does for one row.
type rangeQuote struct {
	cursors, entries float64
	// records is what each cursor may read besides its entries.
	records float64
	// exact says that every entry is known to pass the conditions.
	exact bool
	// fixed has what each cursor reads, if that is the same for all rows and is known.
	fixed []ordered.Range
	// items, if set, is the spread of the nodes that the cursors of all rows stand for.
	items *price.Spread
}

func (s *Seek) quote(q *quoter, in load) load {
	var fan, cursors, all float64
	var nodes []*price.Spread
	exact, limit := true, q.starts*float64(s.Limit.Reach())
	for i := range s.Ranges {
		r := s.quoteRange(q, &s.Ranges[i], in)
		values := s.spread(q, &s.Ranges[i], &r, in)
		opened := in.All * r.cursors
		if r.items != nil {
			opened = min(opened, r.items.Rows)
		}
		q.Work += opened * (1 + r.records)
		fan, cursors, all, nodes, exact = fan+r.entries, cursors+r.cursors, all+values.Rows, append(nodes, values), exact && r.exact
	}
	if s.Counts && exact {
		q.Work += in.All * cursors
		return in.times(cursors, price.Endless).repeated(in, fan, fan, all)
	}
	read := all
	if exact {
		read, all = min(all, limit*float64(len(s.Ranges))+in.All*cursors), min(all, limit)
	}
	out := in.times(fan, all)
	if s.Node != "" {
		out.Rows = out.With(s.Node, price.Union(nodes...).Scaled(1, all))
		q.define(&out, s.Node, expr.Element(expr.Node))
	}
	if s.Edge != "" {
		q.define(&out, s.Edge, expr.Element(expr.Edge))
	}
	if q.Work += read; !exact {
		q.Work += read * q.priceOnce(s.Conditions...)
	}
	if s.Merges {
		q.Work += in.All * q.held(in).Nested
	}
	return out
}

func (s *Seek) quoteRange(q *quoter, r *Range, in load) (quote rangeQuote) {
	quote.cursors, quote.exact = 1, true
	fails := false
	for _, own := range slices.Concat(r.Equal, r.Tests) {
		operand := q.Price(own.Operand, in.All)
		if own.Operand != nil {
			_, known := q.fixedValue(own)
			fails = fails || !known && q.mayFail(own.Operand) || own.Kind == In && operand.Type&^expr.List != 0
		}
		if own.Kind == In { // its items are sorted
			quote.cursors, quote.items = operand.Items, in.items[syntax.NameOf(own.Operand)]
			q.Work += in.All * (operand.Nested + operand.Items*(1+expr.Comparisons(operand.Items))*operand.Item().Visit())
		}
		quote.exact = quote.exact && (own.Kind != Compare || operand.Type&expr.List == 0)
	}
	x := r.Index
	if x == nil {
		if quote.entries = quote.cursors; !fails {
			return quote
		}
		x = ordered.Keys
	}
	size, grown := x.Size(q.c.Tx), q.survey.NewNodes+2*q.survey.NewEdges
	if x.Kind != ordered.Nodes && q.survey.Written {
		grown += q.arc([]string{x.Type}, schema.Either).Edges() // any of them may have been changed
	}
	if !r.readsOnlyEntries(q.c.Tx) || (fails || q.survey.Written && len(r.Equal) < len(x.Properties)) && s.isOfFormat1() {
		quote.records = 2 * (float64(size.Entries) + grown)
	}
	switch pinned := len(r.Equal) == len(x.Properties); {
	case fails: // the range is then all of its index
		quote.cursors, quote.entries, quote.exact = max(1, quote.cursors), float64(size.Entries)+grown, false
		return quote
	case pinned && x == ordered.Keys:
		quote.entries = quote.cursors
	case pinned && x.Kind != ordered.Neighbours:
		quote.entries = min(quote.cursors*float64(size.Longest), float64(size.Entries)) + grown
	default:
		quote.entries = float64(size.Entries) + grown
	}
	if quote.fixed = q.fixedRanges(r); quote.fixed != nil && quote.entries > quote.cursors && q.survey.Afford(quote.cursors) {
		var counted int64
		for i := range quote.fixed {
			counted += new(ordered.Cursor).Most(q.c.Tx, x, &quote.fixed[i])
		}
		quote.entries = min(quote.entries, float64(counted))
	}
	return quote
}

// fixedValue returns the value of an operand that is the same in all rows, if it is cheap to compute and does not fail.
func (q *quoter) fixedValue(own Restriction) (schema.Value, bool) {
	const cheap = 1 << 12
	if own.Operand == nil {
		return schema.Value{}, true
	}
	if !q.isFixed(own.Operand) || !expr.UsesOf(own.Operand).Deterministic() || q.priceOnce(own.Operand) > cheap {
		return schema.Value{}, false
	}
	v, err := q.evaluator(own.Operand, expr.Any, "")()
	return v, err == nil
}

// fixedRanges returns what each cursor of a range reads, or nil unless that is known before the run.
func (q *quoter) fixedRanges(r *Range) []ordered.Range {
	if r.Index == nil || r.Index.Kind == ordered.Neighbours || q.survey.Written {
		return nil
	}
	ranges := []ordered.Range{{}}
	for _, own := range slices.Concat(r.Equal, r.Tests) {
		v, ok := q.fixedValue(own)
		values := []schema.Value{v}
		if own.Kind == In {
			values = v.List()
		}
		if !ok || float64(len(values)) > max(1, q.survey.Left) {
			return nil
		}
		longer := []ordered.Range{}
		for _, before := range ranges {
			for _, v := range values {
				switch {
				case own.Kind != Compare:
					longer = append(longer, ordered.Range{Equal: append(slices.Clip(before.Equal), v)})
				case own.Implied: // the run may leave it out
					longer = append(longer, before)
				default:
					longer = append(longer, ordered.Range{Equal: before.Equal, Tests: append(slices.Clip(before.Tests), ordered.Test{Op: own.Op, Value: v})})
				}
			}
		}
		ranges = longer
	}
	return ranges
}

// spread returns that of the nodes in a range, over all the entries that the rows find there.
func (s *Seek) spread(q *quoter, r *Range, quote *rangeQuote, in load) *price.Spread {
	x := r.Index
	if x == nil && !r.ByID && quote.items != nil && quote.exact {
		return quote.items.Capped(in.All)
	}
	if x != nil && x.Kind == ordered.Neighbours {
		neighbours := q.survey.Expand(in.Of(s.Owner), q.arc([]string{x.Type}, x.Direction))
		quote.entries = min(quote.entries, neighbours.Fan)
		return neighbours.To
	}
	values := price.Unknown(min(in.All*quote.entries, price.Endless))
	if values.Most = min(values.Most, in.All); quote.fixed == nil || x.Kind != ordered.Nodes {
		return values
	}
	values.Distinct = quote.entries
	return values.FoundBy(func() (ids []uint32, ok bool) {
		if !q.survey.Afford(quote.entries + quote.cursors*quote.records) {
			return nil, false
		}
		var cursor ordered.Cursor
		for i := range quote.fixed {
			for cursor.Open(q.c.Tx, x, &quote.fixed[i]); cursor.Next(); {
				ids = append(ids, cursor.Node())
			}
		}
		return ids, true
	})
}
