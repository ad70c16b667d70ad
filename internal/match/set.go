package match

import (
	"iter"
	"math/bits"
	"slices"
)

// Set is a set of node ids that can only shrink. It takes the form that suits it: a
// range, a bit for each id in a range, or a sorted list with a bit for each entry.
//
// Each id that the set ever held has a position below span, which never changes.
type Set struct {
	ids   []uint32 // nil if the id at position i is base+i
	base  uint32
	span  uint32
	alive []uint64 // by position; nil if all are
	size  int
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
		s.base, s.span, s.alive = ids[0], span, make([]uint64, span/64+1)
		for _, id := range ids {
			s.alive[(id-s.base)/64] |= 1 << ((id - s.base) % 64)
		}
	}
}

// Len returns the number of members.
func (s *Set) Len() int { return s.size }

// position returns span or more for an id that was never a member.
func (s *Set) position(id uint32) uint32 {
	if s.ids == nil {
		return id - s.base
	}
	if i := lowerBound(s.ids, id); i < len(s.ids) && s.ids[i] == id {
		return uint32(i)
	}
	return s.span
}

func (s *Set) at(position uint32) uint32 {
	if s.ids != nil {
		return s.ids[position]
	}
	return s.base + position
}

func (s *Set) isAlive(position uint32) bool {
	return position < s.span && (s.alive == nil || s.alive[position/64]&(1<<(position%64)) != 0)
}

// Has reports whether id is a member.
func (s *Set) Has(id uint32) bool { return s.isAlive(s.position(id)) }

func (s *Set) clone() *Set {
	c := *s
	c.alive = slices.Clone(s.alive)
	return &c
}

func (s *Set) ensureBits() {
	if s.alive != nil {
		return
	}
	s.alive = make([]uint64, s.span/64+1)
	for i := range s.span / 64 {
		s.alive[i] = ^uint64(0)
	}
	s.alive[s.span/64] = 1<<(s.span%64) - 1
}

// remove takes out members.
func (s *Set) remove(ids []uint32) {
	s.ensureBits()
	for _, id := range ids {
		i := s.position(id)
		s.alive[i/64] &^= 1 << (i % 64)
	}
	s.size -= len(ids)
}

// count returns how many of ids are members, but may stop at enough.
func (s *Set) count(ids []uint32, enough int) int {
	n := 0
	if s.ids == nil && s.alive != nil {
		for _, id := range ids {
			if i := id - s.base; i < s.span && s.alive[i/64]&(1<<(i%64)) != 0 {
				if n++; n >= enough {
					break
				}
			}
		}
		return n
	}
	for i := 0; i < len(ids) && n < enough; i++ {
		if s.Has(ids[i]) {
			n++
		}
	}
	return n
}

// Estimate implements [Domain].
func (s *Set) Estimate() (scan, size float64) { return float64(s.size), float64(s.size) }

// All implements [Domain].
func (s *Set) All() *Set { return s }

// Scan implements [Domain].
func (s *Set) Scan(dst []uint32, from uint32, limit int) (members []uint32, next uint32) {
	i := max(from, s.base) - s.base
	if s.ids != nil {
		i = uint32(lowerBound(s.ids, from))
	}
	for limit += len(dst); i < s.span && len(dst) < limit; {
		if s.alive == nil {
			dst, i = append(dst, s.at(i)), i+1
			continue
		}
		for word := s.alive[i/64] >> (i % 64); word != 0; word &= word - 1 {
			dst = append(dst, s.at(i+uint32(bits.TrailingZeros64(word))))
		}
		i = uint32(min(uint64(i|63)+1, uint64(s.span)))
	}
	if i >= s.span {
		return dst, End
	}
	return dst, s.at(i)
}

// Keep implements [Domain].
func (s *Set) Keep(room *[]uint32, ids []uint32) []uint32 {
	if len(ids) == 0 || s.size == 0 {
		return nil
	}
	if first := s.at(0); ids[0] < first {
		ids = ids[lowerBound(ids, first):]
	}
	if last := s.at(s.span - 1); len(ids) > 0 && ids[len(ids)-1] > last {
		ids = ids[:lowerBound(ids, last+1)]
	}
	if s.ids == nil && s.alive == nil {
		return ids
	}
	kept := Room(room, len(ids))
	n := 0
	if s.ids == nil {
		for _, id := range ids {
			kept[n] = id
			n += int(s.alive[(id-s.base)/64] >> ((id - s.base) % 64) & 1)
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

// Room returns n entries of *room, replacing it if it is too small.
func Room(room *[]uint32, n int) []uint32 {
	if cap(*room) < n {
		*room = make([]uint32, n+n/4)
	}
	return (*room)[:n]
}

// IDs returns the members in order. Do not change it.
func (s *Set) IDs() []uint32 {
	if s.ids != nil && s.alive == nil {
		return s.ids
	}
	ids, _ := s.Scan(make([]uint32, 0, s.size), 0, s.size)
	return ids
}

const batchSize = 1024

// Batches yields the members in order, in slices that are valid until the next.
func (s *Set) Batches() iter.Seq[[]uint32] {
	return func(yield func([]uint32) bool) {
		batch := make([]uint32, 0, min(s.size, batchSize+64))
		for next := uint32(0); next != End; {
			if batch, next = s.Scan(batch[:0], next, batchSize); !yield(batch) {
				return
			}
		}
	}
}

// Each yields the members in order.
func (s *Set) Each() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for batch := range s.Batches() {
			for _, id := range batch {
				if !yield(id) {
					return
				}
			}
		}
	}
}
