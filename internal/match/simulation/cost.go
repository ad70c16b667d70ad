package simulation

import (
	"math"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// Estimates choose the order of the semijoins, and the end from which each is run.

// reading is the cost of reading a domain, and its size.
type reading struct{ cost, size float64 }

// estimate returns the cost of reading the matches of u, and their number.
func (f *fixpoint) estimate(u int) (cost, size float64) {
	switch {
	case f.sets[u] != nil:
		return 0, float64(f.sets[u].Len())
	case f.estimates != nil && f.estimates[u] >= 0:
		return 0, f.estimates[u]
	}
	if f.unread == nil {
		f.unread = make([]reading, len(f.Domains))
		for w, d := range f.Domains {
			f.unread[w].cost, f.unread[w].size = match.ReadCost(d)
		}
	}
	return f.unread[u].cost, f.unread[u].size
}

// Cost estimates the work of [Matches], in units of reading one entry of a list, and
// the least share of a domain that it keeps.
func Cost(p *match.Problem, dual bool) (total, kept float64) {
	n := len(p.Domains)
	f := &fixpoint{Problem: p, requirements: requirementsOf(p, dual), sets: make([]*match.Set, n), estimates: slices.Repeat([]float64{-1}, n)}
	read := func(u int) float64 {
		cost, size := f.estimate(u)
		total, f.estimates[u] = total+cost, size
		return size
	}
	pass := func(o *requirement) {
		o.passed = true
		targets := read(o.To)
		_, sources := f.estimate(o.From)
		if _, whole := p.Domains[o.To].Estimate(); o.supported && targets == whole {
			read(o.From)
			return
		}
		total += min(f.costs(o))
		f.estimates[o.From] = sources * -math.Expm1(-targets*o.Probability)
	}
	for o := f.mostSelective(); o != nil; o = f.mostSelective() {
		pass(o)
	}
	for _, o := range f.bottomUp() {
		if !o.passed {
			pass(o)
		}
	}
	kept = 1
	for u, d := range p.Domains {
		_, size := d.Estimate()
		kept = min(kept, (read(u)+1)/(size+1))
	}
	return total, kept
}

// costs estimates a pass that starts from the matches of o.To, and one that starts from those of o.From.
func (f *fixpoint) costs(o *requirement) (backward, forward float64) {
	readSources, sources := f.estimate(o.From)
	_, targets := f.estimate(o.To)
	// A forward look stops at the first witnesses.
	witnesses := max(targets*o.Probability, 1e-9)
	looked := o.FanOut * min(1, float64(o.need)/witnesses)
	backward = targets * 2 * (match.SeekCost + o.FanBack) // each entry is collected, and tested again
	if o.need > 1 {
		backward += min(sources, targets*o.FanBack) * (match.SeekCost + looked)
	}
	forward = sources * (match.SeekCost + looked)
	if _, hasSlabs := o.Out.(match.Slabs); hasSlabs {
		forward = min(forward, o.Owners*(match.SlabNodeCost+match.SlabEntryCost*o.FanOut))
	}
	return backward, readSources + forward
}

// mostSelective returns a requirement through which few matches rule out many, if there is
// one. Taking those first keeps a selective query's work near its matches.
func (f *fixpoint) mostSelective() *requirement {
	const margin = 3
	var best *requirement
	least := math.Inf(1)
	for i := range f.requirements {
		o := &f.requirements[i]
		if o.passed || o.From == o.To || o.supported && (f.sets[o.To] == nil || f.whole.Has(o.To)) {
			continue
		}
		readTargets, _ := f.estimate(o.To)
		if backward, forward := f.costs(o); margin*backward < forward && readTargets+backward < least {
			best, least = o, readTargets+backward
		}
	}
	return best
}

// bottomUp orders the requirements so that, outside cycles, a node's matches are final
// before anything relies on them. Under dual simulation that means up a spanning tree
// and then down again.
func (f *fixpoint) bottomUp() []*requirement {
	var up, down []*requirement
	var visited schema.NodeSet
	var visit func(u, parent int)
	visit = func(u, parent int) {
		visited = visited.With(u)
		for i := range f.requirements {
			switch o := &f.requirements[i]; {
			case o.From != u:
			case o.To == parent:
				down = append(down, o)
			default:
				if !visited.Has(o.To) {
					visit(o.To, u)
				}
				up = append(up, o)
			}
		}
	}
	for u := range f.Domains {
		if !visited.Has(u) {
			visit(u, -1)
		}
	}
	return append(up, down...)
}
