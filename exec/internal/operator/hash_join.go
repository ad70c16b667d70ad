package operator

import (
	"cmp"
	"errors"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
)

// hashJoin extends each row by the rows of its inner pipeline that have an equal key. It keeps those
// in a table, for as long as the graph stays the same. If they do not fit, it runs the pipeline for each row.
type hashJoin struct {
	streaming
	x            *execution
	inner        *pipeline
	probe, build []*expr.Expr
	probeBatch   *batchExpressions
	conditions   conditions

	state    tableState
	revision uint64
	rows     *table
	// The rows with one key are a chain, from the last back. Those whose key failed have a chain of their own.
	keys         keyTable
	last, before reuse.List[int] // by the number of a key, and by row
	failed       int
	fitsBatches  bool // whether all their values do
	key          []schema.Value
	probed       probedBatch
	memory       account

	count uint64 // 0 when there is no input
	// candidate is the next row of a chain; or, if the probe's own key failed, of all.
	candidate     int
	inFailed, all bool
}

type tableState uint8

const (
	unbuilt tableState = iota
	built
	tooLarge
)

const noRow = -1

func (b *builder) hashJoin(step *physical.HashJoin) {
	h, first := &hashJoin{x: b.execution, probe: b.expressions(step.Probe)}, len(b.defined)
	h.keys, h.probeBatch = newKeyTable(b.execution, len(step.Probe)), b.batchExpressions(step.Probe...)
	var marks []int
	h.inner, marks = b.nest(b.node.Inner[0])
	b.marks, h.build, h.rows = append(b.marks, marks...), b.expressions(step.Build), b.tableOf(first)
	h.conditions = b.conditions(step.Conditions, true)
	b.closers = append(b.closers, h.drop)
	b.add(h)
}

// keyOf sets h.key, and reports whether that can equal any. It is an error of evaluation if that is unknown.
func (h *hashJoin) keyOf(expressions []*expr.Expr) (ok bool, err error) {
	h.key = h.key[:0]
	for _, e := range expressions {
		v, failure := h.x.eval(e)
		if failure == nil && !ordered.EqualsItself(v) {
			return false, nil
		}
		h.key, err = append(h.key, v), cmp.Or(err, failure)
	}
	return err == nil, err
}

func (h *hashJoin) numberKey() (uint32, error) {
	return h.keys.numberOf(func(column int) schema.Value { return h.key[column] })
}

// lastWith returns the last row with the key of some number.
func (h *hashJoin) lastWith(number uint32) int {
	if number == absent {
		return noRow
	}
	return *h.last.At(int(number))
}

func (h *hashJoin) fill() error {
	defer h.inner.reset()
	h.drop()
	h.failed, h.state, h.revision, h.fitsBatches = noRow, built, h.x.Tx.Revision(), true
	for {
		count, err := h.inner.next()
		if count == 0 {
			h.keys.closed = true
			h.revision = h.x.Tx.Revision() // bringing an index up to date changes it
			return err
		}
		if err = h.file(count); h.x.isOutOfMemory(err) && h.x.Via != schema.ViaBounded {
			h.drop()
			h.state, h.x.Unbounded = tooLarge, true
			return nil
		} else if err != nil {
			return err
		}
	}
}

func (h *hashJoin) file(count uint64) error {
	row, bytes := h.rows.len(), int64(16)
	switch ok, err := h.keyOf(h.build); {
	case errors.Is(err, schema.ErrEvaluation):
		h.before.Add(h.failed)
		h.failed = row
	case !ok:
		return err
	default:
		number, err := h.numberKey()
		if err != nil {
			return err
		}
		if int(number) == h.last.Len() {
			h.last.Add(noRow)
		}
		h.before.Add(h.lastWith(number))
		*h.last.At(int(number)) = row
	}
	// The rest of the statement needs memory too.
	err := cmp.Or(h.memory.charge(h.x, bytes), h.rows.add(count))
	h.fitsBatches = h.fitsBatches && !slices.ContainsFunc(h.rows.slots, func(slot int) bool { return !vector.Fits(h.x.row[slot]) })
	if err != nil || row%edgeChunk != 0 {
		return err
	}
	spare := h.memory.bytes + h.keys.memory.bytes + h.rows.memory.bytes
	if err := h.x.Charge(spare); err != nil {
		return err
	}
	h.x.Release(spare)
	return nil
}

func (h *hashJoin) accept(count uint64) error {
	ok, err := h.keyOf(h.probe)
	if h.all = errors.Is(err, schema.ErrEvaluation); !ok && !h.all {
		return err
	}
	if h.state == unbuilt || h.state == built && h.revision != h.x.Tx.Revision() {
		if err := h.fill(); err != nil {
			return err
		}
		_, _ = h.keyOf(h.probe) // filling has overwritten it, and the outcome is as above
	}
	h.count, h.inFailed, h.candidate = count, false, h.rows.len()-1
	if h.all || h.state != built {
		return nil
	}
	number, err := h.numberKey()
	h.candidate = h.lastWith(number)
	return err
}

func (h *hashJoin) next() (uint64, error) {
	if h.probed.in != nil {
		return h.nextBatch()
	}
	for h.count > 0 {
		found, isEqual, err := h.nextCandidate()
		switch {
		case found == 0:
			h.reset()
			return 0, err
		case isEqual:
			err = h.conditions.mark.set(h.x, nil)
		default:
			isEqual, err = h.conditions.hold()
		}
		if err = cmp.Or(err, h.x.Tick(1)); err != nil {
			return 0, err
		}
		if isEqual {
			return saturate.Mul(h.count, found), nil
		}
	}
	return 0, nil
}

// nextCandidate puts a row of the inner pipeline in the shared row, and reports whether its key is known to be equal.
func (h *hashJoin) nextCandidate() (count uint64, isEqual bool, err error) {
	if h.state == tooLarge {
		count, err = h.inner.next()
		return count, false, err
	}
	if h.candidate == noRow && !h.all && !h.inFailed {
		h.candidate, h.inFailed = h.failed, true
	}
	row := h.candidate
	if row == noRow {
		return 0, false, nil
	}
	if h.candidate = *h.before.At(row); h.all {
		h.candidate = row - 1
	}
	return h.rows.restore(row), !h.all && !h.inFailed, nil
}

func (h *hashJoin) reset() {
	h.count, h.probed.in = 0, nil
	h.inner.reset()
}

func (h *hashJoin) drop() {
	h.rows.empty()
	h.before.Clear()
	h.last.Clear()
	h.keys.empty()
	h.probed.out.Release()
	h.key, h.state = reuse.Slice(h.key), unbuilt
	h.memory.releaseAll(h.x)
}
