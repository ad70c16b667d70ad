package treecount

import (
	"math/bits"

	"github.com/gstore-db/gstore/internal/match"
)

// scanner works out the counts for a run of positions in members.
type scanner struct {
	meter   *match.Meter
	members *match.Set
	from    uint32
	counts  []uint64
	all     uint64 // the union of the bits of all factors and products

	sums   []uint64 // by entry of a slab, the counts of those before it
	prefix []uint16
}

func (s *scanner) begin(from, end uint32) {
	const longestRun = 4096
	s.from, s.counts = from, s.counts[:0]
	for i := range min(end-from, longestRun) {
		var n uint64
		if s.members.HasAt(from + i) {
			n = 1
		}
		s.counts = append(s.counts, n)
	}
}

func (s *scanner) scale(i uint32, factor uint64) {
	s.counts[i] *= factor
	s.all |= factor | s.counts[i]
}

// multiply scales each node's counts by the sum of its neighbours'.
func (s *scanner) multiply(lists match.Lists, below *Counts) {
	slabs, n := match.UnweightedSlabs(lists), uint32(len(s.counts))
	for i := uint32(0); i < n; {
		if s.counts[i] == 0 {
			i++
		} else if v := s.members.At(s.from + i); slabs == nil || !s.members.IsDense() || !below.members.IsDense() {
			s.scale(i, s.sumOfList(lists, v, below))
			i++
		} else {
			slab := slabs.Slab(v)
			count := min(n-i-1, slab.Last-v) + 1
			s.multiplySlab(lists, slab.Between(v, v+count), i, i+count, below)
			i += count
		}
	}
}

func (s *scanner) multiplyOptional(optional *Counts) {
	for i := range uint32(len(s.counts)) {
		s.scale(i, max(1, optional.Of(s.members.At(s.from+i))))
	}
}

func (s *scanner) sumOfList(lists match.Lists, v uint32, below *Counts) (sum uint64) {
	if lazy, ok := lists.(match.LazyLists); ok && below == anyNode {
		if sum, ok = lazy.Degree(v); ok {
			s.meter.Stop(1)
			return sum
		}
	}
	ids, weights := lists.Weighted(v)
	for i, id := range ids {
		n := below.Of(id)
		if weights != nil {
			n *= uint64(weights[i])
			s.all |= n
		}
		sum += n
	}
	s.meter.Stop(1 + len(ids))
	return sum
}

// multiplySlab deals with the counts [from, to), whose lists are all in slab.
func (s *scanner) multiplySlab(lists match.Lists, slab match.Slab, from, to uint32, below *Counts) {
	if len(slab.Ends) < 2 {
		clear(s.counts[from:to])
		return
	}
	start, ends, origin := slab.Ends[0]&^match.LongList, slab.Ends[1:], s.members.At(s.from)
	ids := slab.IDs[start : ends[len(ends)-1]&^match.LongList]
	sums := s.accumulate(ids, below)
	reads := len(ids)
	if below == anyNode {
		reads = min(reads, len(ends))
	}
	lists.(match.Slabs).CountReads(reads)
	s.meter.Stop(len(ids) + len(ends))
	var before uint64
	for k, end := range ends {
		i := slab.First + uint32(k) - origin
		if slab.Owners != nil {
			i = slab.Owners[k] - origin
		}
		for ; from < i; from++ {
			s.counts[from] = 0
		}
		after := sums[end&^match.LongList-start]
		if end < match.LongList {
			s.scale(i, after-before)
		} else if s.counts[i] != 0 {
			s.scale(i, s.sumOfList(lists, origin+i, below))
		}
		before, from = after, i+1
	}
	clear(s.counts[from:to])
}

// accumulate returns, for each length, the sum of the counts of so many of ids.
func (s *scanner) accumulate(ids []uint32, below *Counts) []uint64 {
	if len(s.sums) <= len(ids) {
		s.sums, s.prefix = make([]uint64, 1<<bits.Len(uint(len(ids)))), make([]uint16, 2*len(ids))
	}
	sums := s.sums[1:][:len(ids)]
	if below == anyNode {
		for i := range sums {
			sums[i] = uint64(i + 1)
		}
		return s.sums
	}
	if below.counts == nil {
		below.members.PrefixCounts(s.prefix, ids)
		for i := range sums {
			sums[i] = uint64(s.prefix[i])
		}
		return s.sums
	}
	below.members.PrefixSums(sums, ids, below.counts)
	return s.sums
}
