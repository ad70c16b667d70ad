package simulation

import (
	"math"
	"sync"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// fixpoint is the state of one simulation.
type fixpoint struct {
	*match.Problem
	requirements []requirement
	sets         []*match.Set // nil until read
	// estimates stands in for the sizes of sets when only the cost is wanted; negative until read.
	estimates []float64
	unread    []reading // by node; nil until needed
	// removed is the work list of each node: its removals, since a requirement first watched it.
	removed [][]uint32
	watched schema.NodeSet
	whole   schema.NodeSet // the nodes whose matches are still all of their domains
	// keepsEmpty goes on after a node has lost all its matches.
	keepsEmpty bool
	empty      bool

	small smallPass
}

// requirement says that each match of From needs some neighbours among the matches of To.
// The modes differ only in which requirements an edge makes.
type requirement struct {
	match.Arc
	need      int
	supported bool // for the whole domains

	passed bool // whether every match of From has been tested once
	seen   int  // how many of the removals from To it has dealt with
	rounds int
	// counters holds, by position in the matches of From, the neighbours that are left,
	// or 0 if they have not been counted.
	counters []int32
}

// roundsBeforeCounters is how often a requirement may look at whole lists again before it keeps
// counters. Most are done by then, and a look that stops at the first witness is
// cheaper than counting. The cap keeps the fixpoint linear.
const roundsBeforeCounters = 6

// Matches returns the matches of each node in the largest simulation, or nil if some
// node has none. With dual, both ends of an edge need each other; otherwise only its
// source needs its target. It takes time linear in the sources.
//
// Over the extensions of views, this is MatchJoin.
func Matches(p *match.Problem, dual bool) []*match.Set { return run(p, dual, false) }

// Fixpoint is Matches without the rule that one node with no match empties all others.
func Fixpoint(p *match.Problem, dual bool) []*match.Set { return run(p, dual, true) }

func run(p *match.Problem, dual, keepsEmpty bool) []*match.Set {
	n := len(p.Domains)
	f := &fixpoint{Problem: p, requirements: requirementsOf(p, dual), sets: make([]*match.Set, n), removed: make([][]uint32, n), keepsEmpty: keepsEmpty}
	for o := f.mostSelective(); o != nil && !f.stopped(); o = f.mostSelective() {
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
			case o.seen < len(f.removed[o.To]):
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

func requirementsOf(p *match.Problem, dual bool) []requirement {
	requirements := make([]requirement, 0, 2*len(p.Edges))
	for i := range p.Edges {
		e := &p.Edges[i]
		if dual || e.Direction == schema.Outgoing {
			requirements = append(requirements, requirement{Arc: match.NewArc(p.Edges, i), need: max(1, e.AtLeast), supported: e.LeftSupported})
		}
		if dual || e.Direction == schema.Incoming {
			requirements = append(requirements, requirement{Arc: match.NewArc(p.Edges, i).Reverse(), need: 1, supported: e.RightSupported})
		}
	}
	return requirements
}

func (f *fixpoint) stopped() bool { return f.empty || f.Meter.Stop(1) }

func (f *fixpoint) read(u int) *match.Set {
	if f.sets[u] == nil {
		f.start(u, f.Domains[u].All().Clone())
		f.whole = f.whole.With(u)
	}
	return f.sets[u]
}

func (f *fixpoint) start(u int, set *match.Set) {
	f.sets[u] = set
	f.empty = f.empty || set.Len() == 0 && !f.keepsEmpty
}

func (f *fixpoint) remove(u int, ids []uint32) {
	if len(ids) == 0 {
		return
	}
	f.sets[u].Remove(ids)
	f.Meter.Step(len(ids))
	if f.shrunk(u); f.watched.Has(u) {
		f.removed[u] = append(f.removed[u], ids...)
	}
}

func (f *fixpoint) shrunk(u int) {
	f.whole &^= schema.NodeSet(0).With(u)
	f.empty = f.empty || f.sets[u].Len() == 0 && !f.keepsEmpty
}

// A great loss is cheaper to meet with new passes than node by node, and can happen only so often.
const largeShare, fewLosses = 16, 64

// retain keeps the matches of u at the positions that have a bit in words.
func (f *fixpoint) retain(u int, words []uint64) {
	set := f.sets[u]
	lost := set.Unmasked(words)
	if lost.Len() < max(fewLosses, int(set.Span()/largeShare)) {
		f.remove(u, lost.IDs())
		return
	}
	set.RemoveAll(lost)
	f.Meter.Step(lost.Len())
	f.shrunk(u)
	for i := range f.requirements {
		if o := &f.requirements[i]; o.To == u {
			o.passed, o.counters = false, nil
		}
	}
}

// pass tests every match of o.From, from whichever end is cheaper.
func (f *fixpoint) pass(o *requirement) {
	targets := f.read(o.To)
	o.passed, o.seen = true, len(f.removed[o.To])
	if f.watched = f.watched.With(o.To); o.supported && f.whole.Has(o.To) {
		f.read(o.From)
		return
	}
	// What fails here has no neighbour among the targets, and so supported none of them along this edge.
	if opposite := f.opposite(o); opposite != nil && opposite.passed && opposite.seen == len(f.removed[o.From]) {
		defer func(counters []int32) {
			opposite.passed, opposite.seen, opposite.counters = true, len(f.removed[o.From]), counters
		}(opposite.counters)
	}
	backward, forward := f.costs(o)
	if backward < forward && o.From != o.To {
		if f.keepNeighbours(o, targets); o.need == 1 {
			return
		}
	}
	f.retain(o.From, f.satisfying(o, f.read(o.From)))
}

// opposite returns the requirement of the edge's other end, if o asks for only one neighbour.
func (f *fixpoint) opposite(o *requirement) *requirement {
	for i := range f.requirements {
		if other := &f.requirements[i]; other.Edge == o.Edge && other != o && o.need == 1 && o.From != o.To {
			return other
		}
	}
	return nil
}

// keepNeighbours narrows o.From to the neighbours of targets. If its domain has not been
// read, it never is.
func (f *fixpoint) keepNeighbours(o *requirement, targets *match.Set) {
	if isSmall(targets, o.FanBack) {
		f.keepFewNeighbours(o, targets)
		return
	}
	neighbours := f.neighbours(o, targets)
	if f.sets[o.From] == nil {
		f.start(o.From, match.Intersection(neighbours, f.Domains[o.From]))
	} else {
		f.retain(o.From, f.sets[o.From].MaskOf(neighbours))
	}
}

// neighbours returns the nodes that have a neighbour among some of the targets of o.
func (f *fixpoint) neighbours(o *requirement, targets *match.Set) *match.Set {
	f.Meter.Step(targets.Len())
	var all match.Builder
	var merging sync.Mutex
	f.Parallel(targets.Span(), 64, float64(targets.Len())*(match.SeekCost+o.FanBack), func(p *match.Problem, ranges match.Ranges) {
		var own match.Builder
		var batch []uint32
		back := o.In(p).Reverse()
		for from, to := range ranges {
			for from < to && !p.Meter.Stop(1) {
				batch, from = targets.AppendChunk(batch[:0], from, to, match.ChunkSize)
				back.EachList(batch, func(_ uint32, list []uint32) bool {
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

// satisfying returns a bit for each position of candidates, which are matches of o.From, that meets o.
func (f *fixpoint) satisfying(o *requirement, candidates *match.Set) []uint64 {
	f.Meter.Step(candidates.Len())
	passed := candidates.NewMask()
	if o.need == 1 && isSmall(candidates, o.FanOut) {
		f.markFewSatisfying(o, candidates, passed)
		return passed
	}
	f.Parallel(candidates.Span(), 64, float64(candidates.Len())*match.SeekCost, func(p *match.Problem, ranges match.Ranges) {
		s := semijoin{Arc: o.In(p), meter: p.Meter, candidates: candidates, targets: f.sets[o.To], need: o.need, passed: passed}
		for from, to := range ranges {
			s.run(from, to)
		}
	})
	return passed
}

// revise deals with the removals from o.To since o last looked.
func (f *fixpoint) revise(o *requirement) {
	removed := f.removed[o.To][o.seen:]
	o.seen += len(removed)
	if o.rounds++; o.rounds > roundsBeforeCounters {
		f.countDown(o, removed)
		return
	}
	if backward, forward := f.costs(o); min(backward, forward) < float64(len(removed))*(match.SeekCost+o.FanBack*2*match.SeekCost) {
		f.pass(o)
		return
	}
	var sorted match.Builder
	sorted.AddUnsorted(removed)
	candidates := match.Intersection(f.neighbours(o, sorted.Set()), f.sets[o.From])
	f.remove(o.From, candidates.Unmasked(f.satisfying(o, candidates)).IDs())
}

// countDown reads the lists of the removed nodes, and that of each of their
// neighbours only the first time.
func (f *fixpoint) countDown(o *requirement, removed []uint32) {
	const uncounted, toCount = 0, -1
	sources := f.sets[o.From]
	if o.counters == nil {
		o.counters = make([]int32, sources.Span())
	}
	f.Meter.Step(len(removed))
	var fresh, lost []uint32
	for _, w := range removed {
		list := o.Back.List(w)
		for _, v := range list {
			switch i := sources.Position(v); {
			case !sources.HasAt(i):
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
	f.Meter.Step(len(fresh))
	for _, v := range fresh {
		list := o.Out.List(v)
		left := f.sets[o.To].CountMembers(list, math.MaxInt32)
		if o.counters[sources.Position(v)] = int32(left); left < o.need {
			lost = append(lost, v)
		}
		if f.Meter.Stop(1 + len(list)) {
			return
		}
	}
	f.remove(o.From, lost)
}
