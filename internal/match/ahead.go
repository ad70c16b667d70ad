package match

// Prefetcher is offered by [Lists] that may be far from the processor. Neither method counts a read.
type Prefetcher interface {
	// Prefetch says that the lists of some nodes are about to be read.
	Prefetch(ids []uint32)
	// Peek appends the first few of the list of v.
	Peek(dst []uint32, v uint32) []uint32
}

const (
	// aheadNodes is how many candidates are prepared for at a time.
	aheadNodes = 32
	aheadDepth = 3
)

// distance is above 1 if the lists of the arc are too many to stay in a processor's own cache.
func (a *arc) distance() float64 { return 2 * a.fanOut * a.owners / LargeWork }

// prefetcher returns nil unless the lists of out are worth prefetching.
func (a *arc) prefetcher() Prefetcher {
	if p, ok := a.out.(Prefetcher); ok && a.distance() > 1 {
		return p
	}
	return nil
}

// lookAhead is the lists that will be read from a node, and from the nodes in those.
type lookAhead struct {
	lists   Prefetcher
	further []lookAhead
	room    []uint32
}

// planLookAhead looks at most depth edges on from the node of s, which is one of all.
func planLookAhead(s *step, all []*step, depth int) (ahead []lookAhead) {
	for _, later := range all {
		for i := 0; depth > 0 && i < len(later.anchors); i++ {
			a := &later.anchors[i]
			lists, ok := a.out.(Prefetcher)
			if !ok || a.from != s.node {
				continue
			}
			var further []lookAhead
			if len(later.anchors) == 1 && a.fanOut < aheadNodes/4 {
				further = planLookAhead(later, all, depth-1)
			}
			// A scan reads its own lists in order, which needs no help.
			if further != nil || a.prefetcher() != nil && len(s.anchors) > 0 {
				ahead = append(ahead, lookAhead{lists: lists, further: further})
			}
		}
	}
	return ahead
}

// prepare prefetches for the first of some candidates of s, and returns for how many.
func (j *Join) prepare(s *step, candidates []uint32) int {
	candidates = candidates[:min(len(candidates), aheadNodes)]
	if len(candidates) > 2 {
		prefetch(s.ahead, candidates)
		if j.PrefetchRecords != nil && j.want.Nodes.Has(s.node) && len(s.anchors) > 0 {
			j.PrefetchRecords(candidates)
		}
	}
	return len(candidates)
}

func prefetch(ahead []lookAhead, ids []uint32) {
	for i := range ahead {
		a := &ahead[i]
		if a.lists.Prefetch(ids); a.further == nil {
			continue
		}
		a.room = a.room[:0]
		for _, v := range ids {
			a.room = a.lists.Peek(a.room, v)
		}
		prefetch(a.further, a.room)
	}
}

// Scattered reports whether ids, of which there are some, are worth prefetching for. It judges by the first and the last.
func Scattered(ids []uint32) bool {
	const apart = 16 // nodes that are closer share lines of memory
	return ids[len(ids)-1]-ids[0] > uint32(apart*len(ids))
}

// prefetchAt is called before the list of each of ids is read, and prefetches where a group begins.
func (a *arc) prefetchAt(ids []uint32, i int) {
	if i%aheadNodes == 0 {
		a.prefetchGroup(ids[i:])
	}
}

func (a *arc) prefetchGroup(ids []uint32) {
	if far, group := a.prefetcher(), ids[:min(len(ids), aheadNodes)]; far != nil && Scattered(group) {
		far.Prefetch(group)
	}
}

// eachList visits the lists of some nodes, in order, until visit returns false.
func (a *arc) eachList(ids []uint32, visit func(v uint32, list []uint32) bool) {
	for i, v := range ids {
		if a.prefetchAt(ids, i); !visit(v, a.out.List(v)) {
			return
		}
	}
}
