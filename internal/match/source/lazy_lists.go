package source

import (
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/store"
)

// These methods read no more of a list than is asked for.
var _ match.LazyLists = (*lists)(nil)

// Degree implements [match.LazyLists].
func (l *lists) Degree(v uint32) (edges uint64, ok bool) {
	if !l.from.Stored || !l.simple() && (!l.from.whole || l.test != nil) {
		return 0, false
	}
	*l.from.Reads++
	return l.pairs(v, l.fromLeft) + l.surplus(v, l.fromLeft), true
}

// Unweighted implements [match.LazyLists].
func (l *lists) Unweighted() bool { return l.simple() }

// NewCursor implements [match.LazyLists].
func (l *lists) NewCursor() match.Cursor { return &cursor{lists: l} }

// cursor reads a list in chunks. A list that it has merged to the end goes to the cache, as if it had been read whole.
type cursor struct {
	lists   *lists
	decoded []uint32 // for a list that needs no merging

	chunks []linkChunk
	merged weighted // the chunks so far
	whole  bool     // whether merged lacks none of them
}

type linkChunk struct{ ids, decoded []uint32 }

func (c *cursor) Read(v, from uint32, limit int) (ids, weights []uint32, next uint32) {
	l := c.lists
	if l.from.Stored && (l.directWeighted != nil || l.openDirect()) {
		ids, next = l.directWeighted.(*store.Lists).Scan(&c.decoded, v, from, limit)
		*l.from.Reads += int64(len(ids))
		return ids, nil, next
	}
	if list, ok := l.cache.get(v); ok {
		if ids, next = match.Chunk(list.ids, from, limit); list.weights != nil {
			weights = list.weights[match.LowerBound(list.ids, from):][:len(ids)]
		}
		*l.from.Reads += int64(len(ids))
		c.whole = false
		return ids, weights, next
	}
	if from == 0 && (!l.from.Stored || l.Len(v) <= limit) {
		ids, weights = l.Weighted(v)
		return ids, weights, match.End
	}
	if from == 0 {
		c.merged.clear()
		c.whole = true
	}
	start := len(c.merged.ids)
	if next = c.merge(v, from, limit); next == match.End && c.whole {
		l.cache.put(v, c.merged)
	}
	chunk := weighted{c.merged.ids[start:], c.merged.weights[start:]}.trimmed()
	return chunk.ids, chunk.weights, next
}

// merge appends a chunk to c.merged. It ends where the first of the links' chunks does.
func (c *cursor) merge(v, from uint32, limit int) (next uint32) {
	l := c.lists
	if c.chunks == nil {
		c.chunks = make([]linkChunk, len(l.links))
	}
	next = match.End
	for link := range c.chunks {
		chunk, end := &c.chunks[link], uint32(0)
		chunk.ids, end = l.stored(link).Scan(&chunk.decoded, v, from, limit)
		next = min(next, end)
	}
	l.buf.clear()
	for link, chunk := range c.chunks {
		ids := chunk.ids[:match.LowerBound(chunk.ids, next)]
		*l.from.Reads += int64(len(ids))
		l.mergeLink(v, link, ids, !l.simple())
	}
	c.merged.ids, c.merged.weights = append(c.merged.ids, l.buf.ids...), append(c.merged.weights, l.buf.weights...)
	return next
}
