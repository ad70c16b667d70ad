package join

import "github.com/gstore-db/gstore/internal/match"

// A last edge with no condition on its far end is counted by the stored length of its list.

// endsInAnyNode reports whether s is a last step along one edge, whose far end needs no test of its own.
func (j *Join) endsInAnyNode(s *step) bool {
	return s.uniform && len(s.backEdges) == 1 && len(s.absent) == 0 && !s.given && s.backEdges[0].lazy != nil && s.backEdges[0].InDomain(j.Problem)
}

// countByDegree counts such a step from the stored length of its list, with a probe for each
// bound node that would weigh differently. It reports false if the length is not stored.
func (j *Join) countByDegree(s *step) (total uint64, ok bool) {
	a := &s.backEdges[0]
	owner := j.Nodes[a.From]
	if j.demand.Existence && a.Out.Len(owner) > firstWitnessChunk && !a.lazy.Unweighted() {
		return 0, false // the first entries are a witness, and cost less than the parallel pairs
	}
	others, ok := a.lazy.Degree(owner)
	if !ok {
		return 0, false
	}
	failing := s.sources
	s.weighted = false
	for i, u := range s.compared {
		v := j.Nodes[u]
		if failing = failing.With(u); others == 0 || isAmong(v, j.Nodes, s.compared[:i]) {
			continue
		}
		if edges := a.Out.Weight(owner, v); edges > 0 {
			j.weights[a.Edge], others = edges, others-uint64(edges)
			total = j.add(total, j.weighStep(s, v)) // 0 unless the edge is in a group, which then counts its weight
		}
	}
	if others > 0 {
		// No bound node is End, so it weighs as one edge to any other node does.
		j.weights[a.Edge] = 1
		total = j.add(total, j.multiply(j.weighStep(s, match.End), others))
	}
	j.failing = failing
	j.stop(1 + len(s.compared))
	return total, true
}
