package match

import (
	"iter"
	"slices"
)

// Set is a set of node ids that can only shrink. It takes the form that suits it: a
// range, a bit for each id in a range, or a sorted list with a bit for each entry.
//
// Each id that the set ever held has a position below span, which never changes.
type Set struct {
	ids     []uint32 // nil if the id at position i is base+i
	base    uint32   // 0 if there are ids
	span    uint32
	present []uint64 // by position, span/64+1 words; nil if all are
	size    int
}

// Range returns the set of the ids in [start, end).
func Range(start, end uint32) *Set {
	return &Set{base: start, span: end - start, size: int(end - start)}
}

// SetOf returns the set of ids, which are sorted and distinct. It may keep the slice.
func SetOf(ids []uint32) *Set {
	s := new(Set)
	s.Reset(ids)
	return s
}

// Reset makes s the set of ids, as [SetOf] does.
func (s *Set) Reset(ids []uint32) {
	*s = Set{size: len(ids)}
	if len(ids) == 0 {
		return
	}
	// Bits are much quicker to test, and worth a few words for each member.
	const wordsPerMember, tiny = 16, 16
	switch span := ids[len(ids)-1] - ids[0] + 1; {
	case int(span) == len(ids):
		s.base, s.span = ids[0], span
	case len(ids) <= tiny || int(span/64) > wordsPerMember*len(ids):
		s.ids, s.span = ids, uint32(len(ids))
	default:
		s.base, s.span, s.present = ids[0], span, make([]uint64, span/64+1)
		for _, id := range ids {
			s.present[(id-s.base)/64] |= 1 << ((id - s.base) % 64)
		}
	}
}

// Len returns the number of members.
func (s *Set) Len() int { return s.size }

// Has reports whether id is a member.
func (s *Set) Has(id uint32) bool { return s.HasAt(s.Position(id)) }

// Clone returns a copy, with the same positions.
func (s *Set) Clone() *Set {
	c := *s
	c.present = slices.Clone(s.present)
	return &c
}

func (s *Set) ensureBits() {
	if s.present != nil {
		return
	}
	s.present = s.NewMask()
	for i := range s.span / 64 {
		s.present[i] = ^uint64(0)
	}
	s.present[s.span/64] = 1<<(s.span%64) - 1
}

// Remove takes out members.
func (s *Set) Remove(ids []uint32) {
	s.ensureBits()
	for _, id := range ids {
		i := s.Position(id)
		s.present[i/64] &^= 1 << (i % 64)
	}
	s.size -= len(ids)
}

// Estimate implements [Domain].
func (s *Set) Estimate() (scan, size float64) { return float64(s.size), float64(s.size) }

// All implements [Domain].
func (s *Set) All() *Set { return s }

// Scan implements [Domain].
func (s *Set) Scan(dst []uint32, from uint32, limit int) (members []uint32, next uint32) {
	i := max(from, s.base) - s.base
	if s.ids != nil {
		i = uint32(LowerBound(s.ids, from))
	}
	dst, i = s.AppendChunk(dst, i, s.span, limit)
	if i >= s.span {
		return dst, End
	}
	return dst, s.At(i)
}

// Keep implements [Domain].
func (s *Set) Keep(buf *[]uint32, ids []uint32) []uint32 {
	if len(ids) == 0 || s.size == 0 {
		return nil
	}
	if first := s.At(0); ids[0] < first {
		ids = ids[LowerBound(ids, first):]
	}
	if last := s.At(s.span - 1); len(ids) > 0 && ids[len(ids)-1] > last {
		ids = ids[:LowerBound(ids, last+1)]
	}
	if s.ids == nil && s.present == nil {
		return ids
	}
	kept := Buffer(buf, len(ids))
	n := 0
	if s.ids == nil {
		for _, id := range ids {
			kept[n] = id
			n += int(s.present[(id-s.base)/64] >> ((id - s.base) % 64) & 1)
		}
		return kept[:n]
	}
	for _, id := range ids {
		if s.Has(id) {
			kept[n], n = id, n+1
		}
	}
	return kept[:n]
}

// Buffer returns n entries of *buf, replacing it if it is too small.
func Buffer(buf *[]uint32, n int) []uint32 {
	if cap(*buf) < n {
		*buf = make([]uint32, n+n/4)
	}
	return (*buf)[:n]
}

// IDs returns the members in order. Do not change it.
func (s *Set) IDs() []uint32 {
	if s.ids != nil && s.present == nil {
		return s.ids
	}
	ids, _ := s.Scan(make([]uint32, 0, s.size), 0, s.size)
	return ids
}

// ChunkSize is about how many members are taken from a set at a time.
const ChunkSize = 1024

// Chunks yields the members in order, in slices that are valid until the next.
func (s *Set) Chunks() iter.Seq[[]uint32] {
	return func(yield func([]uint32) bool) {
		batch := make([]uint32, 0, min(s.size, ChunkSize+64))
		for next := uint32(0); next != End; {
			if batch, next = s.Scan(batch[:0], next, ChunkSize); !yield(batch) {
				return
			}
		}
	}
}

// Each yields the members in order.
func (s *Set) Each() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for batch := range s.Chunks() {
			for _, id := range batch {
				if !yield(id) {
					return
				}
			}
		}
	}
}
