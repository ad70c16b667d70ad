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
	base  uint32   // 0 if there are ids
	span  uint32
	alive []uint64 // by position, span/64+1 words; nil if all are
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
	s.alive = s.blank()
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

// blank returns a bit for each position, all clear.
func (s *Set) blank() []uint64 { return make([]uint64, s.span/64+1) }

// except returns the members at positions that have no bit in words, which it uses up.
func (s *Set) except(words []uint64) *Set {
	s.ensureBits()
	rest := &Set{ids: s.ids, base: s.base, span: s.span, alive: words}
	for i, word := range s.alive {
		words[i] = word &^ words[i]
		rest.size += bits.OnesCount64(words[i])
	}
	return rest
}

// subtract takes out some members, which have the same positions as here.
func (s *Set) subtract(some *Set) {
	for i, word := range some.alive {
		s.alive[i] &^= word
	}
	s.size -= some.size
}

// positionsIn returns a bit for each position whose id other has.
func (s *Set) positionsIn(other *Set) []uint64 {
	words := s.blank()
	if s.ids != nil || other.ids != nil || other.alive == nil {
		for batch := range other.Batches() {
			for _, id := range batch {
				if i := s.position(id); i < s.span {
					words[i/64] |= 1 << (i % 64)
				}
			}
		}
		return words
	}
	word := func(i int64) uint64 {
		if i < 0 || i >= int64(len(other.alive)) {
			return 0
		}
		return other.alive[i]
	}
	for i := range words {
		at := int64(s.base) - int64(other.base) + 64*int64(i)
		words[i] = word(at>>6)>>(at&63) | word(at>>6+1)<<(64-at&63)
	}
	return words
}

// nextAlive returns the first position in [from, to) that has a member, or to.
func (s *Set) nextAlive(from, to uint32) uint32 {
	for i := uint64(from); i < uint64(to); i = i | 63 + 1 {
		if s.alive == nil {
			return from
		}
		if word := s.alive[i/64] >> (i % 64); word != 0 {
			return uint32(min(uint64(to), i+uint64(bits.TrailingZeros64(word))))
		}
	}
	return to
}

// batch appends about limit of the members at the positions [from, to), and returns where to go on.
func (s *Set) batch(dst []uint32, from, to uint32, limit int) (members []uint32, next uint32) {
	start := len(dst)
	for limit += start; from < to && len(dst) < limit; {
		n := min(64-from%64, to-from)
		if s.alive == nil {
			n = uint32(min(int(n), limit-len(dst)))
		}
		word := uint64(1)<<n - 1
		if s.alive != nil {
			word &= s.alive[from/64] >> (from % 64)
		}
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

// aliveAmong returns about how many members the positions [from, to) have.
func (s *Set) aliveAmong(from, to uint32) (n int) {
	if s.alive == nil {
		return int(to - from)
	}
	for _, word := range s.alive[from/64 : to/64+1] {
		n += bits.OnesCount64(word)
	}
	return min(n, int(to-from))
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
	dst, i = s.batch(dst, i, s.span, limit)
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
