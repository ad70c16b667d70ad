package source

import (
	"slices"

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

// weighted is a list with the number of edges to each of its nodes.
type weighted struct{ ids, weights []uint32 }

func (w *weighted) clear() { w.ids, w.weights = w.ids[:0], w.weights[:0] }

// trimmed returns the list with no weights if all are 1.
func (w weighted) trimmed() weighted {
	if !slices.ContainsFunc(w.weights, func(weight uint32) bool { return weight != 1 }) {
		w.weights = nil
	}
	return w
}

// stored returns the lists of a link, whose source is stored.
func (l *lists) stored(link int) *store.Lists { return l.adjacency(link, l.fromLeft).(*store.Lists) }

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

var _ match.UnitedLists = (*lists)(nil)

// AppendParts implements [match.UnitedLists].
func (l *lists) AppendParts(parts [][]uint32, v uint32) [][]uint32 {
	if l.test != nil && !l.from.Tested {
		return append(parts, l.List(v))
	}
	for link := range l.links {
		parts = append(parts, l.read(l.adjacency(link, l.fromLeft), v))
	}
	return parts
}

func (l *lists) Weighted(v uint32) (ids, weights []uint32) {
	if l.directWeighted == nil && !l.openDirect() {
		list := l.cachedList(v)
		return list.ids, list.weights
	}
	return l.read(l.directWeighted, v), nil
}

// openDirect sets directWeighted, and reports true, if there is one link and each of its pairs is one matching edge.
func (l *lists) openDirect() bool {
	if len(l.links) == 1 && l.simple() {
		l.directWeighted = l.adjacency(0, l.fromLeft)
	}
	return l.directWeighted != nil
}

func (l *lists) cachedList(v uint32) weighted {
	list, ok := l.cache.get(v)
	if ok {
		*l.from.Reads += int64(len(list.ids))
		return list
	}
	return l.cache.put(v, l.weighLinks(v))
}

// weighLinks returns the union of the links' lists with its weights, valid until the next call.
func (l *lists) weighLinks(v uint32) (list weighted) {
	repeats, reads := true, *l.from.Reads
	if l.simple() {
		list.ids, repeats = l.unite(v)
	}
	if repeats {
		*l.from.Reads = reads // the merge goes over the same entries, which count once
		list = l.merge(v, !l.simple())
	}
	return list
}

var _ match.GraphLists = (*lists)(nil)

// Types implements [match.GraphLists].
func (l *lists) Types() (types []uint32, whole bool) {
	for i := 0; i < len(l.links) && l.from.Stored && l.from.whole; i++ {
		types = append(types, l.links[i].Type)
	}
	return slices.Compact(types), l.test == nil
}

// Once implements [match.GraphLists].
func (l *lists) Once(v uint32) (ids, weights []uint32) {
	if l.directWeighted != nil || l.openDirect() {
		return l.read(l.directWeighted, v), nil
	}
	list := l.weighLinks(v).trimmed()
	return list.ids, list.weights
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
	l.buf.clear()
	for link := range l.links {
		l.mergeLink(v, link, l.read(l.adjacency(link, l.fromLeft), v), weigh)
	}
	return l.buf
}

// mergeLink merges some of one link's list into l.buf.
func (l *lists) mergeLink(v uint32, link int, ids []uint32, weigh bool) {
	if len(ids) == 0 {
		return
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
