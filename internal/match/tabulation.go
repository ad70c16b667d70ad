package match

import "math"

// tabulation replaces the counting under an enumerated step by one sweep, once that counting has
// cost as much. So a count for each of many rows, as in a grouping or an OPTIONAL MATCH, is a look-up.
type tabulation struct {
	spent, due float64
	tallies    *tallies
}

// partCost is the least that it takes to count one part for one row.
const partCost = 10 * seekCost

// countUnder returns the count of the parts under s, which is bound to v.
func (j *Join) countUnder(s *step, v uint32) uint64 {
	t := &s.tabulation
	if t.tallies != nil {
		return t.tallies.of(v)
	}
	if t.spent += partCost * float64(len(s.counted)); t.spent > max(t.due, LargeWork) {
		cost, ok := j.sweepCostUnder(s)
		switch t.due = math.Inf(1); {
		case !ok || j.Meter.HasBudget(): // a sweep may read what the query never would
		case cost > t.spent:
			t.due = cost
		default:
			t.tallies = j.tabulate(s)
		}
	}
	return j.countAll(s.counted, 1)
}
