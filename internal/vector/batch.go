package vector

import "github.com/gstore-db/gstore/schema"

// Batch is some rows. It has a column for each slot in which they differ, and a row that is
// kept elsewhere has the rest. So a single row is a batch with no columns.
type Batch struct {
	// Counts has how often each row occurs.
	Counts  []uint64
	Columns []Column

	own []*Vector
}

// Column is the values of one slot.
type Column struct {
	Slot int
	*Vector
}

// Len returns the number of rows.
func (b *Batch) Len() int { return len(b.Counts) }

// Column returns the values of a slot, or nil if the rows do not differ in it.
func (b *Batch) Column(slot int) *Vector {
	for _, c := range b.Columns {
		if c.Slot == slot {
			return c.Vector
		}
	}
	return nil
}

// Load copies a row's own values to their slots, and returns how often it occurs.
func (b *Batch) Load(row []schema.Value, i int) uint64 {
	for _, c := range b.Columns {
		row[c.Slot] = c.At(i)
	}
	return b.Counts[i]
}

// AddColumn returns a new column, whose room belongs to b.
func (b *Batch) AddColumn(slot int) *Vector {
	for len(b.own) <= len(b.Columns) {
		b.own = append(b.own, new(Vector))
	}
	v := b.own[len(b.Columns)]
	b.Columns = append(b.Columns, Column{slot, v})
	return v
}

// Take makes b some rows of another batch. That may be b itself if the rows ascend.
func (b *Batch) Take(from *Batch, rows []uint32) {
	columns := from.Columns
	take(&b.Counts, from.Counts, rows)
	b.Columns = b.Columns[:0]
	for _, c := range columns {
		b.AddColumn(c.Slot).Take(c.Vector, rows)
	}
}

// Release lets go of what the columns refer to.
func (b *Batch) Release() {
	b.Counts, b.Columns = b.Counts[:0], b.Columns[:0]
	for _, v := range b.own {
		v.Release()
	}
}

// SelectTrue sets *rows to those, of n, in which a condition is true. It reports false if that is not a truth or null in all.
func SelectTrue(rows *[]uint32, condition *Vector, n int) bool {
	selected, kept := Resize(rows, n), 0
	if condition.Form == Coded && condition.Dictionary == Truths {
		for i, code := range condition.Codes {
			selected[kept] = uint32(i)
			kept += int(code / True)
		}
	} else {
		for i := range n {
			code, ok := Truth(condition.At(i))
			if !ok {
				return false
			}
			selected[kept] = uint32(i)
			kept += int(code / True)
		}
	}
	*rows = selected[:kept]
	return true
}
