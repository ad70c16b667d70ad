package operator

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/schema"
)

// table keeps rows for an operator that reads all its input first.
//
// It keeps only the slots that are read later. Once a table has handed on just one row,
// its slots stay as they are, and no later table keeps them. So a long script of writes,
// each with a table and with variables that live to its end, takes linear time.
type table struct {
	x        *execution
	previous *table
	number   int   // among the statement's tables
	defined  []int // the slots that have been filled since the previous table
	end      int   // where those end among all

	slots  []int // those kept in this run
	varied bool  // this run has kept several rows
	values reuse.List[schema.Value]
	rows   reuse.List[keptRow]
	memory account
}

type keptRow struct {
	count uint64
	bytes int64
}

const keptRowBytes = 16

// newTable returns a table that keeps whatever the pipeline has filled, and is read from now on.
func (b *builder) newTable() *table {
	first := b.first
	if b.lastTable != nil {
		first = b.lastTable.end
	}
	t := b.tableOf(first)
	t.previous, b.lastTable = b.lastTable, t
	return t
}

// tableOf is newTable for just the slots from the nth that was defined on.
func (b *builder) tableOf(n int) *table {
	b.keepers++
	return &table{x: b.execution, number: b.keepers, defined: slices.Clip(b.defined[n:]), end: len(b.defined)}
}

func (t *table) len() int { return t.rows.Len() }

func (t *table) chooseSlots() {
	t.slots = t.slots[:0]
	if t.previous != nil && t.previous.varied {
		for _, slot := range t.previous.slots {
			t.keepIfRead(slot)
		}
	}
	for _, slot := range t.defined {
		t.keepIfRead(slot)
	}
}

func (t *table) keepIfRead(slot int) {
	if t.x.lastRead[slot] >= t.number {
		t.slots = append(t.slots, slot)
	}
}

func (t *table) value(row, column int) *schema.Value { return t.values.At(row*len(t.slots) + column) }

// add keeps the shared row.
func (t *table) add(count uint64) error {
	if t.varied = t.rows.Len() > 0; !t.varied {
		t.chooseSlots()
	}
	t.rows.Add(keptRow{})
	for range t.slots {
		t.values.Add(schema.Value{})
	}
	return t.replace(t.rows.Len()-1, count)
}

// replace keeps the shared row in place of row i.
func (t *table) replace(i int, count uint64) error {
	bytes := int64(keptRowBytes)
	for column, slot := range t.slots {
		v := t.x.row[slot]
		bytes += t.x.sizeBeside(v, *t.value(max(0, i-1), column))
		*t.value(i, column) = v
	}
	t.memory.release(t.x, t.rows.At(i).bytes)
	*t.rows.At(i) = keptRow{count, bytes}
	return t.memory.charge(t.x, bytes)
}

// sizeBeside returns what it costs to keep v as well as other. Rows often share one long list.
func (x *execution) sizeBeside(v, other schema.Value) int64 {
	if a, b := v.List(), other.List(); len(a) > 0 && len(a) <= len(b) && &a[0] == &b[0] {
		return expr.Size(schema.Value{})
	}
	return x.Env.Size(v)
}

// restore puts row i back in the shared row, and returns how often it occurs.
func (t *table) restore(i int) uint64 {
	for column, slot := range t.slots {
		t.x.row[slot] = *t.value(i, column)
	}
	return t.rows.At(i).count
}

// empty drops the rows. What the next table needs to know of them stays.
func (t *table) empty() {
	t.values.Clear()
	t.rows.Clear()
	t.memory.releaseAll(t.x)
}
