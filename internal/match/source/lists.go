package source

import (
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/store"
)

// lists is one direction of an edge as [match.Lists]: the union of its links, less the
// pairs with no edge that meets its conditions.
type lists struct {
	*edgeLinks
	fromLeft bool

	// direct is set once it is known that the one link's lists need no work.
	direct, directWeighted Adjacency

	buf, spare weighted
	cache      *listCache
}

type weighted struct{ ids, weights []uint32 }

func (l *lists) reset() {
	l.direct, l.directWeighted = nil, nil
	l.cache.reset()
}

func (l *lists) read(a Adjacency, v uint32) []uint32 {
	ids := a.List(v)
	*l.from.Reads += int64(len(ids))
	return ids
}

func (l *lists) List(v uint32) []uint32 {
	if l.direct == nil {
		needsTest := l.test != nil && !l.from.Tested
		if needsTest {
			return l.merge(v, true).ids
		}
		if len(l.links) != 1 {
			ids, _ := l.unite(v)
			return ids
		}
		l.direct = l.adjacency(0, l.fromLeft)
	}
	return l.read(l.direct, v)
}

// slabLists is lists that are stored just as they are wanted.
type slabLists struct{ *lists }

// The kernels find these by a type assertion, which would fail silently.
var (
	_ match.Slabs      = slabLists{}
	_ match.Prefetcher = slabLists{}
)

func (l slabLists) stored() *store.Lists { return l.adjacency(0, l.fromLeft).(*store.Lists) }

func (l slabLists) Slab(v uint32) match.Slab { return l.stored().Slab(v) }

func (l slabLists) Gather(lists [][]uint32, owners []uint32) { l.stored().Gather(lists, owners) }

func (l slabLists) Prefetch(ids []uint32) { l.stored().Prefetch(ids) }

func (l slabLists) Peek(dst []uint32, v uint32) []uint32 { return l.stored().Peek(dst, v) }

func (l slabLists) Unweighted() bool { return l.simple() }

func (l slabLists) CountReads(entries int) { *l.from.Reads += int64(entries) }

func (l *lists) Weighted(v uint32) (ids, weights []uint32) {
	if l.directWeighted == nil {
		if len(l.links) != 1 || !l.simple() {
			list := l.cachedList(v)
			return list.ids, list.weights
		}
		l.directWeighted = l.adjacency(0, l.fromLeft)
	}
	return l.read(l.directWeighted, v), nil
}

func (l *lists) cachedList(v uint32) weighted {
	list, ok := l.cache.get(v)
	if ok {
		*l.from.Reads += int64(len(list.ids))
		return list
	}
	repeats := true
	if l.simple() {
		list.ids, repeats = l.unite(v)
	}
	if repeats {
		list = l.merge(v, !l.simple())
	}
	return l.cache.put(v, list)
}

// unite returns the union of the links' lists, valid until the next call, and whether any node is in several.
func (l *lists) unite(v uint32) (ids []uint32, repeats bool) {
	for link := range l.links {
		switch more := l.read(l.adjacency(link, l.fromLeft), v); {
		case len(ids) == 0:
			ids = more
		case len(more) > 0:
			total := len(ids) + len(more)
			l.buf.ids, l.spare.ids = l.spare.ids, l.buf.ids
			ids = match.Unite(&l.buf.ids, ids, more)
			repeats = repeats || len(ids) < total
		}
	}
	return ids, repeats
}

// merge returns the union of the links' lists, valid until the next call. Unless it
// weighs each pair, it takes each for one edge.
func (l *lists) merge(v uint32, weigh bool) weighted {
	l.buf.ids, l.buf.weights = l.buf.ids[:0], l.buf.weights[:0]
	for link := range l.links {
		ids := l.read(l.adjacency(link, l.fromLeft), v)
		if len(ids) == 0 {
			continue
		}
		old, merged := l.buf, weighted{l.spare.ids[:0], l.spare.weights[:0]}
		i := 0
		for _, w := range ids {
			weight := uint32(1)
			if weigh || w == v {
				left, right := ends(v, w, l.fromLeft)
				weight = l.weigh(link, left, right)
			}
			for ; i < len(old.ids) && old.ids[i] < w; i++ {
				merged.ids, merged.weights = append(merged.ids, old.ids[i]), append(merged.weights, old.weights[i])
			}
			if i < len(old.ids) && old.ids[i] == w {
				weight, i = weight+old.weights[i], i+1
			}
			if weight > 0 {
				merged.ids, merged.weights = append(merged.ids, w), append(merged.weights, weight)
			}
		}
		l.buf, l.spare = weighted{append(merged.ids, old.ids[i:]...), append(merged.weights, old.weights[i:]...)}, old
	}
	return l.buf
}

func (l *lists) Len(v uint32) (n int) {
	if l.directWeighted != nil {
		return l.directWeighted.Len(v)
	}
	if list, ok := l.cache.get(v); ok {
		return len(list.ids)
	}
	for link := range l.links {
		n += l.adjacency(link, l.fromLeft).Len(v)
	}
	return n
}

// Weight is one probe, however many links there are.
func (l *lists) Weight(v, w uint32) (weight uint32) {
	*l.from.Reads++
	if list, ok := l.cache.get(v); ok && list.weights == nil {
		if match.Contains(list.ids, w) {
			return 1
		}
		return 0
	}
	for link := range l.links {
		if l.adjacency(link, l.fromLeft).Has(v, w) {
			left, right := ends(v, w, l.fromLeft)
			weight += l.weigh(link, left, right)
		}
	}
	return weight
}
