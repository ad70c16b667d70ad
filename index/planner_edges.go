package index

import (
	"slices"

	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// verification is the step that finds the pairs of an edge: among the rows of an access path,
// or with none by probing every pair of candidates.
type verification struct {
	edge  int
	path  *accessPath
	place int
	reads uint64 // at most, beyond the rows of a path that an earlier step has read
}

func (s *planning) planEdges(setting *Setting) {
	var read []*accessPath
	for _, f := range s.fetches {
		if f.path != nil {
			read = append(read, f.path)
		}
	}
	unread := make([][]*accessPath, len(s.nodes))
	for u := range unread {
		unread[u] = s.pathsTo(u, ^schema.NodeSet(0))
	}
	for e := range s.pattern.Edges {
		if setting.Supplied != nil && setting.Supplied[e] {
			continue
		}
		edge := &s.pattern.Edges[e]
		pairs, expectedPairs := saturate.Mul(s.sizes[edge.Left], s.sizes[edge.Right]), s.expected[edge.Left]*s.expected[edge.Right]
		if edge.Left == edge.Right && !s.pattern.Mode.Simulates() {
			pairs, expectedPairs = s.sizes[edge.Left], s.expected[edge.Left]
		}
		best := verification{edge: e, reads: s.probes(edge, pairs, candidateCount{all: s.sizes[edge.Left], repeats: 1}, setting)}
		s.improve(&best, read, pairs, true)
		s.improve(&best, unread[edge.Left], pairs, false)
		s.improve(&best, unread[edge.Right], pairs, false)
		s.verifications = append(s.verifications, best)
		if best.path != nil && !slices.Contains(read, best.path) {
			read, s.Cost = append(read, best.path), s.Cost+s.costOf(best.path)
			s.Bound.Measured = s.Bound.Measured || !best.path.table.declared
		}
		if best.path == nil {
			s.Cost += rowCost * expectedPairs
		} else if !best.path.exact(best.place) {
			s.Cost += rowCost * min(expectedPairs, s.expectedTuples(best.path)*best.path.table.mean)
		}
	}
}

// improve tries access paths on an edge. A row holds only common neighbours, so it serves only
// if every match has a neighbour in each of its other places.
func (s *planning) improve(best *verification, paths []*accessPath, pairs uint64, read bool) {
	for _, w := range paths {
		i := slices.IndexFunc(w.places, func(at incidentEdge) bool { return at.edge == best.edge })
		if i < 0 || slices.ContainsFunc(w.places, func(at incidentEdge) bool { return at.edge != best.edge && !at.needed }) {
			continue
		}
		reads := w.verifying(i, s.entries(w, s.sizes), pairs, read)
		if reads < best.reads || reads == best.reads && best.path == nil && (read || w.table.declared || s.now) {
			best.path, best.place, best.reads = w, i, reads
		}
	}
}
