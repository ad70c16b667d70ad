package block

import (
	"bytes"
	"slices"
)

// TrieCursor reads the keys of a trie that are in [low, high), in either direction. No key
// may be a proper prefix of a bound. The zero value is empty.
type TrieCursor struct {
	trie      *Trie
	low, high []byte
	backward  bool

	heads level
	tails []*level // one for each segment of path; those beyond its length are kept for reuse
	path  []byte   // the segments that lead to the current level
	key   []byte
}

// level reads the segments that follow one path.
type level struct {
	Cursor
	lowBuffer, highBuffer []byte
}

// Open is like [Table.Open].
func (t *Trie) Open(c *TrieCursor, low, high []byte, backward bool) {
	c.trie, c.low, c.high, c.backward, c.tails, c.path = t, low, high, backward, c.tails[:0], c.path[:0]
	if len(high) > segmentSize {
		c.heads.highBuffer = appendHigh(c.heads.highBuffer[:0], high)
		high = c.heads.highBuffer
	}
	t.heads.Open(&c.heads.Cursor, low[:min(len(low), segmentSize)], high, backward)
}

// appendHigh appends the bound on segments that lets through those which lead to keys below high.
func appendHigh(dst, high []byte) []byte {
	if len(high) > segmentSize {
		return append(append(dst, high[:segmentSize]...), 0)
	}
	return append(dst, high...)
}

// Key returns the current key, which is valid until the cursor moves.
func (c *TrieCursor) Key() []byte { return c.key }

// Next moves to the next key, and reports whether there is one.
func (c *TrieCursor) Next() bool {
	for {
		e, ok := c.nextSegment()
		if !ok || len(e.Value) == 0 {
			return ok
		}
		c.descend(e)
	}
}

// nextSegment moves to the next entry of the lowest level that has one. The key then ends with its segment.
func (c *TrieCursor) nextSegment() (Entry, bool) {
	for n := len(c.tails); n > 0; n-- {
		if l := c.tails[n-1]; l.Next() {
			e := l.Entry()
			c.path = append(c.path[:n*segmentSize], e.Key[parentSize:]...)
			c.key = c.path
			return e, true
		}
		c.tails = c.tails[:n-1]
	}
	if !c.heads.Next() {
		return Entry{}, false
	}
	e := c.heads.Entry()
	c.key = e.Key
	return e, true
}

// descend opens the level below the current entry.
func (c *TrieCursor) descend(e Entry) {
	n := len(c.tails)
	if len(c.key) != (n+1)*segmentSize {
		c.trie.heads.space.tx.Damaged("a key in %s is cut at the wrong length", c.trie.heads.space.name)
		return
	}
	if n == 0 {
		c.path = append(c.path[:0], c.key...)
	}
	if c.tails = slices.Grow(c.tails, 1)[:n+1]; c.tails[n] == nil {
		c.tails[n] = new(level)
	}
	l := c.tails[n]
	l.lowBuffer = appendParent(l.lowBuffer[:0], e.Key)
	l.highBuffer = append(l.highBuffer[:0], l.lowBuffer...)
	if rest, ok := bytes.CutPrefix(c.low, c.path); ok {
		l.lowBuffer = append(l.lowBuffer, rest[:min(len(rest), segmentSize)]...)
	}
	if rest, ok := bytes.CutPrefix(c.high, c.path); ok {
		l.highBuffer = appendHigh(l.highBuffer, rest)
	} else {
		l.highBuffer = PastPrefix(l.highBuffer)
	}
	c.trie.tails.Open(&l.Cursor, l.lowBuffer, l.highBuffer, c.backward)
}

// Skip passes over at least n keys or all that are left, and returns how many. It follows
// no long key that is wholly in the range.
func (c *TrieCursor) Skip(n int64) (passed int64) {
	if c.trie == nil || !c.trie.hasLongKeys() {
		return c.heads.Skip(n)
	}
	for passed < n {
		switch e, ok := c.nextSegment(); {
		case !ok:
			return passed
		case len(e.Value) > 0 && (bytes.HasPrefix(c.low, c.key) || bytes.HasPrefix(c.high, c.key)):
			c.descend(e)
		default:
			passed += max(1, keysThrough(e.Value))
		}
	}
	return passed
}

// PastPrefix changes a prefix, in place, to the least key that is above all keys that start with it.
func PastPrefix(prefix []byte) []byte {
	for i := len(prefix) - 1; i >= 0; i-- {
		if prefix[i] < 0xff {
			prefix[i]++
			return prefix[:i+1]
		}
	}
	return append(prefix, lastKey...)
}
