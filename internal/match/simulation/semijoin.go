package simulation

import (
	"math/bits"

	"github.com/gstore-db/gstore/internal/match"
)

// semijoin finds the candidates that have enough neighbours among the targets.
type semijoin struct {
	match.Arc
	meter               *match.Meter
	candidates, targets *match.Set
	need                int
	passed              []uint64 // by position in candidates
	batch               []uint32
	prefix              []uint16 // the targets among a slab's first so many ids
}

// run decides the candidates at the positions [from, to).
func (s *semijoin) run(from, to uint32) {
	const sparse = 32 // fewer candidates than one in so many never make a slab worth scanning
	slabs, _ := s.Out.(match.Slabs)
	if !s.candidates.IsDense() || !s.targets.IsDense() || s.candidates.Len() < int(s.candidates.Span()/sparse) {
		slabs = nil
	}
	for from = s.candidates.NextMember(from, to); from < to && !s.meter.Stop(1); from = s.candidates.NextMember(from, to) {
		end := to
		if slabs != nil {
			base := s.candidates.At(0)
			slab := slabs.Slab(base + from)
			end = uint32(min(uint64(to), uint64(slab.Last-base)+1))
			if s.testSlab(slabs, slab.Between(base+from, base+end), s.candidates.CountBetween(from, end)) {
				from = end
			}
		}
		for from < end && !s.meter.Stop(1) {
			s.batch, from = s.candidates.AppendChunk(s.batch[:0], from, end, match.ChunkSize)
			s.EachList(s.batch, s.testList)
		}
	}
}

// testList reports whether to go on.
func (s *semijoin) testList(v uint32, list []uint32) bool {
	if len(list) >= s.need && s.targets.CountMembers(list, s.need) >= s.need {
		position := s.candidates.Position(v)
		s.passed[position/64] |= 1 << (position % 64)
	}
	return !s.meter.Stop(1 + len(list))
}

// testSlab decides all the nodes of a slab, unless so few are candidates that it is cheaper to look
// at those. Its loops have no branch that depends on the data: lists are short, and the end of
// each would be mispredicted.
func (s *semijoin) testSlab(slabs match.Slabs, slab match.Slab, candidates int) bool {
	if len(slab.Ends) < 2 {
		return true
	}
	start, end := slab.Ends[0]&^match.LongList, slab.Ends[len(slab.Ends)-1]&^match.LongList
	ids, ends := slab.IDs[start:end], slab.Ends[1:]
	if match.SlabNodeCost*float64(len(ends))+match.SlabEntryCost*float64(len(ids)) > float64(2*match.SeekCost*candidates) {
		return false
	}
	if len(s.prefix) <= int(end) {
		s.prefix = make([]uint16, 2*int(end)+1)
	}
	s.targets.PrefixCounts(s.prefix[start+1:end+1], ids)
	var flags uint16
	if slab.Owners == nil {
		flags = s.markDense(slab.First-s.candidates.At(0), ends, start)
	} else {
		flags = s.markSparse(slab.Owners, ends, start)
	}
	slabs.CountReads(len(ids))
	s.meter.Stop(len(ids) + len(ends))
	for i := 0; flags >= match.LongList && i < len(ends); i++ {
		v := slab.First + uint32(i)
		if slab.Owners != nil {
			v = slab.Owners[i]
		}
		if ends[i] >= match.LongList && s.candidates.Has(v) && !s.testList(v, s.Out.List(v)) {
			break
		}
	}
	return true
}

// markDense marks the consecutive nodes that have enough targets, and returns the union of the ends' bits.
func (s *semijoin) markDense(position uint32, ends []uint16, start uint16) (flags uint16) {
	prefix, tooFew, before := s.prefix, int64(s.need-1), int64(0)
	prefix[start] = 0
	for len(ends) > 0 {
		n := min(len(ends), int(64-position%64))
		var word uint64
		for _, end := range ends[:n] {
			after := int64(prefix[end&^match.LongList])
			word = word>>1 | uint64(tooFew+before-after)&(1<<63)
			before, flags = after, flags|end
		}
		s.passed[position/64] |= bits.RotateLeft64(word, n+int(position%64))
		ends, position = ends[n:], position+uint32(n)
	}
	return flags
}

// markSparse is passRun for nodes that are not consecutive.
func (s *semijoin) markSparse(owners []uint32, ends []uint16, start uint16) (flags uint16) {
	prefix, passed, base, tooFew, before := s.prefix, s.passed, s.candidates.At(0), int64(s.need-1), int64(0)
	prefix[start] = 0
	for i, end := range ends[:len(owners)] {
		after, position := int64(prefix[end&^match.LongList]), owners[i]-base
		passed[position/64] |= uint64(tooFew+before-after) >> 63 << (position % 64)
		before, flags = after, flags|end
	}
	return flags
}
