package block

import (
	"bytes"
	"fmt"
	"sync"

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

// A room is where a rewrite keeps a block's entries, before and after the edits.
type room[E any] struct{ old, merged []E }

// roomPool spares a small commit most of its allocation.
type roomPool[E any] struct{ pool sync.Pool }

var (
	tableRooms roomPool[Entry]
	listRooms  roomPool[listEntry]
)

func (p *roomPool[E]) get() *room[E] {
	if r, ok := p.pool.Get().(*room[E]); ok {
		return r
	}
	return new(room[E])
}

// put takes the parts that were used, and clears them, since they point into a file that may be unmapped.
func (p *roomPool[E]) put(r *room[E], old, merged []E) {
	if cap(merged) <= 2*editsPerPart {
		clear(old)
		clear(merged)
		*r = room[E]{old[:0], merged[:0]}
		p.pool.Put(r)
	}
}

// rewrite applies edits with one rewrite for each block that they touch. A block
// that overflows is split, and one that is nearly empty joins the next.
func rewrite[E any](s *space, l layout[E], edits editor[E], rooms *roomPool[E]) {
	room := rooms.get()
	old, entries, added := room.old, room.merged, 0
	mostOld, mostMerged := 0, 0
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
			mostOld, mostMerged = max(mostOld, len(old)), max(mostMerged, len(entries))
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
	rooms.put(room, old[:mostOld], entries[:mostMerged])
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
