package join

import (
	"math"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/sumproduct"
)

// The choice among the methods of counting a component that depends on no node.

func (j *Join) countIndependent(i int) uint64 {
	s, cost := j.independent[i], j.plan.counted[i].cost
	switch {
	case j.demand.Existence:
		return j.count(s)
	case s.uniform && len(s.absent) == 0:
		if sized, ok := s.domain.(match.Sized); ok {
			return uint64(sized.Count())
		}
		return uint64(s.domain.All().Len())
	case cost < match.LargeCost:
		// A small count must not pay for the choice.
		j.unchosen = j.plan.counted[i]
		total, ok := j.countWithin(i, match.LargeCost)
		if j.unchosen = nil; ok {
			return total
		}
	case len(j.Filters) == 0:
		if tree := s.asTree(); tree != nil && tree.Cost() < cost {
			if total, ok := tree.Total(j.Problem); ok {
				return j.add(0, total)
			}
		}
	}
	return j.race(i, cost)
}

// race gives the join and package sumproduct turns that grow, until one finishes. Around hubs the join's
// estimate can be too low by any factor, and what the other costs shows only as it goes.
func (j *Join) race(i int, cost float64) uint64 {
	const growth = 4
	rival := sumproduct.New(j.Problem, j.plan.counted[i].nodes())
	if rival != nil {
		least := rival.LeastCost()
		for turn, joinsFirst := growth*max(cost, least), cost < least; !rival.Hopeless() && j.Meter.Err() == nil; turn, joinsFirst = growth*turn, true {
			if joinsFirst {
				if total, ok := j.countWithin(i, turn/growth); ok {
					return total
				}
			}
			if total, ok := rival.Count(turn); ok && total > math.MaxInt64 {
				return j.overflow()
			} else if ok {
				return total
			}
		}
	}
	total, _ := j.countWithin(i, endless)
	return total
}

// endless is more work than is ever done.
const endless = 1 << 62

// countWithin counts by joining. It reports false if that takes more than so much work.
func (j *Join) countWithin(i int, work float64) (total uint64, ok bool) {
	j.patience = int64(min(work, endless))
	if cost := j.plan.counted[i].cost; cost < match.LargeCost || len(j.Filters) > 0 {
		total = j.count(j.independent[i])
	} else {
		total = j.countInBatches(i, cost)
	}
	if ok, j.patience = j.patience >= 0, endless; !ok {
		j.forget() // what it has noted since it gave up is wrong
	}
	return total, ok
}

// step and stop are those of the meter, and also report that the join has run out of patience.
func (j *Join) step(n int) bool {
	j.patience -= int64(n)
	return j.Meter.Step(n) || j.patience < 0 && j.givesUp()
}

func (j *Join) stop(work int) bool {
	j.patience -= int64(work)
	return j.Meter.Stop(work) || j.patience < 0 && j.givesUp()
}

// givesUp is asked when the patience has run out. A count that no other method suits goes on, as it would only start again.
func (j *Join) givesUp() bool {
	if j.unchosen != nil && sumproduct.New(j.Problem, j.unchosen.nodes()) == nil {
		j.patience = endless
	}
	j.unchosen = nil
	return j.patience < 0
}
