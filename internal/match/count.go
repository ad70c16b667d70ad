package match

import (
	"errors"
	"math"
	"math/bits"
	"slices"
	"sync"
)

// countLead counts a part that depends on no node, in the way that suits its size.
func (j *Join) countLead(i int) uint64 {
	s, cost := j.lead[i], j.plan.counted[i].cost
	total, known := s.memo.Get(0)
	switch {
	case known:
		return total
	case j.want.Existence:
		total = j.count(s)
	case s.plain && len(s.absent) == 0:
		total = uint64(s.domain.All().Len())
	case cost < LargeWork || len(j.Filters) > 0:
		total = j.count(s)
	default:
		if sweeping, ok := j.sweepCost(s); ok && sweeping < cost {
			total, known = j.sweep(s)
		}
		if !known {
			total = j.countShared(i, cost)
		}
	}
	s.memo.Put(0, total)
	return total
}

// countShared divides the candidates of a leading step among all cores.
func (j *Join) countShared(i int, cost float64) (total uint64) {
	first := j.lead[i].domain.All()
	var adding sync.Mutex
	var sums []uint64
	j.share(first.span, 1, cost, func(p *Problem, parts ranges) {
		own, sum := j, uint64(0)
		if p != j.Problem {
			own = newJoin(p, j.want, j.plan)
		}
		s := own.lead[i]
		for from, to := range parts {
			for from < to && !p.Meter.Stop(1) {
				s.room, from = first.batch(s.room[:0], from, to, batchSize)
				s.candidates, s.resume, s.weighted = s.room, End, false
				own.dropAbsent(s)
				sum = own.add(sum, own.countCandidates(s))
			}
		}
		adding.Lock()
		defer adding.Unlock()
		sums = append(sums, sum)
	})
	for _, sum := range sums {
		total = j.add(total, sum)
	}
	return total
}

func (j *Join) countAll(parts []*step, weight uint64) uint64 {
	for i := 0; i < len(parts) && weight > 0; i++ {
		s := parts[i]
		if !s.remembers {
			weight = j.multiply(weight, j.count(s))
			continue
		}
		var key uint32
		if s.boundary >= 0 {
			key = j.Nodes[s.boundary]
		}
		count, known := s.memo.Get(key)
		if !known {
			count = j.count(s)
			s.memo.Put(key, count)
		}
		weight = j.multiply(weight, count)
	}
	return weight
}

// count returns the number of ways to bind s and the parts under it.
func (j *Join) count(s *step) uint64 {
	j.open(s)
	return j.countCandidates(s)
}

func (j *Join) countCandidates(s *step) (total uint64) {
	for len(s.candidates) > 0 || j.refill(s) {
		candidates := s.candidates
		s.candidates = nil
		if s.plain && !s.weighted {
			if count, ok := j.countAlike(s, candidates); ok {
				total, candidates = j.add(total, count), nil
			}
		}
		for i, v := range candidates {
			if i%aheadNodes == 0 && s.ahead != nil {
				j.prepare(s, candidates[i:])
			}
			if total = j.add(total, j.weigh(s, v)); j.Meter.Stop(1) || j.want.Existence && total > 0 {
				return total
			}
		}
		if j.Meter.Stop(1) || j.want.Existence && total > 0 {
			break
		}
	}
	return total
}

// countAlike weighs the few candidates that equal a bound node, and one of the others for all of them.
func (j *Join) countAlike(s *step, candidates []uint32) (total uint64, ok bool) {
	others := uint64(len(candidates))
	isSpecial := func(v uint32, among []int) bool {
		return slices.ContainsFunc(among, func(u int) bool { return j.Nodes[u] == v })
	}
	for i, u := range s.special {
		if v := j.Nodes[u]; !isSpecial(v, s.special[:i]) && Contains(candidates, v) {
			total, others = j.add(total, j.weigh(s, v)), others-1
		}
	}
	if others == 0 || len(s.rivalry) == 0 {
		return total + others, true
	}
	sample := candidates[slices.IndexFunc(candidates, func(v uint32) bool { return !isSpecial(v, s.special) })]
	j.clashed = false
	return j.add(total, j.multiply(j.weigh(s, sample), others)), !j.clashed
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
