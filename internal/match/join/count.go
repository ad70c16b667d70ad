package join

import (
	"errors"
	"math"
	"math/bits"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// Counting depth first, with a memo and failing sets.

func (j *Join) countAll(components []*step, weight uint64) uint64 {
	for i := 0; i < len(components) && weight > 0; i++ {
		if s := components[i]; s.memoized {
			weight = j.multiply(weight, j.countMemoized(s))
		} else {
			weight = j.multiply(weight, j.count(s))
		}
	}
	return weight
}

// countMemoized is count for a step that is memoized.
func (j *Join) countMemoized(s *step) uint64 {
	var key uint32
	var boundary schema.NodeSet
	if s.boundary >= 0 {
		key, boundary = j.Nodes[s.boundary], boundary.With(s.boundary)
	}
	count, known := s.memo.Get(key)
	if !known {
		count = j.count(s)
		s.memo.Put(key, count)
	}
	j.failing = boundary
	return count
}

// count returns the number of ways to bind s and the components under it. If one candidate fails
// for a reason that lies in earlier nodes alone, so do all, and they are not tried.
func (j *Join) count(s *step) (total uint64) {
	if j.endsInAnyNode(s) {
		if count, ok := j.countByDegree(s); ok {
			return count
		}
	}
	failing := s.sources
	for j.open(s); len(s.candidates) > 0 || j.refill(s); {
		candidates := s.candidates
		s.candidates = nil
		if count, ok := j.countUniform(s, candidates); ok {
			if total = j.add(total, count); count == 0 {
				failing |= j.failingSet(s, candidates)
			}
			candidates = nil
		}
		for i, v := range candidates {
			if i%match.PrefetchNodes == 0 && s.prefetches != nil {
				j.prefetchFor(s, candidates[i:])
			}
			weight := j.weigh(s, v)
			if weight == 0 && !j.failing.Has(s.node) {
				j.step(1)
				return 0
			}
			if total, failing = j.add(total, weight), failing|j.failing; j.step(1) || j.demand.Existence && total > 0 {
				return total
			}
		}
		if j.stop(1) || j.demand.Existence && total > 0 {
			break
		}
	}
	j.failing = failing &^ schema.NodeSet(0).With(s.node)
	return total
}

// failingSet returns the failing set if no candidate of a uniform step passes.
func (j *Join) failingSet(s *step, candidates []uint32) schema.NodeSet {
	failing := s.tested
	for _, u := range s.distinct {
		if match.Contains(candidates, j.Nodes[u]) {
			failing = failing.With(u)
		}
	}
	return failing
}

// countUniform weighs the few candidates that equal a bound node, and one of the others for all of them.
// It reports false if those may weigh differently.
func (j *Join) countUniform(s *step, candidates []uint32) (total uint64, ok bool) {
	if !s.uniform || s.weighted {
		return 0, false
	}
	if len(s.edgeGroups) == 0 {
		return countDistinctFrom(candidates, j.Nodes, s.distinct), true
	}
	others := uint64(len(candidates))
	for i, u := range s.compared {
		if v := j.Nodes[u]; !isAmong(v, j.Nodes, s.compared[:i]) && match.Contains(candidates, v) {
			total, others = j.add(total, j.weigh(s, v)), others-1
		}
	}
	if others == 0 {
		return total, true
	}
	sample := candidates[slices.IndexFunc(candidates, func(v uint32) bool { return !isAmong(v, j.Nodes, s.compared) })]
	j.collided = false
	return j.add(total, j.multiply(j.weigh(s, sample), others)), !j.collided
}

// countDistinctFrom returns how many of sorted ids differ from some nodes of a row.
func countDistinctFrom(ids, row []uint32, nodes []int) uint64 {
	n := uint64(len(ids))
	for i, u := range nodes {
		if match.Contains(ids, row[u]) && !isAmong(row[u], row, nodes[:i]) {
			n--
		}
	}
	return n
}

// isAmong reports whether one of some nodes of a row is v.
func isAmong(v uint32, row []uint32, nodes []int) bool {
	for _, u := range nodes {
		if row[u] == v {
			return true
		}
	}
	return false
}

var errTooManyRows = errors.New("the pattern has more than 2^63 matches, a number too large for an integer")

func (j *Join) multiply(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	if high != 0 || low > math.MaxInt64 {
		return j.overflow()
	}
	return low
}

func (j *Join) add(a, b uint64) uint64 {
	if a+b > math.MaxInt64 {
		return j.overflow()
	}
	return a + b
}

func (j *Join) overflow() uint64 {
	if !j.demand.Existence {
		j.Meter.Fail(errTooManyRows)
	}
	return 1
}
