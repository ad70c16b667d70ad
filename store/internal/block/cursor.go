package block

import "bytes"

// Cursor reads the entries of a table whose keys are in [low, high), in either direction.
// It reads a block only when it needs an entry of it, and allocates nothing. Writes to the
// table do not disturb it, though it may or may not see them. The zero value is empty.
type Cursor struct {
	table     *Table
	low, high []byte
	backward  bool

	block    block
	from, to int  // the entries of the block that are yet to be read
	at       int  // the current one
	more     bool // whether another block may hold keys of the range
}

// Open puts c before the first entry of a range, or if backward after its last. The
// bounds must not change while c is in use.
func (t *Table) Open(c *Cursor, low, high []byte, backward bool) {
	if bytes.Compare(high, lastKey) > 0 {
		high = lastKey
	}
	*c = Cursor{table: t, low: low, high: high, backward: backward, more: bytes.Compare(low, high) < 0}
}

// Next moves to the next entry, and reports whether there is one.
func (c *Cursor) Next() bool {
	for c.from >= c.to {
		if !c.nextBlock() {
			return false
		}
	}
	if c.backward {
		c.to--
		c.at = c.to
	} else {
		c.at = c.from
		c.from++
	}
	return true
}

// Entry returns the current entry.
func (c *Cursor) Entry() Entry { return tablePayload(c.block.payload).entry(c.at) }

// peek returns the key of the next entry, or nil if the current block does not hold one.
func (c *Cursor) peek() []byte {
	switch {
	case c.from >= c.to:
		return nil
	case c.backward:
		return tablePayload(c.block.payload).key(c.to - 1)
	}
	return tablePayload(c.block.payload).key(c.from)
}

// Skip passes over whole blocks until it has passed at least n entries or all, and returns how many.
func (c *Cursor) Skip(n int64) (passed int64) {
	for passed < n && (c.from < c.to || c.nextBlock()) {
		passed, c.from = passed+int64(max(0, c.to-c.from)), c.to
	}
	return passed
}

func (c *Cursor) nextBlock() bool {
	if !c.more {
		return false
	}
	previous, space := c.block, &c.table.space
	switch {
	case previous.high == nil && c.backward:
		c.block = c.table.blockOf(c.high)
	case previous.high == nil:
		c.block = c.table.blockOf(c.low)
	case c.backward:
		c.block = space.find(previous.low)
	default:
		c.block = space.next(previous)
	}
	b, p := &c.block, tablePayload(c.block.payload)
	startsInRange, endsInRange := len(b.low) > 0 && bytes.Compare(c.low, b.low) <= 0, bytes.Compare(b.high, c.high) < 0
	if c.from, c.to = 0, p.len(); !startsInRange {
		c.from = p.search(c.low)
	}
	if !endsInRange {
		c.to = p.search(c.high)
	}
	// If a write has moved the border between the two blocks, this one overlaps the last.
	if c.backward {
		if c.more = startsInRange; previous.high != nil && !bytes.Equal(b.high, previous.low) {
			c.to = min(c.to, p.search(successor(previous.low)))
		}
	} else if c.more = endsInRange; previous.high != nil && !bytes.Equal(b.low, previous.high) {
		c.from = max(c.from, p.search(previous.after()))
	}
	return true
}

// blockOf returns the block that covers key, and keeps it for the next look-up.
func (t *Table) blockOf(key []byte) block {
	if !t.current.covers(key) {
		t.current = t.space.find(key)
	}
	return t.current
}

// Share estimates, from the branch pages of the last commit, the part of a table's blocks that
// hold the keys in [low, high).
func (t *Table) Share(low, high []byte) float64 {
	const unknown = 1.0 / 3
	if !t.space.open() || !t.space.tree.Exists() {
		return unknown
	}
	before, err := t.space.tree.ShareBefore(low)
	t.space.tx.checkPages(t.space.name, err)
	through, err := t.space.tree.ShareBefore(high)
	t.space.tx.checkPages(t.space.name, err)
	return max(0, through-before)
}
