package block

import (
	"bytes"
	"fmt"

	"github.com/gstore-db/gstore/schema"
)

// layout is how one kind of map packs its entries, of type E, into payloads.
type layout[E any] interface {
	capacity() int
	// fit returns how many leading entries fit in limit bytes (at least one), and their size.
	fit(entries []E, limit int) (n, size int)
	key(e E) []byte
	// encode leaves room for spare more bytes.
	encode(entries []E, spare int) []byte
	decode(dst []E, payload []byte) []E
}

// editor feeds sorted edits to rewrite.
type editor[E any] interface {
	// next returns the key of the first edit not yet applied, or nil.
	next() []byte
	// merge appends old to dst, applying the edits up to high.
	merge(dst, old []E, high []byte) []E
}

// rewrite applies edits with one rewrite for each block that they touch. A block
// that overflows is split, and one that is nearly empty joins the next. room is kept between calls.
func rewrite[E any](s *space, l layout[E], edits editor[E], room *[2][]E) {
	old, entries, added := room[0], room[1], 0
	defer func() { *room = [2][]E{old, entries} }()
	for key := edits.next(); key != nil && s.tx.Err() == nil; key = edits.next() {
		if s.tx.writer == nil {
			s.tx.Fail(fmt.Errorf("the transaction is %w", schema.ErrReadOnly))
			return
		}
		b := s.find(key)
		low := b.low
		entries = entries[:0]
		for {
			old = l.decode(old[:0], b.payload)
			entries = edits.merge(entries, old, b.high)
			if n, size := l.fit(entries, l.capacity()); b.isLast() || n < len(entries) || size >= l.capacity()/4 {
				break
			}
			next := s.next(b)
			s.delete(b.high)
			b, added = next, added-1
		}
		added += pack(s, l, entries, low, b.high) - 1
	}
	s.addToBlockCount(added)
}

// pack writes entries as the blocks that cover (low, high], and returns their number.
func pack[E any](s *space, l layout[E], entries []E, low, high []byte) int {
	for blocks := 1; ; blocks++ {
		n, size := l.fit(entries, l.capacity())
		b := block{low: low, high: high}
		if n < len(entries) {
			// Appends fill each block. Elsewhere the last two share evenly, or every
			// insert into a full block would shed another tiny one.
			if more, moreSize := l.fit(entries[n:], l.capacity()); n+more == len(entries) && !bytes.Equal(high, lastKey) {
				n, _ = l.fit(entries[:n], (size+moreSize)/2)
			}
			b.high = l.key(entries[n-1])
		}
		b.payload = l.encode(entries[:n], len(low)+trailerSize)
		s.put(b)
		if entries, low = entries[n:], b.high; len(entries) == 0 {
			return blocks
		}
	}
}
