package match

import (
	"math"
	"sync"

	"github.com/gstore-db/gstore/schema"
)

// obligation says that each match of from needs some neighbours among the matches of to.
// The modes differ only in which obligations an edge makes.
type obligation struct {
	arc
	need  int
	holds bool // for the whole domains

	passed bool // whether every match of from has been tested once
	seen   int  // how many of the removals from to it has dealt with
	rounds int
	// counters holds, by position in the matches of from, the neighbours that are left,
	// or 0 if they have not been counted.
	counters []int32
}

// freeRounds is how often an obligation may look at whole lists again before it keeps
// counters. Most are done by then, and a look that stops at the first witness is
// cheaper than counting. The cap keeps the fixpoint linear.
const freeRounds = 6

type fixpoint struct {
	*Problem
	obligations []obligation
	sets        []*Set // nil until read
	// guesses stands in for the sizes of sets when only the cost is wanted; negative until read.
	guesses []float64
	// removed is the work list of each node: its removals, since an obligation first watched it.
	removed [][]uint32
	watched schema.NodeSet
	whole   schema.NodeSet // the nodes whose matches are still all of their domains
	// settle goes on after a node has lost all its matches.
	settle bool
	empty  bool
}

// Simulate returns the matches of each node in the largest simulation, or nil if some
// node has none. With dual, both ends of an edge need each other; otherwise only its
// source needs its target. It takes time linear in the sources.
//
// Over the extensions of views, this is MatchJoin.
func (p *Problem) Simulate(dual bool) []*Set { return p.fixpoint(dual, false) }

// Settle is Simulate without the rule that one node with no match empties all others.
func (p *Problem) Settle(dual bool) []*Set { return p.fixpoint(dual, true) }

func (p *Problem) fixpoint(dual, settle bool) []*Set {
	n := len(p.Domains)
	f := &fixpoint{Problem: p, obligations: p.obligations(dual), sets: make([]*Set, n), removed: make([][]uint32, n), settle: settle}
	for o := f.bestSeed(); o != nil && !f.stopped(); o = f.bestSeed() {
		f.pass(o)
	}
	order := f.bottomUp()
	for busy := true; busy && !f.stopped(); {
		busy = false
		for _, o := range order {
			switch {
			case f.stopped():
			case !o.passed:
				f.pass(o)
				busy = true
			case o.seen < len(f.removed[o.to]):
				f.revise(o)
				busy = true
			}
		}
	}
	for u := 0; u < n && !f.stopped(); u++ {
		f.read(u)
	}
	if f.stopped() {
		return nil
	}
	return f.sets
}

func (p *Problem) obligations(dual bool) []obligation {
	obligations := make([]obligation, 0, 2*len(p.Edges))
	for i := range p.Edges {
		e := &p.Edges[i]
		if dual || e.Direction == schema.Outgoing {
			obligations = append(obligations, obligation{arc: newArc(p.Edges, i), need: max(1, e.AtLeast), holds: e.LeftHolds})
		}
		if dual || e.Direction == schema.Incoming {
			obligations = append(obligations, obligation{arc: newArc(p.Edges, i).reverse(), need: 1, holds: e.RightHolds})
		}
	}
	return obligations
}

func (f *fixpoint) stopped() bool { return f.empty || f.Meter.Stop(1) }

func (f *fixpoint) read(u int) *Set {
	if f.sets[u] == nil {
		f.start(u, f.Domains[u].All().clone())
		f.whole = f.whole.With(u)
	}
	return f.sets[u]
}

func (f *fixpoint) start(u int, set *Set) {
	f.sets[u] = set
	f.empty = f.empty || set.size == 0 && !f.settle
}

func (f *fixpoint) remove(u int, ids []uint32) {
	if len(ids) == 0 {
		return
	}
	f.sets[u].remove(ids)
	if f.shrunk(u); f.watched.Has(u) {
		f.removed[u] = append(f.removed[u], ids...)
	}
}

func (f *fixpoint) shrunk(u int) {
	f.whole &^= schema.NodeSet(0).With(u)
	f.empty = f.empty || f.sets[u].size == 0 && !f.settle
}

// retain keeps the matches of u at the positions that have a bit in words.
func (f *fixpoint) retain(u int, words []uint64) {
	// A great loss is cheaper to meet with new passes than node by node, and can happen only so often.
	const greatShare, few = 16, 64
	set := f.sets[u]
	lost := set.except(words)
	if lost.size < max(few, int(set.span/greatShare)) {
		f.remove(u, lost.IDs())
		return
	}
	set.subtract(lost)
	f.shrunk(u)
	for i := range f.obligations {
		if o := &f.obligations[i]; o.to == u {
			o.passed, o.counters = false, nil
		}
	}
}

// pass tests every match of o.from, from whichever end is cheaper.
func (f *fixpoint) pass(o *obligation) {
	targets := f.read(o.to)
	o.passed, o.seen = true, len(f.removed[o.to])
	if f.watched = f.watched.With(o.to); o.holds && f.whole.Has(o.to) {
		f.read(o.from)
		return
	}
	// What fails here has no neighbour among the targets, and so supported none of them along this edge.
	if mirror := f.mirror(o); mirror != nil && mirror.passed && mirror.seen == len(f.removed[o.from]) {
		defer func(counters []int32) {
			mirror.passed, mirror.seen, mirror.counters = true, len(f.removed[o.from]), counters
		}(mirror.counters)
	}
	backward, forward := f.costs(o)
	if backward < forward && o.from != o.to {
		if f.keepReached(o, targets); o.need == 1 {
			return
		}
	}
	f.retain(o.from, f.passing(o, f.read(o.from)))
}

// mirror returns the obligation of the edge's other end, if o asks for only one neighbour.
func (f *fixpoint) mirror(o *obligation) *obligation {
	for i := range f.obligations {
		if other := &f.obligations[i]; other.edge == o.edge && other != o && o.need == 1 && o.from != o.to {
			return other
		}
	}
	return nil
}

// keepReached narrows o.from to the neighbours of targets. If its domain has not been
// read, it never is.
func (f *fixpoint) keepReached(o *obligation, targets *Set) {
	reached := f.reached(o, targets)
	if f.sets[o.from] == nil {
		f.start(o.from, Intersection(reached, f.Domains[o.from]))
	} else {
		f.retain(o.from, f.sets[o.from].positionsIn(reached))
	}
}

// reached returns the nodes that have a neighbour among some of the targets of o.
func (f *fixpoint) reached(o *obligation, targets *Set) *Set {
	var all Builder
	var merging sync.Mutex
	f.share(targets.span, 64, float64(targets.size)*(seekCost+o.fanBack), func(p *Problem, parts ranges) {
		var own Builder
		var batch []uint32
		back := o.in(p).reverse()
		for from, to := range parts {
			for from < to && !p.Meter.Stop(1) {
				batch, from = targets.batch(batch[:0], from, to, batchSize)
				back.eachList(batch, func(_ uint32, list []uint32) bool {
					own.Add(list)
					return !p.Meter.Stop(1 + len(list))
				})
			}
		}
		merging.Lock()
		defer merging.Unlock()
		all.Merge(&own)
	})
	return all.Set()
}

// passing returns a bit for each position of suspects, which are matches of o.from, that meets o.
func (f *fixpoint) passing(o *obligation, suspects *Set) []uint64 {
	passed := suspects.blank()
	f.share(suspects.span, 64, float64(suspects.size)*seekCost, func(p *Problem, parts ranges) {
		s := sifter{arc: o.in(p), meter: p.Meter, suspects: suspects, targets: f.sets[o.to], need: o.need, passed: passed}
		for from, to := range parts {
			s.sift(from, to)
		}
	})
	return passed
}

// revise deals with the removals from o.to since o last looked.
func (f *fixpoint) revise(o *obligation) {
	gone := f.removed[o.to][o.seen:]
	o.seen += len(gone)
	if o.rounds++; o.rounds > freeRounds {
		f.countDown(o, gone)
		return
	}
	if backward, forward := f.costs(o); min(backward, forward) < float64(len(gone))*(seekCost+o.fanBack*2*seekCost) {
		f.pass(o)
		return
	}
	var sorted Builder
	sorted.AddUnsorted(gone)
	suspects := Intersection(f.reached(o, sorted.Set()), f.sets[o.from])
	f.remove(o.from, suspects.except(f.passing(o, suspects)).IDs())
}

// countDown reads the lists of the removed nodes, and that of each of their
// neighbours only the first time.
func (f *fixpoint) countDown(o *obligation, gone []uint32) {
	const uncounted, toCount = 0, -1
	sources := f.sets[o.from]
	if o.counters == nil {
		o.counters = make([]int32, sources.span)
	}
	var fresh, lost []uint32
	for _, w := range gone {
		list := o.back.List(w)
		for _, v := range list {
			switch i := sources.position(v); {
			case !sources.isAlive(i):
			case o.counters[i] == uncounted:
				o.counters[i], fresh = toCount, append(fresh, v)
			case int(o.counters[i]) == o.need:
				o.counters[i], lost = toCount, append(lost, v)
			case o.counters[i] != toCount:
				o.counters[i]--
			}
		}
		if f.Meter.Stop(1 + len(list)) {
			return
		}
	}
	// Nothing is removed until all are counted, or a loop would count a removal twice.
	for _, v := range fresh {
		list := o.out.List(v)
		left := f.sets[o.to].count(list, math.MaxInt32)
		if o.counters[sources.position(v)] = int32(left); left < o.need {
			lost = append(lost, v)
		}
		if f.Meter.Stop(1 + len(list)) {
			return
		}
	}
	f.remove(o.from, lost)
}
