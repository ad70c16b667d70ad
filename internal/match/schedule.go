package match

import (
	"math"
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// The costs of finding a list and of testing a record, in units of reading one entry.
const seekCost, recordCost = 6, 30

// readCost returns the cost of reading a domain whole. A test of each node reads its record.
func readCost(d Domain) (cost, size float64) {
	scan, size := d.Estimate()
	if size < scan {
		return recordCost * scan, size
	}
	return scan / 4, size
}

// estimate returns the cost of reading the matches of u, and their number.
func (f *fixpoint) estimate(u int) (cost, size float64) {
	switch {
	case f.sets[u] != nil:
		return 0, float64(f.sets[u].size)
	case f.guesses != nil && f.guesses[u] >= 0:
		return 0, f.guesses[u]
	}
	return readCost(f.Domains[u])
}

// SimulationCost estimates the work of Simulate, in units of reading one entry of a list, and
// the least share of a domain that it keeps.
func (p *Problem) SimulationCost(dual bool) (total, kept float64) {
	n := len(p.Domains)
	f := &fixpoint{Problem: p, obligations: p.obligations(dual), sets: make([]*Set, n), guesses: slices.Repeat([]float64{-1}, n)}
	read := func(u int) float64 {
		cost, size := f.estimate(u)
		total, f.guesses[u] = total+cost, size
		return size
	}
	pass := func(o *obligation) {
		o.passed = true
		targets := read(o.to)
		_, sources := f.estimate(o.from)
		if _, whole := p.Domains[o.to].Estimate(); o.holds && targets == whole {
			read(o.from)
			return
		}
		total += min(f.costs(o))
		f.guesses[o.from] = sources * -math.Expm1(-targets*o.probability)
	}
	for o := f.bestSeed(); o != nil; o = f.bestSeed() {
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

// costs estimates a pass that starts from the matches of o.to, and one that starts from those of o.from.
func (f *fixpoint) costs(o *obligation) (backward, forward float64) {
	readSources, sources := f.estimate(o.from)
	_, targets := f.estimate(o.to)
	// A forward look stops at the first witnesses.
	witnesses := max(targets*o.probability, 1e-9)
	looked := o.fanOut * min(1, float64(o.need)/witnesses)
	backward = targets * 2 * (seekCost + o.fanBack) // each entry is collected, and tested again
	if o.need > 1 {
		backward += min(sources, targets*o.fanBack) * (seekCost + looked)
	}
	forward = sources * (seekCost + looked)
	if _, hasSlabs := o.out.(Slabs); hasSlabs {
		forward = min(forward, o.owners*(slabNodeCost+slabEntryCost*o.fanOut))
	}
	return backward, readSources + forward
}

// bestSeed returns an obligation through which few matches rule out many, if there is
// one. Taking those first keeps a selective query's work near its matches.
func (f *fixpoint) bestSeed() *obligation {
	const margin = 3
	var best *obligation
	least := math.Inf(1)
	for i := range f.obligations {
		o := &f.obligations[i]
		if o.passed || o.from == o.to || o.holds && (f.sets[o.to] == nil || f.whole.Has(o.to)) {
			continue
		}
		readTargets, _ := f.estimate(o.to)
		if backward, forward := f.costs(o); margin*backward < forward && readTargets+backward < least {
			best, least = o, readTargets+backward
		}
	}
	return best
}

// bottomUp orders the obligations so that, outside cycles, a node's matches are final
// before anything relies on them. Under dual simulation that means up a spanning tree
// and then down again.
func (f *fixpoint) bottomUp() []*obligation {
	var up, down []*obligation
	var visited schema.NodeSet
	var visit func(u, parent int)
	visit = func(u, parent int) {
		visited = visited.With(u)
		for i := range f.obligations {
			switch o := &f.obligations[i]; {
			case o.from != u:
			case o.to == parent:
				down = append(down, o)
			default:
				if !visited.Has(o.to) {
					visit(o.to, u)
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
