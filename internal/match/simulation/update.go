package simulation

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
)

// Incremental simulation: how the matches change when some nodes and edges have.

// Match is a node of the graph in the place of a pattern node.
type Match struct {
	Node int
	ID   uint32
}

type status uint8

const (
	unchanged status = iota // it stands as it did before the change
	assumed                 // a new match, unless it is rejected
	rejected
)

type entry struct {
	status status
	queued bool
	tries  uint8
}

type updater struct {
	*match.Problem
	requirements []requirement
	before       []match.Domain
	entries      map[Match]entry
	queue        []Match
	frontier     []Match // assumed, and their neighbours not yet considered
	growing      bool
	readsLeft    int
	one, buf     []uint32
}

// Update finds how the result of [Fixpoint] has changed, looking only around the changes.
//
// before is the old result. gains must hold each match that may have gained a neighbour
// or entered its domain, and losses each that may have lost one or left it. Update gives
// up, and ok is false, once it has read more than limit entries.
//
// It first grows the relation, by assuming just enough to support each gain and dropping
// what fails. That lets a new cycle support itself. It then removes what has lost its support.
func Update(p *match.Problem, dual bool, before []match.Domain, gains, losses []Match, limit int) (added, removed [][]uint32, ok bool) {
	r := &updater{Problem: p, requirements: requirementsOf(p, dual), before: before, entries: map[Match]entry{}, readsLeft: limit, growing: true}
	for _, m := range gains {
		r.assume(m)
	}
	for r.drain(); len(r.frontier) > 0 && r.readsLeft >= 0; r.drain() {
		fresh := r.frontier
		r.frontier = nil
		for _, m := range fresh {
			if r.isMatch(m) {
				r.eachDependant(m, r.assume)
			}
		}
	}
	r.growing = false
	for _, m := range losses {
		r.recheck(m)
	}
	if r.drain(); r.readsLeft < 0 {
		return nil, nil, false
	}
	added, removed = make([][]uint32, len(before)), make([][]uint32, len(before))
	for m, c := range r.entries {
		if c.status == assumed {
			added[m.Node] = append(added[m.Node], m.ID)
		} else if c.status == rejected && r.has(before[m.Node], m.ID) {
			removed[m.Node] = append(removed[m.Node], m.ID)
		}
	}
	for u := range before {
		slices.Sort(added[u])
		slices.Sort(removed[u])
	}
	return added, removed, true
}

func (r *updater) has(d match.Domain, id uint32) bool {
	r.one = append(r.one[:0], id)
	return len(d.Keep(&r.buf, r.one)) > 0
}

func (r *updater) isMatch(m Match) bool {
	v := r.entries[m].status
	return v == assumed || v == unchanged && r.has(r.before[m.Node], m.ID)
}

// mayAssume reports whether m is no old match, is in its domain, and has not been tried.
func (r *updater) mayAssume(m Match) bool {
	if r.entries[m].status != unchanged || r.has(r.before[m.Node], m.ID) {
		return false
	}
	if !r.has(r.Domains[m.Node], m.ID) {
		r.entries[m] = entry{status: rejected}
		return false
	}
	return true
}

func (r *updater) assume(m Match) {
	if r.mayAssume(m) {
		r.entries[m] = entry{status: assumed, queued: true}
		r.queue, r.frontier = append(r.queue, m), append(r.frontier, m)
	}
}

// recheck has m checked again. While the relation grows, old matches are taken on trust.
func (r *updater) recheck(m Match) {
	if c := r.entries[m]; !c.queued && (c.status == assumed || !r.growing && r.isMatch(m)) {
		c.queued = true
		r.entries[m], r.queue = c, append(r.queue, m)
	}
}

func (r *updater) charge(work int) {
	if r.readsLeft -= work; r.Meter.Stop(work) {
		r.readsLeft = -1
	}
}

func (r *updater) eachDependant(m Match, visit func(Match)) {
	for i := range r.requirements {
		if o := &r.requirements[i]; o.To == m.Node {
			list := o.Back.List(m.ID)
			for _, v := range list {
				visit(Match{o.From, v})
			}
			r.charge(1 + len(list))
		}
	}
}

func (r *updater) drain() {
	for len(r.queue) > 0 && r.readsLeft >= 0 {
		r.Meter.Step(1)
		m := r.queue[0]
		r.queue = r.queue[1:]
		c := r.entries[m]
		c.queued, c.tries = false, min(c.tries+1, 30)
		r.entries[m] = c
		if !r.growing && !r.has(r.Domains[m.Node], m.ID) || !r.support(m, 1<<(c.tries-1)) {
			r.entries[m] = entry{status: rejected}
			r.eachDependant(m, r.recheck)
		}
	}
}

// support reports whether m has the neighbours that it needs, or can have them assumed.
// Each try assumes twice as many as the last, so that a hub's list is not read once for
// each neighbour that fails.
func (r *updater) support(m Match, factor int) bool {
	var assumptions []Match
	for i := range r.requirements {
		o := &r.requirements[i]
		if o.From != m.Node {
			continue
		}
		list, missing, looked := o.Out.List(m.ID), o.need, 0
		for ; looked < len(list) && missing > 0; looked++ {
			if r.isMatch(Match{o.To, list[looked]}) {
				missing--
			}
		}
		r.charge(1 + looked)
		found := 0
		for j := 0; r.growing && j < len(list) && found < missing*factor; j++ {
			if w := (Match{o.To, list[j]}); r.mayAssume(w) {
				assumptions, found = append(assumptions, w), found+1
			}
		}
		if found < missing {
			return false
		}
	}
	for _, w := range assumptions {
		r.assume(w)
	}
	return true
}
