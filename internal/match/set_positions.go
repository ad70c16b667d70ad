package match

import (
	"math/bits"
	"slices"
)

// The kernels keep their own data about a set's members in arrays and masks by position. A mask has a bit for each.

// Span returns the number of positions.
func (s *Set) Span() uint32 { return s.span }

// IsDense reports whether consecutive positions have consecutive ids.
func (s *Set) IsDense() bool { return s.ids == nil }

// Position returns span or more for an id that was never a member.
func (s *Set) Position(id uint32) uint32 {
	if s.ids == nil {
		return id - s.base
	}
	if i := LowerBound(s.ids, id); i < len(s.ids) && s.ids[i] == id {
		return uint32(i)
	}
	return s.span
}

// At returns the id at a position.
func (s *Set) At(position uint32) uint32 {
	if s.ids != nil {
		return s.ids[position]
	}
	return s.base + position
}

// HasAt reports whether the id at a position is still a member.
func (s *Set) HasAt(position uint32) bool {
	return position < s.span && (s.present == nil || s.present[position/64]&(1<<(position%64)) != 0)
}

// NewMask returns a bit for each position, all clear.
func (s *Set) NewMask() []uint64 { return make([]uint64, s.span/64+1) }

// Unmasked returns the members at positions that have no bit in words, which it uses up.
func (s *Set) Unmasked(words []uint64) *Set {
	s.ensureBits()
	rest := &Set{ids: s.ids, base: s.base, span: s.span, present: words}
	for i, word := range s.present {
		words[i] = word &^ words[i]
		rest.size += bits.OnesCount64(words[i])
	}
	return rest
}

// RemoveAll takes out some members, which have the same positions as here.
func (s *Set) RemoveAll(some *Set) {
	for i, word := range some.present {
		s.present[i] &^= word
	}
	s.size -= some.size
}

// MaskOf returns a bit for each position whose id other has.
func (s *Set) MaskOf(other *Set) []uint64 {
	words := s.NewMask()
	if s.ids != nil || other.ids != nil || other.present == nil {
		for batch := range other.Chunks() {
			s.Mark(words, batch)
		}
		return words
	}
	word := func(i int64) uint64 {
		if i < 0 || i >= int64(len(other.present)) {
			return 0
		}
		return other.present[i]
	}
	for i := range words {
		at := int64(s.base) - int64(other.base) + 64*int64(i)
		words[i] = word(at>>6)>>(at&63) | word(at>>6+1)<<(64-at&63)
	}
	return words
}

// Mark sets the bit of each of ids that has a position.
func (s *Set) Mark(mask []uint64, ids []uint32) {
	for _, id := range ids {
		if i := s.Position(id); i < s.span {
			mask[i/64] |= 1 << (i % 64)
		}
	}
}

// NextMember returns the first position in [from, to) that has a member, or to.
func (s *Set) NextMember(from, to uint32) uint32 {
	for i := uint64(from); i < uint64(to); i = i | 63 + 1 {
		if s.present == nil {
			return from
		}
		if word := s.present[i/64] >> (i % 64); word != 0 {
			return uint32(min(uint64(to), i+uint64(bits.TrailingZeros64(word))))
		}
	}
	return to
}

// AppendChunk appends about limit of the members at the positions [from, to), and returns where to go on.
func (s *Set) AppendChunk(dst []uint32, from, to uint32, limit int) (members []uint32, next uint32) {
	start := len(dst)
	if s.present == nil && from < to {
		n := min(int(to-from), limit)
		dst = slices.Grow(dst, n)[:start+n]
		for i, first := 0, s.base+from; i < n; i++ {
			dst[start+i] = first + uint32(i)
		}
		from += uint32(n)
	}
	for limit += start; from < to && len(dst) < limit; {
		n := min(64-from%64, to-from)
		word := (uint64(1)<<n - 1) & (s.present[from/64] >> (from % 64))
		for first := s.base + from; word != 0; word &= word - 1 {
			dst = append(dst, first+uint32(bits.TrailingZeros64(word)))
		}
		from += n
	}
	for i := start; s.ids != nil && i < len(dst); i++ {
		dst[i] = s.ids[dst[i]]
	}
	return dst, from
}

// CountBetween returns how many members the positions [from, to) have.
func (s *Set) CountBetween(from, to uint32) (n int) {
	if s.present == nil {
		return int(to - from)
	}
	for _, word := range s.present[from/64 : to/64+1] {
		n += bits.OnesCount64(word)
	}
	return n - bits.OnesCount64(s.present[from/64]&(1<<(from%64)-1)) - bits.OnesCount64(s.present[to/64]>>(to%64))
}
