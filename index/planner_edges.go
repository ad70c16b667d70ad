package index

import (
	"slices"

	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// verification is the step that finds the pairs of an edge: among the rows of a way,
// or with none by probing every pair of candidates.
type verification struct {
	edge  int
	way   *way
	place int
	reads uint64 // at most, beyond the rows of a way that an earlier step has read
}

func (s *search) planEdges(supplied []bool) {
	var read []*way
	for _, f := range s.fetches {
		if f.way != nil {
			read = append(read, f.way)
		}
	}
	unread := make([][]*way, len(s.sites))
	for u := range unread {
		unread[u] = s.waysTo(u, ^schema.NodeSet(0))
	}
	for e := range s.pattern.Edges {
		if supplied != nil && supplied[e] {
			continue
		}
		edge := &s.pattern.Edges[e]
		pairs, expectedPairs := saturate.Mul(s.sizes[edge.Left], s.sizes[edge.Right]), s.expected[edge.Left]*s.expected[edge.Right]
		if edge.Left == edge.Right && !s.pattern.Mode.Simulates() {
			pairs, expectedPairs = s.sizes[edge.Left], s.expected[edge.Left]
		}
		best := verification{edge: e, reads: pairs}
		s.improve(&best, read, pairs, true)
		s.improve(&best, unread[edge.Left], pairs, false)
		s.improve(&best, unread[edge.Right], pairs, false)
		s.verifications, s.Bound.Edges = append(s.verifications, best), saturate.Add(s.Bound.Edges, best.reads)
		if best.way != nil && !slices.Contains(read, best.way) {
			read, s.Cost = append(read, best.way), s.Cost+s.costOf(best.way)
			s.Bound.Measured = s.Bound.Measured || !best.way.table.declared
		}
		if best.way == nil {
			s.Cost += rowCost * expectedPairs
		} else if !best.way.exact(best.place) {
			s.Cost += rowCost * min(expectedPairs, s.expectedTuples(best.way)*best.way.table.mean)
		}
	}
}

// improve tries ways on an edge. A row holds only common neighbours, so it serves only
// if every match has a neighbour in each of its other places.
func (s *search) improve(best *verification, ways []*way, pairs uint64, read bool) {
	for _, w := range ways {
		i := slices.IndexFunc(w.places, func(at place) bool { return at.edge == best.edge })
		if i < 0 || slices.ContainsFunc(w.places, func(at place) bool { return at.edge != best.edge && !at.needed }) {
			continue
		}
		var reads uint64
		if !read {
			reads = w.entries(s.sizes)
		}
		if !w.exact(i) {
			reads = saturate.Add(reads, min(pairs, w.entries(s.sizes)))
		}
		if reads < best.reads || reads == best.reads && best.way == nil && (read || w.table.declared) {
			best.way, best.place, best.reads = w, i, reads
		}
	}
}
