package ordered

import (
	"math"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Cursor reads a range of an index. It reads nothing ahead of need but the rest of a block. The
// zero value is ready, and one that is opened again allocates nothing. It must not be copied
// after that, and it is for one goroutine.
//
// A write does not break an open cursor, which may or may not see it.
type Cursor struct {
	// Meter, if set, is told of each record that the cursor has to read, and with 0 now and then
	// during a long count. If it says stop, the cursor ends early.
	Meter func(records int) (stop bool)

	index    *Index
	edgeType uint32
	bounds   bounds
	reading  reader

	keys     store.KeyCursor
	entries  store.TrieCursor
	property *propertyCursor // made at its first use

	key     []byte
	element Element
}

// reader says which of its readers a cursor is using.
type reader uint8

const (
	noReader reader = iota
	keysReader
	entriesReader
	propertyReader
)

// Open puts c before the first entry of a range. It does not keep r.
func (c *Cursor) Open(tx *store.Tx, x *Index, r *Range) { c.open(tx, x, r, r.Backward) }

func (c *Cursor) open(tx *store.Tx, x *Index, r *Range, backward bool) {
	b := &c.bounds
	if c.index = x; x == Keys {
		b.setForKeys(r)
	} else {
		b.setForEntries(x, r)
	}
	switch {
	case b.isEmpty():
		c.reading = noReader
	case x == Keys:
		c.reading = keysReader
		tx.OpenKeys(&c.keys, b.low, b.high, backward)
	case x.usesSets():
		if c.reading = propertyReader; c.property == nil {
			c.property = &propertyCursor{cursor: c}
		}
		c.property.open(tx, r, backward)
	default:
		c.reading = entriesReader
		c.edgeType, _ = tx.Types().ID(x.Type)
		x.Trie(tx).Open(&c.entries, b.low, b.high, backward)
	}
}

// Exact reports whether every entry of the open range passes its tests. If not, which is so only
// where a property is compared with a list by < or the like, the caller must test each again.
func (c *Cursor) Exact() bool { return c.bounds.exact }

// Next moves to the next entry, and reports whether there is one.
func (c *Cursor) Next() (ok bool) {
	switch c.reading {
	case noReader:
	case keysReader:
		c.key, c.element.Node, ok = c.keys.Next()
	case propertyReader:
		c.key, c.element.Node, ok = c.property.next()
	case entriesReader:
		if ok = c.entries.Next(); ok {
			entry := c.entries.Key()
			c.key, c.element = c.index.SortKey(entry), c.index.Element(entry, c.edgeType)
		}
	}
	return ok
}

// AppendTies appends, and passes over, the nodes of some further entries that have the key of the current one, if those can be read at once.
func (c *Cursor) AppendTies(dst []uint32) []uint32 {
	if p := c.property; c.reading == propertyReader && p.long == noLongValues && p.valuesLeft && !p.backward {
		return p.short.ids.AppendChunk(dst)
	}
	return dst
}

// Node returns the node of the current entry, or its neighbour.
func (c *Cursor) Node() uint32 { return c.element.Node }

// Edge returns the edge of the current entry, in an index of Edges or Neighbours.
func (c *Cursor) Edge() schema.EdgeID { return c.element.Edge }

// Key returns the values of the current entry, as bytes that sort as those do in ascending order.
// Keys of one index compare, whatever their cursor and owner. It is valid until the cursor moves.
func (c *Cursor) Key() []byte { return c.key }

func (c *Cursor) stops(records int) bool { return c.Meter != nil && c.Meter(records) }

// Count returns how many entries Next would yield for a range, from the lengths of blocks and the
// sizes of sets. Afterwards c has no more entries, and [Cursor.Exact] holds for the count.
func (c *Cursor) Count(tx *store.Tx, x *Index, r *Range) int64 {
	n, _ := c.count(tx, x, r, math.MaxInt64)
	return n
}

// Estimate is like Count, but reads a few blocks and no record. It is exact for a small range,
// and for one value of an index on one property of nodes.
func (c *Cursor) Estimate(tx *store.Tx, x *Index, r *Range) int64 {
	const counted = 128
	n, all := c.count(tx, x, r, counted)
	if all {
		return n
	}
	b, size := &c.bounds, x.Size(tx)
	var guess float64
	switch {
	case x == Keys:
		guess = tx.KeyShare(b.low, b.high) * float64(size.Entries)
	case x.usesSets():
		guess = c.property.estimate()
	default:
		guess = x.Trie(tx).Share(b.low, b.high) * float64(size.Entries)
	}
	return max(n, min(int64(guess), size.Entries))
}

// Most returns at least the number of entries in a range. It is exact for one that a few blocks hold.
func (c *Cursor) Most(tx *store.Tx, x *Index, r *Range) int64 {
	const counted = 1 << 10
	if n, all := c.count(tx, x, r, counted); all {
		return n
	}
	return x.Size(tx).Entries
}

// count may stop once it has passed limit, and reports whether it counted all.
func (c *Cursor) count(tx *store.Tx, x *Index, r *Range, limit int64) (n int64, all bool) {
	c.open(tx, x, r, false)
	reading := c.reading
	switch c.reading = noReader; reading {
	case keysReader:
		return c.skip(c.keys.Skip, limit)
	case entriesReader:
		return c.skip(c.entries.Skip, limit)
	case propertyReader:
		return c.property.count(limit)
	default:
		return 0, true
	}
}

// skip calls a reader's Skip in steps, so that the meter can stop it.
func (c *Cursor) skip(skip func(n int64) int64, limit int64) (n int64, all bool) {
	step := min(limit, 1<<16)
	for {
		passed := skip(step)
		if n += passed; passed < step || n >= limit || c.stops(0) {
			return n, passed < step
		}
	}
}
