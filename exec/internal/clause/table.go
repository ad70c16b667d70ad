package clause

import (
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/schema"
)

// table keeps rows for an operator that reads all its input first.
//
// It keeps only the slots that are read later. Once a table has handed on just one row,
// its slots stay as they are, and no later table keeps them. So a long script of writes,
// each with a table and with variables that live to its end, takes linear time.
type table struct {
	m        *machine
	previous *table
	number   int // among the statement's tables
	from, to int // the slots defined since the previous table

	slots  []int // those kept in this run
	varied bool  // this run has kept several rows
	values paged[schema.Value]
	rows   paged[keptRow]
	memory account
}

type keptRow struct {
	count uint64
	bytes int64
}

const keptRowBytes = 16

// newTable returns a table that keeps whatever is read from now on.
func (c *compiler) newTable() *table {
	c.tables++
	t := &table{m: c.machine, previous: c.lastTable, number: c.tables, from: c.firstSlot, to: len(c.slots)}
	if t.previous != nil {
		t.from = t.previous.to
	}
	c.lastTable = t
	return t
}

func (t *table) chooseSlots() {
	t.slots = t.slots[:0]
	if t.previous != nil && t.previous.varied {
		for _, slot := range t.previous.slots {
			t.keepIfRead(slot)
		}
	}
	for slot := t.from; slot < t.to; slot++ {
		t.keepIfRead(slot)
	}
}

func (t *table) keepIfRead(slot int) {
	if t.m.slots[slot].tables >= t.number {
		t.slots = append(t.slots, slot)
	}
}

func (t *table) value(row, column int) *schema.Value { return t.values.at(row*len(t.slots) + column) }

// add keeps the shared row.
func (t *table) add(count uint64) error {
	if t.varied = t.rows.length > 0; !t.varied {
		t.chooseSlots()
	}
	t.rows.add(keptRow{})
	for range t.slots {
		t.values.add(schema.Value{})
	}
	return t.replace(t.rows.length-1, count)
}

// replace keeps the shared row in place of row i.
func (t *table) replace(i int, count uint64) error {
	bytes := int64(keptRowBytes)
	for column, slot := range t.slots {
		v := t.m.row[slot]
		bytes += t.m.sizeBeside(v, *t.value(max(0, i-1), column))
		*t.value(i, column) = v
	}
	t.memory.release(t.m, t.rows.at(i).bytes)
	*t.rows.at(i) = keptRow{count, bytes}
	return t.memory.charge(t.m, bytes)
}

// sizeBeside returns what it costs to keep v as well as other. Rows often share one long list.
func (m *machine) sizeBeside(v, other schema.Value) int64 {
	if a, b := v.List(), other.List(); len(a) > 0 && len(a) <= len(b) && &a[0] == &b[0] {
		return expr.Size(schema.Value{})
	}
	return m.Env.Size(v)
}

// restore puts row i back in the shared row, and returns how often it occurs.
func (t *table) restore(i int) uint64 {
	for column, slot := range t.slots {
		t.m.row[slot] = *t.value(i, column)
	}
	return t.rows.at(i).count
}

// empty drops the rows. What the next table needs to know of them stays.
func (t *table) empty() {
	t.values.empty()
	t.rows.empty()
	t.memory.releaseAll(t.m)
}
