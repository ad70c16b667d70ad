package match

// These loops test many ids against a set. Most have no branch that depends on the ids.

// CountMembers returns how many of ids are members, but may stop at enough.
func (s *Set) CountMembers(ids []uint32, enough int) int {
	n := 0
	if s.ids == nil && s.present != nil {
		for _, id := range ids {
			if i := id - s.base; i < s.span && s.present[i/64]&(1<<(i%64)) != 0 {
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

// PrefixCounts writes to prefix[i] how many of ids[:i+1] are members. The set is dense.
func (s *Set) PrefixCounts(prefix []uint16, ids []uint32) {
	present, base, span, n := s.present, s.base, s.span, uint64(0)
	prefix = prefix[:len(ids)]
	if present == nil {
		for i, id := range ids {
			n += (uint64(id-base) - uint64(span)) >> 63
			prefix[i] = uint16(n)
		}
		return
	}
	for i, id := range ids {
		// An id outside the set reads the bit at span, which is clear.
		position := clamp(id-base, span)
		n += present[position/64] >> (position % 64) & 1
		prefix[i] = uint16(n)
	}
}

// PrefixSums writes to sums[i] the total of the values of ids[:i+1]. The set is dense, and
// values is by position, with a zero at the span.
func (s *Set) PrefixSums(sums []uint64, ids, values []uint32) {
	base, span, sum := s.base, s.span, uint64(0)
	sums = sums[:len(ids)]
	for i, id := range ids {
		sum += uint64(values[clamp(id-base, span)])
		sums[i] = sum
	}
}

// ZeroNonMembers clears counts[i] wherever ids[i] is no member.
func (s *Set) ZeroNonMembers(counts []uint64, ids []uint32) {
	counts = counts[:len(ids)]
	switch {
	case s.ids != nil:
		for r, v := range ids {
			if !s.Has(v) {
				counts[r] = 0
			}
		}
	case s.present == nil:
		for r, v := range ids {
			counts[r] &= uint64((int64(v-s.base) - int64(s.span)) >> 63)
		}
	default:
		for r, v := range ids {
			position := clamp(v-s.base, s.span)
			counts[r] &= -(s.present[position/64] >> (position % 64) & 1)
		}
	}
}

// clamp is min without a branch, which the compiler would keep before a load.
func clamp(position, span uint32) uint64 {
	beyond := uint64(position) - uint64(span)
	return uint64(position) - beyond&^uint64(int64(beyond)>>63)
}
