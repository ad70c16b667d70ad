package match

import (
	"errors"
	"math"
	"math/bits"
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// countLead counts a part that depends on no node, in the way that suits its size.
func (j *Join) countLead(i int) uint64 {
	s, cost := j.lead[i], j.plan.counted[i].cost
	switch {
	case j.want.Existence:
		return j.count(s)
	case s.plain && len(s.absent) == 0:
		return uint64(s.domain.All().Len())
	case cost < LargeWork || len(j.Filters) > 0:
		return j.count(s)
	}
	if sweeping, ok := j.sweepCost(s); ok && sweeping < cost {
		if total, ok := j.sweep(s); ok {
			return total
		}
	}
	return j.countInBulk(i, cost)
}

func (j *Join) countAll(parts []*step, weight uint64) uint64 {
	for i := 0; i < len(parts) && weight > 0; i++ {
		if s := parts[i]; s.remembers {
			weight = j.multiply(weight, j.recall(s))
		} else {
			weight = j.multiply(weight, j.count(s))
		}
	}
	return weight
}

// recall is count for a step that remembers.
func (j *Join) recall(s *step) uint64 {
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
	j.blamed = boundary
	return count
}

// count returns the number of ways to bind s and the parts under it. If one candidate fails
// for a reason that lies in earlier nodes alone, so do all, and they are not tried.
func (j *Join) count(s *step) (total uint64) {
	blamed := s.sources
	for j.open(s); len(s.candidates) > 0 || j.refill(s); {
		candidates := s.candidates
		s.candidates = nil
		if count, ok := j.countAlike(s, candidates); ok {
			if total = j.add(total, count); count == 0 {
				blamed |= j.clashes(s, candidates)
			}
			candidates = nil
		}
		for i, v := range candidates {
			if i%aheadNodes == 0 && s.ahead != nil {
				j.prepare(s, candidates[i:])
			}
			weight := j.weigh(s, v)
			if weight == 0 && !j.blamed.Has(s.node) {
				return 0
			}
			if total, blamed = j.add(total, weight), blamed|j.blamed; j.Meter.Stop(1) || j.want.Existence && total > 0 {
				return total
			}
		}
		if j.Meter.Stop(1) || j.want.Existence && total > 0 {
			break
		}
	}
	j.blamed = blamed &^ schema.NodeSet(0).With(s.node)
	return total
}

// clashes returns the nodes to blame if no candidate of a plain step passes.
func (j *Join) clashes(s *step, candidates []uint32) schema.NodeSet {
	blamed := s.tested
	for _, u := range s.distinct {
		if Contains(candidates, j.Nodes[u]) {
			blamed = blamed.With(u)
		}
	}
	return blamed
}

// countAlike weighs the few candidates that equal a bound node, and one of the others for all of them.
// It reports false if those may weigh differently.
func (j *Join) countAlike(s *step, candidates []uint32) (total uint64, ok bool) {
	if !s.plain || s.weighted {
		return 0, false
	}
	if len(s.rivalry) == 0 {
		return countApart(candidates, j.Nodes, s.distinct), true
	}
	others := uint64(len(candidates))
	for i, u := range s.special {
		if v := j.Nodes[u]; !isAmong(v, j.Nodes, s.special[:i]) && Contains(candidates, v) {
			total, others = j.add(total, j.weigh(s, v)), others-1
		}
	}
	if others == 0 {
		return total, true
	}
	sample := candidates[slices.IndexFunc(candidates, func(v uint32) bool { return !isAmong(v, j.Nodes, s.special) })]
	j.clashed = false
	return j.add(total, j.multiply(j.weigh(s, sample), others)), !j.clashed
}

// countApart returns how many of sorted ids differ from some nodes of a row.
func countApart(ids, row []uint32, nodes []int) uint64 {
	n := uint64(len(ids))
	for i, u := range nodes {
		if Contains(ids, row[u]) && !isAmong(row[u], row, nodes[:i]) {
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

var errTooManyRows = errors.New("the pattern has more than 2^63 matches, which no integer can count")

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
	if !j.want.Existence {
		j.Meter.Fail(errTooManyRows)
	}
	return 1
}
