package inram

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
)

// adjacency holds the lists of consecutive nodes end to end.
type adjacency struct {
	first       uint32
	starts, ids []uint32
	slabs       []match.Slab // the same, as the kernel scans them best
}

// newAdjacency lists the pairs by their end 0 or 1.
func newAdjacency(owners Range, pairs [][2]uint32, end int) *adjacency {
	a := &adjacency{first: owners.First, starts: make([]uint32, owners.Count+1), ids: make([]uint32, len(pairs))}
	for _, pair := range pairs {
		a.starts[pair[end]-a.first+1]++
	}
	for i := range owners.Count {
		a.starts[i+1] += a.starts[i]
	}
	next := slices.Clone(a.starts)
	for _, pair := range pairs {
		a.ids[next[pair[end]-a.first]] = pair[1-end]
		next[pair[end]-a.first]++
	}
	for i := range owners.Count {
		slices.Sort(a.List(a.first + i))
	}
	for from := uint32(0); from < owners.Count; from += slabNodes {
		a.slabs = append(a.slabs, a.newSlab(a.first+from, a.first+min(owners.Count, from+slabNodes)-1))
	}
	return a
}

var _ match.Slabs = (*adjacency)(nil)

const slabNodes, longList = 512, 480

func (a *adjacency) newSlab(first, last uint32) match.Slab {
	slab := match.Slab{First: first, Last: last, Ends: []uint16{0}}
	for v := first; v <= last; v++ {
		mark := uint16(match.LongList)
		if list := a.List(v); len(list) <= longList && len(slab.IDs)+len(list) < match.LongList {
			slab.IDs, mark = append(slab.IDs, list...), 0
		}
		slab.Ends = append(slab.Ends, uint16(len(slab.IDs))|mark)
	}
	return slab
}

func (a *adjacency) Slab(v uint32) match.Slab { return a.slabs[(v-a.first)/slabNodes] }

func (a *adjacency) Gather(lists [][]uint32, owners []uint32) {
	for i, v := range owners {
		lists[i] = a.List(v)
	}
}

func (a *adjacency) CountReads(int) {}

func (a *adjacency) Unweighted() bool { return true }

func (a *adjacency) List(v uint32) []uint32 { return a.ids[a.starts[v-a.first]:a.starts[v-a.first+1]] }

func (a *adjacency) Weighted(v uint32) (ids, weights []uint32) { return a.List(v), nil }

func (a *adjacency) Len(v uint32) int { return len(a.List(v)) }

func (a *adjacency) Weight(v, w uint32) uint32 {
	if match.Contains(a.List(v), w) {
		return 1
	}
	return 0
}
