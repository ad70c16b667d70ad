package block

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
)

// SetCursor reads the ids of the sets whose keys are in [low, high), by key and id, in either
// direction. No key of a set may be a proper prefix of a bound. The zero value is empty.
type SetCursor struct {
	sets   *Sets
	chunks Cursor
	key    []byte
	id     uint32

	// What is left of the current chunk: little-endian ids, or those of a bitmap.
	plain    []byte
	inBitmap bool
	bitmap   *bitmapReader // made at its first use
}

type bitmapReader struct {
	roaring.Bitmap
	forward  roaring.IntIterator
	backward roaring.IntReverseIterator
	ids      roaring.IntIterable // one of those two
}

// Open is like [Table.Open].
func (s *Sets) Open(c *SetCursor, low, high []byte, backward bool) {
	c.sets, c.plain, c.inBitmap = s, nil, false
	s.table.Open(&c.chunks, low, high, backward)
}

// Share is like [Table.Share].
func (s *Sets) Share(low, high []byte) float64 { return s.table.Share(low, high) }

// Key returns the key of the current set.
func (c *SetCursor) Key() []byte { return c.key }

// ID returns the current id.
func (c *SetCursor) ID() uint32 { return c.id }

// Next moves to the next id, and reports whether there is one.
func (c *SetCursor) Next() bool {
	for {
		switch n := len(c.plain); {
		case n >= 4 && c.chunks.backward:
			c.id, c.plain = binary.LittleEndian.Uint32(c.plain[n-4:]), c.plain[:n-4]
			return true
		case n >= 4:
			c.id, c.plain = binary.LittleEndian.Uint32(c.plain), c.plain[4:]
			return true
		case c.inBitmap && c.bitmap.ids.HasNext():
			c.id = c.bitmap.ids.Next()
			return true
		case !c.chunks.Next():
			return false
		}
		c.openChunk(c.chunks.Entry())
	}
}

// AppendChunk appends, and passes over, the further ids of the current set that are in the same chunk. It needs a cursor that goes forward.
func (c *SetCursor) AppendChunk(dst []uint32) []uint32 {
	for ; len(c.plain) >= 4; c.plain = c.plain[4:] {
		dst = append(dst, binary.LittleEndian.Uint32(c.plain))
	}
	if c.inBitmap {
		first, size := len(dst), int(c.bitmap.GetCardinality())
		dst = slices.Grow(dst, size)[:first+size]
		c.bitmap.ManyIterator().NextMany(dst[first:])
		dst, c.inBitmap = slices.Delete(dst, first, first+int(c.bitmap.Rank(c.id))), false
	}
	return dst
}

func (c *SetCursor) openChunk(e Entry) {
	head, n := binary.Uvarint(e.Value)
	if c.key, c.plain, c.inBitmap = setKey(e), e.Value[n:], head&1 == 1; !c.inBitmap {
		return
	}
	if c.bitmap == nil {
		c.bitmap = new(bitmapReader)
	}
	r := c.bitmap
	if c.inBitmap, c.plain = c.sets.readBitmap(&r.Bitmap, c.plain), nil; !c.inBitmap {
		return
	}
	if c.chunks.backward {
		r.backward.Initialize(&r.Bitmap)
		r.ids = &r.backward
	} else {
		r.forward.Initialize(&r.Bitmap)
		r.ids = &r.forward
	}
}

// LeavesPrefix reports whether the next set is known, with no block read, to lack a prefix.
func (c *SetCursor) LeavesPrefix(prefix []byte) bool {
	next := c.chunks.peek()
	return next != nil && !bytes.HasPrefix(next, prefix)
}

// NextSet moves to the next set without reading its ids, and returns its size, or 0 at the
// end. It needs a cursor that goes forward, and on which Next has not been called.
func (c *SetCursor) NextSet() int {
	for c.chunks.Next() {
		e := c.chunks.Entry()
		if c.key = setKey(e); bytes.Equal(e.Key[len(c.key):], lastKey) {
			return setSize(e.Value)
		}
		c.skipToLastChunk(e)
	}
	return 0
}

// SkipBlock is like NextSet for all the sets that end in the next block. It returns their
// sizes together, and reports whether there was a block.
func (c *SetCursor) SkipBlock() (ids int64, ok bool) {
	chunks := &c.chunks
	if !chunks.nextBlock() {
		return 0, false
	}
	p, from, to := tablePayload(chunks.block.payload), chunks.from, chunks.to
	for i := from; i < to; i++ {
		at := p.start(i)
		ids += int64(setSize(p[at+2+int(binary.LittleEndian.Uint16(p[at:])):])) // 0 but in a set's last chunk
	}
	if chunks.from = to; from < to && !bytes.HasSuffix(p.key(to-1), lastKey) {
		c.skipToLastChunk(p.entry(to - 1))
	}
	return ids, true
}

// skipToLastChunk goes on at the chunk that has the size of e's set.
func (c *SetCursor) skipToLastChunk(e Entry) {
	c.sets.table.Open(&c.chunks, chunkEntry(setKey(e), lastID).Key, c.chunks.high, false)
}
