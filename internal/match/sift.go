package match

import "math/bits"

// Slab is the lists of neighbouring nodes, end to end, as they are stored.
type Slab struct {
	// Its nodes are Owners or, if that is nil, those from First on. Any other node from the one
	// that was asked for up to Last has an empty list.
	Owners      []uint32
	First, Last uint32
	// Ends is empty, or is a zero and then where each node's list ends in IDs.
	Ends []uint16
	IDs  []uint32
}

// Elsewhere is the bit of an end that marks a list which the slab does not hold.
const Elsewhere = 1 << 15

// Slabs is offered by [Lists] that can give many lists at once.
type Slabs interface {
	// Slab returns the slab around v. It counts no read.
	Slab(v uint32) Slab
	// Gather sets the list of each owner. What lies beyond the end of one may be read. It counts no read.
	Gather(lists [][]uint32, owners []uint32)
	// Scanned counts entries that were read by those two.
	Scanned(entries int)
	// Unweighted reports whether each entry stands for just one edge.
	Unweighted() bool
}

// The costs of one node and of one entry in a slab, in the units of seekCost.
const slabNodeCost, slabEntryCost = 1, 0.75

// sifter finds the suspects that have enough neighbours among the targets.
type sifter struct {
	arc
	meter             *Meter
	suspects, targets *Set
	need              int
	passed            []uint64 // by position in suspects
	batch             []uint32
	hits              []uint16 // the targets among a slab's first so many ids
}

// sift decides the suspects at the positions [from, to).
func (s *sifter) sift(from, to uint32) {
	const sparse = 32 // fewer suspects than one in so many never make a slab worth scanning
	slabs, _ := s.out.(Slabs)
	if s.suspects.ids != nil || s.targets.ids != nil || s.suspects.size < int(s.suspects.span/sparse) {
		slabs = nil
	}
	for from = s.suspects.nextAlive(from, to); from < to && !s.meter.Stop(1); from = s.suspects.nextAlive(from, to) {
		end := to
		if slabs != nil {
			base := s.suspects.base
			slab := slabs.Slab(base + from)
			end = uint32(min(uint64(to), uint64(slab.Last-base)+1))
			if s.siftSlab(slabs, slab.between(base+from, base+end), s.suspects.aliveAmong(from, end)) {
				from = end
			}
		}
		for from < end && !s.meter.Stop(1) {
			s.batch, from = s.suspects.batch(s.batch[:0], from, end, batchSize)
			s.eachList(s.batch, s.siftOne)
		}
	}
}

// siftOne reports whether to go on.
func (s *sifter) siftOne(v uint32, list []uint32) bool {
	if len(list) >= s.need && s.targets.count(list, s.need) >= s.need {
		position := s.suspects.position(v)
		s.passed[position/64] |= 1 << (position % 64)
	}
	return !s.meter.Stop(1 + len(list))
}

// between returns the slab with only its nodes in [from, to). Its first end need not be zero.
func (s Slab) between(from, to uint32) Slab {
	n := uint32(max(1, len(s.Ends)) - 1)
	i, j := min(n, max(from, s.First)-s.First), min(n, max(to, s.First)-s.First)
	if s.Owners != nil {
		i, j = uint32(lowerBound(s.Owners, from)), uint32(lowerBound(s.Owners, to))
		s.Owners = s.Owners[i:j]
	}
	if s.First += i; n > 0 {
		s.Ends = s.Ends[i : j+1]
	}
	return s
}

// siftSlab decides all the nodes of a slab, unless so few are suspects that it is cheaper to look
// at those. Its loops have no branch that depends on the data: lists are short, and the end of
// each would be mispredicted.
func (s *sifter) siftSlab(slabs Slabs, slab Slab, suspects int) bool {
	if len(slab.Ends) < 2 {
		return true
	}
	start, end := slab.Ends[0]&^Elsewhere, slab.Ends[len(slab.Ends)-1]&^Elsewhere
	ids, ends := slab.IDs[start:end], slab.Ends[1:]
	if slabNodeCost*float64(len(ends))+slabEntryCost*float64(len(ids)) > float64(2*seekCost*suspects) {
		return false
	}
	if len(s.hits) <= int(end) {
		s.hits = make([]uint16, 2*int(end)+1)
	}
	s.targets.tally(s.hits[start+1:end+1], ids)
	var marks uint16
	if slab.Owners == nil {
		marks = s.passRun(slab.First-s.suspects.base, ends, start)
	} else {
		marks = s.passOwners(slab.Owners, ends, start)
	}
	slabs.Scanned(len(ids))
	s.meter.Stop(len(ids) + len(ends))
	for i := 0; marks >= Elsewhere && i < len(ends); i++ {
		v := slab.First + uint32(i)
		if slab.Owners != nil {
			v = slab.Owners[i]
		}
		if ends[i] >= Elsewhere && s.suspects.Has(v) && !s.siftOne(v, s.out.List(v)) {
			break
		}
	}
	return true
}

// passRun marks the consecutive nodes that have enough hits, and returns the union of the ends' bits.
func (s *sifter) passRun(position uint32, ends []uint16, start uint16) (marks uint16) {
	hits, tooFew, before := s.hits, int64(s.need-1), int64(0)
	hits[start] = 0
	for len(ends) > 0 {
		n := min(len(ends), int(64-position%64))
		var word uint64
		for _, end := range ends[:n] {
			after := int64(hits[end&^Elsewhere])
			word = word>>1 | uint64(tooFew+before-after)&(1<<63)
			before, marks = after, marks|end
		}
		s.passed[position/64] |= bits.RotateLeft64(word, n+int(position%64))
		ends, position = ends[n:], position+uint32(n)
	}
	return marks
}

// passOwners is passRun for nodes that are not consecutive.
func (s *sifter) passOwners(owners []uint32, ends []uint16, start uint16) (marks uint16) {
	hits, passed, base, tooFew, before := s.hits, s.passed, s.suspects.base, int64(s.need-1), int64(0)
	hits[start] = 0
	for i, end := range ends[:len(owners)] {
		after, position := int64(hits[end&^Elsewhere]), owners[i]-base
		passed[position/64] |= uint64(tooFew+before-after) >> 63 << (position % 64)
		before, marks = after, marks|end
	}
	return marks
}

// tally writes to hits[i] how many of ids[:i+1] are members. The set is no sorted list.
func (s *Set) tally(hits []uint16, ids []uint32) {
	alive, base, span, n := s.alive, s.base, s.span, uint64(0)
	hits = hits[:len(ids)]
	if alive == nil {
		for i, id := range ids {
			n += (uint64(id-base) - uint64(span)) >> 63
			hits[i] = uint16(n)
		}
		return
	}
	for i, id := range ids {
		// An id outside the set reads the bit at span, which is clear.
		position := clamp(id-base, span)
		n += alive[position/64] >> (position % 64) & 1
		hits[i] = uint16(n)
	}
}

// clamp is min without a branch, which the compiler would keep before a load.
func clamp(position, span uint32) uint64 {
	beyond := uint64(position) - uint64(span)
	return uint64(position) - beyond&^uint64(int64(beyond)>>63)
}
