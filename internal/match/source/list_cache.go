package source

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
)

// listCache holds lists that took work to merge, up to a limit, as joins come back to the same nodes.
// In a chunk, a list is its length, its number of weights, its ids and its weights.
type listCache struct {
	spaces  []uint64    // if it is shared, the types and directions that it merges
	offsets match.IDMap // by owner, a chunk in the high half and an offset in the low
	chunks  [][]uint32
	words   int
}

const maxCachedWords = 16 << 20

func (k *listCache) reset() {
	k.chunks, k.words = nil, 0
	k.offsets.Clear()
}

func (k *listCache) get(v uint32) (list weighted, ok bool) {
	offset, ok := k.offsets.Get(v)
	if !ok {
		return list, false
	}
	entry := k.chunks[offset>>32][uint32(offset):]
	n, weights, rest := entry[0], entry[1], entry[2:]
	if list.ids = rest[:n:n]; weights > 0 {
		list.weights = rest[n:][:n:n]
	}
	return list, true
}

// put keeps a copy of a list, and returns it. The copy stays valid when it is evicted.
func (k *listCache) put(v uint32, list weighted) weighted {
	if k.words > maxCachedWords {
		k.reset()
	}
	list = list.trimmed()
	const leastChunk, usualChunk = 128, 1 << 16
	last, size := len(k.chunks)-1, 2+len(list.ids)+len(list.weights)
	if last < 0 || len(k.chunks[last])+size > cap(k.chunks[last]) {
		k.chunks, last = append(k.chunks, make([]uint32, 0, max(size, min(k.words, usualChunk), leastChunk))), last+1
	}
	chunk := k.chunks[last]
	k.offsets.Put(v, uint64(last)<<32|uint64(len(chunk)))
	chunk = append(chunk, uint32(len(list.ids)), uint32(len(list.weights)))
	k.chunks[last], k.words = append(append(chunk, list.ids...), list.weights...), k.words+size
	list, _ = k.get(v)
	return list
}

// cacheFor returns the place for the graph's lists along some links. All edges that read the same ones share it.
func (s *shared) cacheFor(links []Link, fromLeft bool) *listCache {
	spaces := make([]uint64, len(links))
	for i, link := range links {
		spaces[i] = uint64(link.Type)<<32 | uint64(link.Direction(fromLeft))
	}
	slices.Sort(spaces)
	i := slices.IndexFunc(s.caches, func(k *listCache) bool { return slices.Equal(k.spaces, spaces) })
	if i < 0 {
		i, s.caches = len(s.caches), append(s.caches, &listCache{spaces: spaces})
	}
	return s.caches[i]
}
