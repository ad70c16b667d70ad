package operator

import (
	"errors"
	"math"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/internal/stoppable"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// seeker is what the two forms of a seek share: its ranges with the values of one row, and the binding of an entry.
type seeker struct {
	x                 *execution
	step              *physical.Seek
	ranges            []seekRange
	node, edge, owner int // slots, or noSlot
	conditions        conditions
	reads             *int64
	meterCursor       func(records int) bool
}

const noSlot = -1

// seekRange is a range with the values of the current row.
type seekRange struct {
	*physical.Range
	equal, tests []*expr.Expr

	index  *ordered.Index // as of epoch
	epoch  uint64
	values ordered.Range
	// items has the distinct values that take turns at listAt in values.Equal. With no list it has one.
	items  []schema.Value
	listAt int
	// failed says that an operand could not be computed, so that the range is all of its index.
	failed bool
}

func (b *builder) seek(step *physical.Seek) {
	s := seeker{x: b.execution, step: step, node: noSlot, edge: noSlot, owner: noSlot, reads: &b.Meter.Nodes}
	for i := range step.Ranges {
		r := seekRange{Range: &step.Ranges[i], index: step.Ranges[i].Index}
		r.equal, r.tests = b.operands(r.Equal), b.operands(r.Tests)
		s.ranges = append(s.ranges, r)
	}
	if step.Owner != "" {
		s.owner = b.read(step.Owner)[0]
	}
	var rows *table
	if step.Merges {
		rows = b.newTable()
	}
	if step.Node != "" {
		s.node = b.define(step.Node)
	}
	if step.Edge != "" {
		s.edge, s.reads = b.define(step.Edge), &b.Meter.Edges
	}
	meter := &b.Meter
	s.meterCursor = func(records int) bool {
		meter.Records += int64(records)
		return meter.Stop(edgeChunk + records)
	}
	if s.conditions = b.conditions(step.Conditions, true); step.Merges {
		b.add(&mergingSeek{seeker: s, rows: rows})
	} else {
		b.add(&seek{seeker: s})
	}
}

func (b *builder) operands(restrictions []physical.Restriction) []*expr.Expr {
	operands := make([]*expr.Expr, len(restrictions))
	for i, r := range restrictions {
		switch {
		case r.Kind == physical.In:
			operands[i] = b.compiled(b.compiler().Typed(r.Operand, expr.List, "IN"))
		case r.Operand != nil:
			operands[i] = b.expression(r.Operand)
		}
	}
	return operands
}

// takeRow gives the ranges their values, and reports whether the row can have any entry.
func (s *seeker) takeRow() (ok bool, err error) {
	var owner uint32
	if s.owner != noSlot {
		if owner, ok, err = s.x.boundNode(s.owner, s.step.At); !ok {
			return false, err
		}
	}
	for i := range s.ranges {
		r := &s.ranges[i]
		if err = r.evaluate(s.x); err != nil {
			// The conditions will give the error again, for the candidates that all the rest accepts.
			if !errors.Is(err, schema.ErrEvaluation) || s.x.Via == schema.ViaBounded {
				return false, err
			}
			r.values, r.items, r.listAt, s.x.Unbounded = ordered.Range{}, append(r.items[:0], schema.Value{}), noSlot, true
		}
		r.failed, r.values.Owner, r.values.Backward = err != nil, owner, s.step.Order != nil && s.step.Order[0].Descending
		if err := r.refresh(s.x); err != nil {
			return false, err
		}
	}
	return true, nil
}

func (r *seekRange) evaluate(x *execution) error {
	r.values.Equal, r.values.Tests, r.items, r.listAt = r.values.Equal[:0], r.values.Tests[:0], append(r.items[:0], schema.Value{}), noSlot
	for i, operand := range r.equal {
		v, err := x.eval(operand)
		if err != nil {
			return err
		}
		if r.values.Equal = append(r.values.Equal, v); r.Equal[i].Kind == physical.In {
			if err := x.Afford(x.Env.Size(v)); err != nil {
				return err
			}
			r.items, r.listAt = append(r.items[:0], v.List()...), i
			stoppable.Sort(r.items, &x.Meter, x.Env.Order)
			r.items = slices.CompactFunc(r.items, func(a, b schema.Value) bool { return x.Env.Order(a, b) == 0 })
		}
	}
	for i, operand := range r.tests {
		test := ordered.Test{Op: r.Tests[i].Op}
		if operand != nil {
			var err error
			if test.Value, err = x.eval(operand); err != nil {
				return err
			}
		}
		if !r.Tests[i].Implied || schema.OpLessOrEqual.Apply(test.Value, test.Value).Bool() {
			r.values.Tests = append(r.values.Tests, test)
		}
	}
	return x.Err()
}

// refresh brings the index up to date with the statement's own writes.
func (r *seekRange) refresh(x *execution) (err error) {
	switch {
	case r.Index == nil && r.failed:
		r.index = ordered.Keys
	case r.Index == nil || r.Index == ordered.Keys:
		r.index = r.Index
	case r.epoch != x.Tx.Epoch():
		r.index, err = x.Derived.Current(x.Meter.Context(), r.Index)
		r.epoch = x.Tx.Epoch()
	default:
		err = x.Derived.SyncIndexes(x.Meter.Context())
	}
	return err
}

// with returns the range for one of its items.
func (r *seekRange) with(item int) *ordered.Range {
	if r.listAt != noSlot {
		r.values.Equal[r.listAt] = r.items[item]
	}
	return &r.values
}

// identified returns the node that a range with no index stands for, if there is one.
func (r *seekRange) identified(tx *store.Tx, item int) (node uint32, ok bool) {
	v := r.with(item).Equal[0]
	if !r.ByID {
		return v.Node(), v.Kind() == schema.KindNode && !tx.DeletedNode(v.Node())
	}
	if id := v.Float(); v.IsNumber() && id == math.Trunc(id) && 0 <= id && id < schema.MaxNodes {
		return uint32(id), tx.HasLabel(uint32(id), store.EveryNode)
	}
	return 0, false
}

func (r *seekRange) release() {
	r.values.Equal, r.values.Tests, r.items = reuse.Slice(r.values.Equal), reuse.Slice(r.values.Tests), reuse.Slice(r.items)
}

// advance moves a cursor to its next entry, which is a read.
func (s *seeker) advance(c *ordered.Cursor) bool {
	ok := c.Next()
	if ok {
		*s.reads++
	}
	return ok && !s.x.Meter.Stop(1)
}

// bind puts an entry in the row, and reports whether it passes. Only one of a range that is not exact needs a test.
func (s *seeker) bind(node uint32, edge schema.EdgeID, exact bool) (bool, error) {
	if s.node != noSlot {
		s.x.row[s.node] = schema.NodeValue(node)
	}
	if s.edge != noSlot {
		s.x.row[s.edge] = schema.EdgeValue(edge)
	}
	if exact {
		return true, s.conditions.mark.set(s.x, nil)
	}
	return s.conditions.hold()
}

func (s *seeker) release() {
	for i := range s.ranges {
		s.ranges[i].release()
	}
}
