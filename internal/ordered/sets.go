package ordered

import (
	"bytes"
	"slices"

	"github.com/gstore-db/gstore/store"
)

// setsCursor reads sets in the order of their sort keys. Their stored order is the same, but
// within a group of keys that agree up to the offset of a date-time. Those it sorts as it meets them.
type setsCursor struct {
	sets     *store.Sets
	bounds   *bounds
	backward bool

	ids       store.SetCursor
	low, high []byte // the stored keys that are yet to be read, in whole groups

	inGroup bool
	group   []namedSet // yet to be read, the next one last
	keys    []byte     // holds those of the group
	key     []byte     // the sort key of the current set, where that is not its stored key
	past    []byte     // the high bound of ids, inside a group
}

type namedSet struct{ sortKey, storedKey []byte }

func (c *setsCursor) open(sets *store.Sets, b *bounds, backward bool) {
	c.sets, c.bounds, c.backward, c.inGroup, c.group = sets, b, backward, false, c.group[:0]
	lowGroup, highGroup := beforeOffset(b.low), beforeOffset(b.high)
	c.low, c.high = append(c.low[:0], b.low...), append(c.high[:0], b.high...)
	if lowGroup != nil {
		c.low = c.low[:len(lowGroup)]
	}
	if highGroup != nil {
		c.high = store.PastPrefix(c.high[:len(highGroup)])
	}
	if bytes.Compare(c.high, NullKey) > 0 { // nulls are read apart
		c.high = append(c.high[:0], NullKey...)
	}
	sets.Open(&c.ids, c.low, c.high, backward)
}

// openGroup readies c to read only the sets that are then added to its group and sorted.
func (c *setsCursor) openGroup(sets *store.Sets, b *bounds, backward bool) {
	c.sets, c.bounds, c.backward, c.low, c.high = sets, b, backward, c.low[:0], c.high[:0]
	c.startGroup()
}

func (c *setsCursor) startGroup() {
	c.inGroup, c.group, c.keys = true, c.group[:0], c.keys[:0]
	c.sets.Open(&c.ids, nil, nil, c.backward)
}

// add puts a set into the group if it is within the bounds. It copies the sort key.
func (c *setsCursor) add(sortKey, storedKey []byte) {
	if c.bounds.contain(sortKey) {
		c.keys = append(c.keys, sortKey...)
		c.group = append(c.group, namedSet{c.keys[len(c.keys)-len(sortKey):], storedKey})
	}
}

func (c *setsCursor) sortGroup() {
	slices.SortFunc(c.group, func(a, b namedSet) int { return bytes.Compare(a.sortKey, b.sortKey) })
	if !c.backward {
		slices.Reverse(c.group)
	}
}

// translate returns the sort key of a stored key, until it is called again.
func (c *setsCursor) translate(storedKey []byte) []byte {
	c.key = append(c.key[:0], storedKey...)
	toSortKey(c.key)
	return c.key
}

func (c *setsCursor) next() (key []byte, id uint32, ok bool) {
	for {
		switch {
		case c.ids.Next():
			if c.inGroup {
				return c.key, c.ids.ID(), true
			}
			stored := c.ids.Key()
			prefix := beforeOffset(stored)
			if prefix == nil {
				return stored, c.ids.ID(), true
			}
			if !c.ids.LeavesPrefix(prefix) {
				c.readGroup(prefix)
			} else if key := c.translate(stored); c.bounds.contain(key) {
				return key, c.ids.ID(), true
			}
		case len(c.group) > 0:
			set := c.group[len(c.group)-1]
			c.group, c.key = c.group[:len(c.group)-1], append(c.key[:0], set.sortKey...)
			c.openPrefix(set.storedKey, c.backward)
		case c.inGroup:
			c.inGroup = false
			c.sets.Open(&c.ids, c.low, c.high, c.backward)
		default:
			return nil, 0, false
		}
	}
}

func (c *setsCursor) openPrefix(prefix []byte, backward bool) {
	c.past = store.PastPrefix(append(c.past[:0], prefix...))
	c.sets.Open(&c.ids, prefix, c.past, backward)
}

// readGroup makes the sets with a prefix the group, and leaves the rest to be read after it.
func (c *setsCursor) readGroup(prefix []byte) {
	c.startGroup()
	for c.openPrefix(prefix, false); c.ids.NextSet() > 0; {
		c.add(c.translate(c.ids.Key()), c.ids.Key())
	}
	if c.sortGroup(); c.backward {
		c.high = append(c.high[:0], prefix...)
	} else {
		c.low = append(c.low[:0], c.past...)
	}
}

// count returns how many ids the range holds, and reports whether it counted all. It may stop
// once it has passed limit. It needs a cursor that goes forward, and on which next has not been called.
func (c *setsCursor) count(limit int64, stops func(records int) bool) (n int64, all bool) {
	const fewBlocks, blocksPerPoll = 8, 1 << 10
	if c.inGroup {
		for _, set := range c.group {
			n += int64(c.sets.Len(set.storedKey))
		}
		return n, true
	}
	for blocks := 1; ; blocks++ {
		ids, ok := c.ids.SkipBlock()
		if n += ids; !ok {
			break
		}
		if n >= limit && blocks > fewBlocks || blocks%blocksPerPoll == 0 && stops(0) {
			return n, false
		}
	}
	// The groups at the two ends have been counted whole.
	low, high := beforeOffset(c.bounds.low), beforeOffset(c.bounds.high)
	if n -= c.outOfBounds(low); !bytes.Equal(low, high) {
		n -= c.outOfBounds(high)
	}
	return n, true
}

// outOfBounds returns how many ids of a group, if there is one, are not within the bounds.
func (c *setsCursor) outOfBounds(prefix []byte) (n int64) {
	if prefix == nil {
		return 0
	}
	c.openPrefix(prefix, false)
	for size := c.ids.NextSet(); size > 0; size = c.ids.NextSet() {
		if !c.bounds.contain(c.translate(c.ids.Key())) {
			n += int64(size)
		}
	}
	return n
}
