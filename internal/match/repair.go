package match

import "slices"

// Match is a node of the graph in the place of a pattern node.
type Match struct {
	Node int
	ID   uint32
}

type verdict uint8

const (
	undecided verdict = iota // it stands as it did before the change
	assumed                  // a new match, unless it is refuted
	refuted
)

type claim struct {
	verdict verdict
	queued  bool
	tries   uint8
}

type repair struct {
	*Problem
	obligations []obligation
	before      []Domain
	claims      map[Match]claim
	queue       []Match
	fresh       []Match // assumed, and their neighbours not yet considered
	growing     bool
	work        int
	one, room   []uint32
}

// Repair finds how the result of Settle has changed, looking only around the changes.
//
// before is the old result. gains must hold each match that may have gained a neighbour
// or entered its domain, and losses each that may have lost one or left it. Repair gives
// up, and ok is false, once it has read more than limit entries.
//
// It first grows the relation, by assuming just enough to support each gain and dropping
// what fails. That lets a new cycle support itself. It then removes what has lost its support.
func (p *Problem) Repair(dual bool, before []Domain, gains, losses []Match, limit int) (added, removed [][]uint32, ok bool) {
	r := &repair{Problem: p, obligations: p.obligations(dual), before: before, claims: map[Match]claim{}, work: limit, growing: true}
	for _, m := range gains {
		r.assume(m)
	}
	for r.drain(); len(r.fresh) > 0 && r.work >= 0; r.drain() {
		fresh := r.fresh
		r.fresh = nil
		for _, m := range fresh {
			if r.believes(m) {
				r.eachDependant(m, r.assume)
			}
		}
	}
	r.growing = false
	for _, m := range losses {
		r.doubt(m)
	}
	if r.drain(); r.work < 0 {
		return nil, nil, false
	}
	added, removed = make([][]uint32, len(before)), make([][]uint32, len(before))
	for m, c := range r.claims {
		if c.verdict == assumed {
			added[m.Node] = append(added[m.Node], m.ID)
		} else if c.verdict == refuted && r.has(before[m.Node], m.ID) {
			removed[m.Node] = append(removed[m.Node], m.ID)
		}
	}
	for u := range before {
		slices.Sort(added[u])
		slices.Sort(removed[u])
	}
	return added, removed, true
}

func (r *repair) has(d Domain, id uint32) bool {
	r.one = append(r.one[:0], id)
	return len(d.Keep(&r.room, r.one)) > 0
}

func (r *repair) believes(m Match) bool {
	v := r.claims[m].verdict
	return v == assumed || v == undecided && r.has(r.before[m.Node], m.ID)
}

// mayAssume reports whether m is no old match, is in its domain, and has not been tried.
func (r *repair) mayAssume(m Match) bool {
	if r.claims[m].verdict != undecided || r.has(r.before[m.Node], m.ID) {
		return false
	}
	if !r.has(r.Domains[m.Node], m.ID) {
		r.claims[m] = claim{verdict: refuted}
		return false
	}
	return true
}

func (r *repair) assume(m Match) {
	if r.mayAssume(m) {
		r.claims[m] = claim{verdict: assumed, queued: true}
		r.queue, r.fresh = append(r.queue, m), append(r.fresh, m)
	}
}

// doubt has m checked again. While the relation grows, old matches are taken on trust.
func (r *repair) doubt(m Match) {
	if c := r.claims[m]; !c.queued && (c.verdict == assumed || !r.growing && r.believes(m)) {
		c.queued = true
		r.claims[m], r.queue = c, append(r.queue, m)
	}
}

func (r *repair) spend(work int) {
	if r.work -= work; r.Meter.Stop(work) {
		r.work = -1
	}
}

func (r *repair) eachDependant(m Match, visit func(Match)) {
	for i := range r.obligations {
		if o := &r.obligations[i]; o.to == m.Node {
			list := o.back.List(m.ID)
			for _, v := range list {
				visit(Match{o.from, v})
			}
			r.spend(1 + len(list))
		}
	}
}

func (r *repair) drain() {
	for len(r.queue) > 0 && r.work >= 0 {
		m := r.queue[0]
		r.queue = r.queue[1:]
		c := r.claims[m]
		c.queued, c.tries = false, min(c.tries+1, 30)
		r.claims[m] = c
		if !r.growing && !r.has(r.Domains[m.Node], m.ID) || !r.support(m, 1<<(c.tries-1)) {
			r.claims[m] = claim{verdict: refuted}
			r.eachDependant(m, r.doubt)
		}
	}
}

// support reports whether m has the neighbours that it needs, or can have them assumed.
// Each try assumes twice as many as the last, so that a hub's list is not read once for
// each neighbour that fails.
func (r *repair) support(m Match, generosity int) bool {
	var hopes []Match
	for i := range r.obligations {
		o := &r.obligations[i]
		if o.from != m.Node {
			continue
		}
		list, missing, looked := o.out.List(m.ID), o.need, 0
		for ; looked < len(list) && missing > 0; looked++ {
			if r.believes(Match{o.to, list[looked]}) {
				missing--
			}
		}
		r.spend(1 + looked)
		found := 0
		for j := 0; r.growing && j < len(list) && found < missing*generosity; j++ {
			if w := (Match{o.to, list[j]}); r.mayAssume(w) {
				hopes, found = append(hopes, w), found+1
			}
		}
		if found < missing {
			return false
		}
	}
	for _, w := range hopes {
		r.assume(w)
	}
	return true
}
