package index

import (
	"iter"
	"math"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/schema"
)

// finder runs a look-up as far as it is asked to. It is a [source.Finder].
type finder struct {
	*lookup
	inRange *rangeLookup // if set, it has the order and the comparisons
	run     *source.Run

	found  []uint32
	done   bool
	value  int             // the position in an IN list
	from   uint32          // where the current set goes on
	cursor *ordered.Cursor // for a range or a tuple
	seen   match.IDMap     // an IN list may have a value twice
}

func (f *finder) Reset() {
	f.found, f.done, f.value, f.from, f.cursor = f.found[:0], false, 0, 0, nil
	f.seen.Clear()
}

// Exact is false for a range of lists: keys cannot tell which have items that do not compare.
func (f *finder) Exact() bool {
	return !slices.ContainsFunc(f.ranges, func(c *schema.Condition) bool { return c.Operand(f.run.Env.Params).Kind() == schema.KindList })
}

func (f *finder) First(n int) (ids []uint32, all bool) {
	switch {
	case f.done || len(f.found) >= n:
	case f.ranges != nil || f.tuple != nil:
		f.done = f.findInOrder(n)
	case f.values == nil:
		f.done = !f.table.label.known || f.findRuns(f.run.Tx.Labelled(f.table.label.id, f.from), n)
	case f.values.Op == schema.OpEqual:
		f.done = f.findValue(f.values.Operand(f.run.Env.Params), n)
	default:
		f.done = f.findListed(n)
	}
	return f.found, f.done
}

// The methods below go on until n nodes are found, and report whether they came to their end.

func (f *finder) findRuns(runs iter.Seq2[uint32, uint32], n int) bool {
	f.found, f.from = match.AppendRuns(f.found, runs, n-len(f.found))
	return f.from == match.End
}

func (f *finder) findValue(v schema.Value, n int) bool {
	tx := f.run.Tx
	switch {
	case !ordered.EqualsItself(v):
	case f.table == nil:
		if id, found := tx.Lookup(v.Text()); found {
			f.found = append(f.found, id)
		}
	case n == math.MaxInt && f.from == 0:
		f.found = f.table.sets(tx).Append(f.found, ordered.AppendSetKey(make([]byte, 0, 64), v))
	default:
		return f.findRuns(f.table.sets(tx).Runs(ordered.AppendSetKey(nil, v), f.from), n)
	}
	return true
}

func (f *finder) findListed(n int) bool {
	list := f.values.Operand(f.run.Env.Params)
	if list.Kind() != schema.KindList && !list.IsNull() {
		f.run.Meter.Fail(expr.WrongType("IN", expr.List, list))
	}
	values, atOnce := list.List(), n == math.MaxInt && len(f.found) == 0
	for f.value < len(values) && len(f.found) < n {
		before := len(f.found)
		if f.findValue(values[f.value], n) {
			f.value, f.from = f.value+1, 0
			f.run.Meter.Step(1) // it may have found nothing
		}
		if !atOnce {
			f.found = f.found[:before+len(keepUnseen(&f.seen, f.found[before:]))]
		}
		if f.run.Meter.Stop(8) {
			return true
		}
	}
	if atOnce {
		f.found = match.SortIDs(f.found)
	}
	return f.value == len(values)
}

// keepUnseen keeps, in place, the ids that seen lacks, and adds them to it.
func keepUnseen(seen *match.IDMap, ids []uint32) []uint32 {
	return slices.DeleteFunc(ids, func(id uint32) bool {
		_, known := seen.Get(id)
		seen.Put(id, 1)
		return known
	})
}

var rangeOps = map[schema.Op]ordered.Op{
	schema.OpLess: ordered.Less, schema.OpLessOrEqual: ordered.LessOrEqual,
	schema.OpGreater: ordered.Greater, schema.OpGreaterOrEqual: ordered.GreaterOrEqual,
}

func (f *finder) asRange() *rangeLookup {
	if f.inRange != nil {
		return f.inRange
	}
	s := &rangeLookup{order: f.table.order, operands: *f.lookup}
	for _, c := range f.ranges {
		s.ops = append(s.ops, rangeOps[c.Op])
	}
	return s
}

func (f *finder) findInOrder(n int) bool {
	run := f.run
	if f.cursor == nil {
		f.cursor = &ordered.Cursor{Meter: func(records int) bool {
			run.Meter.Nodes += int64(records)
			return run.Meter.Stop(8)
		}}
		s := f.asRange()
		f.cursor.Open(run.Tx, s.order, s.values(run.Env.Params))
	}
	for len(f.found) < n {
		if !f.cursor.Next() || run.Meter.Stop(1) {
			return true
		}
		if f.found = append(f.found, f.cursor.Node()); n == math.MaxInt {
			before := len(f.found)
			f.found = f.cursor.AppendTies(f.found)
			run.Meter.Stop(len(f.found) - before)
		}
	}
	return false
}
