package join

import "github.com/gstore-db/gstore/internal/match"

// Refined is the join of one problem within sets that change from run to run. To plan a large pattern takes
// as long as to match it within small sets, so it keeps its plan while their sizes stay about the same.
type Refined struct {
	join    *Join
	sets    []match.Set
	planned []int // the sizes that the plan is for
}

// Within returns the join of p within some sets. Each call must have the same p and demand.
func (r *Refined) Within(p *match.Problem, sets []*match.Set, demand Demand) *Join {
	if r.Release(); r.sets == nil {
		r.sets, r.planned = make([]match.Set, len(sets)), make([]int, len(sets))
	}
	for u, set := range sets {
		if r.sets[u] = *set; set.Len() > 2*r.planned[u] || r.planned[u] > 2*set.Len() {
			r.join = nil
		}
	}
	if r.join == nil {
		own := make([]*match.Set, len(sets))
		for u := range own {
			own[u], r.planned[u] = &r.sets[u], sets[u].Len()
		}
		r.join = New(p.Within(own), demand)
	}
	return r.join
}

// Release lets go of the sets, and of all that was found within them.
func (r *Refined) Release() {
	if clear(r.sets); r.join != nil {
		r.join.Invalidate()
	}
}
