package join

import "github.com/gstore-db/gstore/internal/match"

// While a step goes through its candidates, the lists that later steps will read from them are prefetched.

// prefetchDepth is how many edges ahead of a step lists are prefetched.
const prefetchDepth = 3

// prefetchPlan is the lists that will be read from a node, and from the nodes in those.
type prefetchPlan struct {
	lists   match.Prefetcher
	further []prefetchPlan
	buf     []uint32
}

// planPrefetch looks at most depth edges on from the node of s, which is one of all.
func planPrefetch(s *step, all []*step, depth int) (prefetches []prefetchPlan) {
	for _, later := range all {
		for i := 0; depth > 0 && i < len(later.backEdges); i++ {
			a := &later.backEdges[i]
			lists, ok := a.Out.(match.Prefetcher)
			if !ok || a.From != s.node {
				continue
			}
			var further []prefetchPlan
			if len(later.backEdges) == 1 && a.FanOut < match.PrefetchNodes/4 {
				further = planPrefetch(later, all, depth-1)
			}
			// A scan reads its own lists in order, which needs no help.
			if further != nil || a.IsLarge() && len(s.backEdges) > 0 {
				prefetches = append(prefetches, prefetchPlan{lists: lists, further: further})
			}
		}
	}
	return prefetches
}

// prefetchFor prefetches for the first of some candidates of s, and returns for how many.
func (j *Join) prefetchFor(s *step, candidates []uint32) int {
	candidates = candidates[:min(len(candidates), match.PrefetchNodes)]
	if len(candidates) > 2 {
		prefetch(s.prefetches, candidates)
		if j.PrefetchRecords != nil && j.demand.Nodes.Has(s.node) && len(s.backEdges) > 0 {
			j.PrefetchRecords(candidates)
		}
	}
	return len(candidates)
}

func prefetch(prefetches []prefetchPlan, ids []uint32) {
	for i := range prefetches {
		a := &prefetches[i]
		if a.lists.Prefetch(ids); a.further == nil {
			continue
		}
		a.buf = a.buf[:0]
		for _, v := range ids {
			a.buf = a.lists.Peek(a.buf, v)
		}
		prefetch(a.further, a.buf)
	}
}
