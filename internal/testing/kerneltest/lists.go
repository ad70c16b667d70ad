package kerneltest

import (
	"maps"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
)

// Pairs is the number of edges from one node to another.
type Pairs map[[2]uint32]uint32

// Form is what the lists of an edge offer beyond [match.Lists].
type Form int

// Each form offers all that those before it do.
const (
	Whole Form = iota
	Lazy
	InSlabs
)

// adjacency is pairs as seen from one end.
type adjacency struct {
	ids, weights map[uint32][]uint32
	parallel     bool
}

func newAdjacency(pairs Pairs, end int) *adjacency {
	a := &adjacency{ids: map[uint32][]uint32{}, weights: map[uint32][]uint32{}}
	for _, pair := range slices.SortedFunc(maps.Keys(pairs), func(x, y [2]uint32) int { return slices.Compare(x[:], y[:]) }) {
		v := pair[end]
		a.ids[v], a.weights[v] = append(a.ids[v], pair[1-end]), append(a.weights[v], pairs[pair])
		a.parallel = a.parallel || pairs[pair] > 1
	}
	if !a.parallel {
		a.weights = nil
	}
	return a
}

func (a *adjacency) as(form Form, reads *int64) match.Lists {
	whole := lists{a, reads}
	return []match.Lists{whole, lazyLists{whole}, slabLists{lazyLists{whole}}}[form]
}

type lists struct {
	*adjacency
	reads *int64
}

func (l lists) List(v uint32) []uint32 {
	*l.reads += int64(len(l.ids[v]))
	return l.ids[v]
}

func (l lists) Weighted(v uint32) (ids, weights []uint32) { return l.List(v), l.weights[v] }

func (l lists) Len(v uint32) int { return len(l.ids[v]) }

func (l lists) Weight(v, w uint32) uint32 {
	*l.reads++
	switch i, found := slices.BinarySearch(l.ids[v], w); {
	case !found:
		return 0
	case l.parallel:
		return l.weights[v][i]
	}
	return 1
}

type lazyLists struct{ lists }

var _ match.LazyLists = lazyLists{}

func (l lazyLists) Degree(v uint32) (edges uint64, ok bool) {
	if l.parallel {
		return 0, false
	}
	*l.reads++
	return uint64(l.Len(v)), true
}

func (l lazyLists) NewCursor() match.Cursor { return l }

func (l lazyLists) Read(v, from uint32, limit int) (ids, weights []uint32, next uint32) {
	if ids, next = match.Chunk(l.ids[v], from, limit); l.parallel {
		weights = l.weights[v][match.LowerBound(l.ids[v], from):][:len(ids)]
	}
	*l.reads += int64(len(ids))
	return ids, weights, next
}

type slabLists struct{ lazyLists }

var _ match.Slabs = slabLists{}

// Slab is dense and sparse by turns, and leaves out the longer lists.
func (l slabLists) Slab(v uint32) match.Slab {
	const nodes, long = 23, 12
	first, sparse := v/nodes*nodes, v/nodes%2 == 1
	slab := match.Slab{First: first, Last: first + nodes - 1, Ends: []uint16{0}}
	if sparse {
		slab.Owners = []uint32{}
	}
	for u := first; u <= slab.Last; u++ {
		list, flag := l.ids[u], uint16(0)
		if sparse && len(list) == 0 {
			continue
		}
		if sparse {
			slab.Owners = append(slab.Owners, u)
		}
		if len(list) > long {
			list, flag = nil, match.LongList
		}
		slab.IDs = append(slab.IDs, list...)
		slab.Ends = append(slab.Ends, uint16(len(slab.IDs))|flag)
	}
	return slab
}

func (l slabLists) Gather(lists [][]uint32, owners []uint32) {
	for i, v := range owners {
		lists[i] = l.ids[v]
	}
}

func (l slabLists) CountReads(entries int) { *l.reads += int64(entries) }

func (l lazyLists) Unweighted() bool { return !l.parallel }
