package block

import (
	"bytes"
	"encoding/binary"
	"iter"
	"math"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/gstore-db/gstore/internal/match"
)

// A set is stored in a table, as chunks. A chunk's key is the set's key and then
// the greatest id that the chunk may hold; the last chunk's is lastID. Its value is
//
//	uvarint(size<<1 | isRoaring) | ids
//
// where size, in the last chunk only, is that of the whole set. The ids are plain
// uint32s if they are few, and otherwise a roaring bitmap in its portable form. An
// empty set has no chunks.
const (
	lastID        = math.MaxUint32
	maxPlainIDs   = 32
	maxChunkBytes = 1900
)

type chunk struct {
	last    uint32
	setSize int
	plain   []uint32
	bitmap  *roaring.Bitmap // aliases the file
}

func (c *chunk) has(id uint32) bool {
	if c.bitmap != nil {
		return c.bitmap.Contains(id)
	}
	return slices.Contains(c.plain, id)
}

func (c *chunk) appendTo(dst []uint32) []uint32 {
	if c.bitmap == nil {
		return append(dst, c.plain...)
	}
	n := int(c.bitmap.GetCardinality())
	dst = slices.Grow(dst, n)
	room := dst[len(dst) : len(dst)+n]
	c.bitmap.ToExistingArray(&room)
	return dst[:len(dst)+n]
}

// Sets maps keys to sets of ids. No key may be a prefix of another.
type Sets struct {
	table Table
	key   []byte

	// The chunk that the last call of Has used, and the least id known to belong to it.
	probed     chunk
	probedKey  []byte
	probedFrom uint32
}

// Sets returns a new reader of the named sets.
func (tx *Tx) Sets(name string) *Sets { return &Sets{table: *tx.Table(name)} }

func (s *Sets) chunkKey(key []byte, id uint32) []byte {
	s.key = binary.BigEndian.AppendUint32(append(s.key[:0], key...), id)
	return s.key
}

func setKey(e Entry) []byte { return e.Key[:len(e.Key)-4] }

func setSize(value []byte) int {
	head, _ := binary.Uvarint(value)
	return int(head >> 1)
}

func (s *Sets) decode(e Entry) chunk {
	head, n := binary.Uvarint(e.Value)
	c := chunk{last: binary.BigEndian.Uint32(e.Key[len(e.Key)-4:]), setSize: int(head >> 1)}
	if head&1 == 0 {
		c.plain = words[uint32](e.Value[n:])
		return c
	}
	if c.bitmap = roaring.New(); !s.readBitmap(c.bitmap, e.Value[n:]) {
		c.bitmap = nil
	}
	return c
}

func (s *Sets) readBitmap(bitmap *roaring.Bitmap, data []byte) bool {
	_, err := bitmap.FromBuffer(data)
	if err != nil {
		s.table.space.tx.Damaged("a set in %s cannot be read (%v)", s.table.space.name, err)
	}
	return err == nil
}

// chunkFor returns the chunk where id belongs, which is empty if the set is.
func (s *Sets) chunkFor(key []byte, id uint32) chunk {
	if e, ok := s.table.Seek(s.chunkKey(key, id)); ok && bytes.Equal(setKey(e), key) {
		return s.decode(e)
	}
	return chunk{last: lastID}
}

func (s *Sets) chunks(key []byte, from uint32) iter.Seq[chunk] {
	return func(yield func(chunk) bool) {
		for c := s.chunkFor(key, from); yield(c) && c.last != lastID; {
			c = s.chunkFor(key, c.last+1)
		}
	}
}

// Len returns the size of a set.
func (s *Sets) Len(key []byte) int { return setSize(s.table.Get(s.chunkKey(key, lastID))) }

// Has reports whether a set holds id.
func (s *Sets) Has(key []byte, id uint32) bool {
	if len(s.probedKey) == 0 || id < s.probedFrom || id > s.probed.last || !bytes.Equal(key, s.probedKey) {
		s.probed, s.probedKey, s.probedFrom = s.chunkFor(key, id), append(s.probedKey[:0], key...), id
		if s.probed.bitmap != nil {
			s.probedFrom = min(id, s.probed.bitmap.Minimum())
		} else if len(s.probed.plain) > 0 {
			s.probedFrom = min(id, s.probed.plain[0])
		}
	}
	return s.probed.has(id)
}

// Append appends the ids of a set to dst, in order.
func (s *Sets) Append(dst []uint32, key []byte) []uint32 {
	for c := range s.chunks(key, 0) {
		dst = c.appendTo(dst)
	}
	return dst
}

// Decode returns a set in memory.
func (s *Sets) Decode(key []byte) *match.Set {
	const longRuns = 8 * maxChunkBytes // a chunk has no room for more ids, except in runs
	var builder match.Builder
	var ids []uint32
	if last := s.chunkFor(key, lastID); last.bitmap != nil {
		builder.Expect(last.setSize, last.bitmap.Maximum())
	}
	for c := range s.chunks(key, 0) {
		if c.bitmap == nil || c.bitmap.GetCardinality() <= longRuns {
			ids = c.appendTo(ids[:0])
			builder.Add(ids)
			continue
		}
		for start, end := range c.bitmap.Ranges() {
			builder.AddRange(start, uint32(end))
		}
	}
	return builder.Set()
}

// Runs yields a set's ids from the given one on, as ranges [start, end) in order.
func (s *Sets) Runs(key []byte, from uint32) iter.Seq2[uint32, uint32] {
	return func(yield func(start, end uint32) bool) {
		for c := range s.chunks(key, from) {
			for _, id := range c.plain {
				if id >= from && !yield(id, id+1) {
					return
				}
			}
			if c.bitmap == nil {
				continue
			}
			for start, end := range c.bitmap.Ranges() {
				if uint32(end) > from && !yield(max(start, from), uint32(end)) {
					return
				}
			}
		}
	}
}

// Keys yields the keys from the given one on, each with the size of its set.
func (s *Sets) Keys(from []byte) iter.Seq2[[]byte, int] {
	return func(yield func([]byte, int) bool) {
		for e := range s.table.From(from) {
			if bytes.HasSuffix(e.Key, lastKey) && bytes.Compare(setKey(e), from) >= 0 && !yield(setKey(e), setSize(e.Value)) {
				return
			}
		}
	}
}
