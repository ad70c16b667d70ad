package match

// Prefetcher is implemented by [Lists] that may be far from the processor. Neither method counts a read.
type Prefetcher interface {
	// Prefetch says that the lists of some nodes are about to be read.
	Prefetch(ids []uint32)
	// Peek appends the first few of the list of v.
	Peek(dst []uint32, v uint32) []uint32
}

// PrefetchNodes is for how many nodes lists are prefetched at a time.
const PrefetchNodes = 32

// CacheRatio is above 1 if the lists of the arc are too many to stay in a processor's own cache.
func (a *Arc) CacheRatio() float64 { return 2 * a.FanOut * a.Owners / LargeCost }

// IsLarge reports whether the lists of the arc are worth prefetching.
func (a *Arc) IsLarge() bool { return a.CacheRatio() > 1 }

// prefetcher returns nil unless the lists of Out are worth prefetching.
func (a *Arc) prefetcher() Prefetcher {
	if p, ok := a.Out.(Prefetcher); ok && a.IsLarge() {
		return p
	}
	return nil
}

// Scattered reports whether ids, of which there are some, are worth prefetching for. It judges by the first and the last.
func Scattered(ids []uint32) bool {
	const minGap = 16 // nodes that are closer share lines of memory
	return ids[len(ids)-1]-ids[0] > uint32(minGap*len(ids))
}

// PrefetchAt is called before the list of each of ids is read, and prefetches where a group begins.
func (a *Arc) PrefetchAt(ids []uint32, i int) {
	if i%PrefetchNodes == 0 {
		a.PrefetchGroup(ids[i:])
	}
}

// PrefetchGroup prefetches the lists of the first few of ids, if that is worth it.
func (a *Arc) PrefetchGroup(ids []uint32) {
	if far, group := a.prefetcher(), ids[:min(len(ids), PrefetchNodes)]; far != nil && Scattered(group) {
		far.Prefetch(group)
	}
}

// EachList visits the lists of some nodes, in order, until visit returns false.
func (a *Arc) EachList(ids []uint32, visit func(v uint32, list []uint32) bool) {
	for i, v := range ids {
		if a.PrefetchAt(ids, i); !visit(v, a.Out.List(v)) {
			return
		}
	}
}
