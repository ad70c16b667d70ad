package operator

import (
	"bytes"
	"cmp"
	"container/heap"
	"slices"
	"unsafe"

	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/internal/reuse"
)

// mergingSeek takes all its input, and then gives the entries of all those rows in the order of their
// index. It reads the first entry of each row, and one more for each that is taken from it.
type mergingSeek struct {
	seeker
	rows *table

	heads heads
	// Cursors are large, so only the first few heads keep theirs. Any other opens one again when its turn comes.
	spare []*ordered.Cursor
	// taken says that the entry of the first head has been handed on.
	ended, taken bool
	prefix       []byte
	memory       account
}

// head is the next entry of one range of one row.
type head struct {
	row    int
	values ordered.Range
	cursor *ordered.Cursor // nil until its turn
	// key leaves out the first skip bytes, which are of the properties before those that give the order.
	key    []byte
	skip   int
	failed bool
}

const (
	keptCursors = 64
	headBytes   = int64(unsafe.Sizeof(head{})) + reuse.MapEntryBytes
	cursorBytes = 2 * int64(unsafe.Sizeof(ordered.Cursor{}))
)

// heads is a heap with the next in order first.
type heads []*head

func (h heads) Len() int      { return len(h) }
func (h heads) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *heads) Push(x any)   { *h = append(*h, x.(*head)) }

func (h heads) Less(i, j int) bool {
	order := bytes.Compare(h[i].key, h[j].key)
	return order != 0 && order < 0 != h[i].values.Backward
}

func (h *heads) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

func (m *mergingSeek) accept(count uint64) error {
	ok, err := m.takeRow()
	r, before := &m.ranges[0], len(m.heads)
	for item := 0; ok && err == nil && item < len(r.items); item++ {
		err = m.addHead(r, r.with(item))
	}
	if err != nil || len(m.heads) == before {
		return err
	}
	return m.rows.add(count)
}

func (m *mergingSeek) addHead(r *seekRange, values *ordered.Range) error {
	cursor := m.open(values)
	m.x.Meter.Step(1) // a cursor may find nothing
	if !m.advance(cursor) {
		m.spare = append(m.spare, cursor)
		return cmp.Or(m.x.Tick(1), m.x.Err())
	}
	h := &head{row: m.rows.len(), values: *values, cursor: cursor, failed: r.failed}
	h.values.Equal, h.values.Tests = slices.Clone(values.Equal), slices.Clone(values.Tests)
	for _, v := range values.Equal[:min(m.step.OrderFrom, len(values.Equal))] {
		m.prefix = ordered.AppendSortKey(m.prefix[:0], v)
		h.skip += len(m.prefix)
	}
	if h.key = bytes.Clone(cursor.Key()[h.skip:]); len(m.heads) >= keptCursors {
		h.cursor, m.spare = nil, append(m.spare, cursor)
	}
	heap.Push(&m.heads, h)
	return m.memory.charge(m.x, headBytes+int64(len(h.key)))
}

func (m *mergingSeek) open(values *ordered.Range) (cursor *ordered.Cursor) {
	if last := len(m.spare) - 1; last >= 0 {
		cursor, m.spare = m.spare[last], m.spare[:last]
	} else {
		cursor = &ordered.Cursor{Meter: m.meterCursor}
	}
	cursor.Open(m.x.Tx, m.ranges[0].index, values)
	return cursor
}

func (m *mergingSeek) end() error {
	m.ended = true
	return nil
}

func (m *mergingSeek) next() (uint64, error) {
	for m.ended && len(m.heads) > 0 {
		if m.taken {
			m.replaceFirst()
			continue
		}
		h := m.heads[0]
		if m.taken = true; h.cursor == nil {
			h.cursor = m.open(&h.values)
			h.cursor.Next() // to the entry that it has read before
			if err := m.memory.charge(m.x, cursorBytes); err != nil {
				return 0, err
			}
		}
		count := m.rows.restore(h.row)
		if ok, err := m.bind(h.cursor.Node(), h.cursor.Edge(), h.cursor.Exact() && !h.failed); err != nil {
			return 0, err
		} else if ok {
			return count, m.x.Tx.Err()
		}
	}
	return 0, m.x.Err()
}

// replaceFirst moves the first head on to its next entry.
func (m *mergingSeek) replaceFirst() {
	h := m.heads[0]
	if m.taken = false; m.advance(h.cursor) {
		h.key = append(h.key[:0], h.cursor.Key()[h.skip:]...)
		heap.Fix(&m.heads, 0)
		return
	}
	heap.Pop(&m.heads)
	m.spare = append(m.spare, h.cursor)
}

func (m *mergingSeek) reset() {
	for _, h := range m.heads {
		if h.cursor != nil {
			m.spare = append(m.spare, h.cursor)
		}
	}
	m.spare = slices.Delete(m.spare, min(len(m.spare), keptCursors+1), len(m.spare))
	m.heads, m.ended, m.taken = reuse.Slice(m.heads), false, false
	m.rows.empty()
	m.memory.releaseAll(m.x)
	m.release()
}
