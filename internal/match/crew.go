package match

import (
	"iter"
	"slices"
	"sync/atomic"
)

// Crew lends a problem further goroutines.
type Crew interface {
	// Start runs work on each of them, with the same pattern bound to sources and a meter of
	// its own. wait returns when all are done, having added their reads and errors to the problem's meter.
	Start(work func(twin *Problem)) (wait func())
}

// LargeWork is the cost from which the ways with large work are tried: goroutines, sweeps, marks
// and prefetching. Tests lower it.
var LargeWork = 200_000.0

// ranges yields ranges [from, to), each of which only one goroutine is given.
type ranges = iter.Seq2[uint32, uint32]

// share divides [0, n) at multiples of grain. If the cost is worth it, work runs on all
// of the crew too, each with a problem that stands for p.
func (p *Problem) share(n, grain uint32, cost float64, work func(p *Problem, parts ranges)) {
	if p.Crew == nil || cost < LargeWork {
		work(p, func(yield func(uint32, uint32) bool) { yield(0, n) })
		return
	}
	// Parts are small, since degrees are skewed and some take far longer than others.
	const parts = 256
	size := uint64(n/grain/parts+1) * uint64(grain)
	var taken atomic.Uint64
	run := func(p *Problem) {
		work(p, func(yield func(uint32, uint32) bool) {
			for to := taken.Add(size); to-size < uint64(n); to = taken.Add(size) {
				if !yield(uint32(to-size), uint32(min(to, uint64(n)))) || p.Meter.Stop(1) {
					taken.Store(uint64(n))
					return
				}
			}
		})
	}
	defer p.Crew.Start(func(twin *Problem) { run(p.onSourcesOf(twin)) })()
	run(p)
}

// onSourcesOf returns p as another goroutine may run it. Sets are only read, so they are shared.
func (p *Problem) onSourcesOf(twin *Problem) *Problem {
	q := *p
	q.Meter, q.Crew, q.PrefetchRecords = twin.Meter, nil, nil
	q.Domains, q.Edges, q.Absent = slices.Clone(p.Domains), twin.Edges[:len(p.Edges)], twin.Edges[len(p.Edges):]
	for u, d := range q.Domains {
		if _, isSet := d.(*Set); !isSet {
			q.Domains[u] = twin.Domains[u]
		}
	}
	return &q
}

// Select returns the members of a set that pass a costly test. sieve returns that test for each goroutine.
func (p *Problem) Select(from *Set, sieve func(*Problem) Sieve) *Set {
	passed := from.blank()
	p.share(from.span, 64, recordCost*float64(from.size), func(p *Problem, parts ranges) {
		var batch []uint32
		test := sieve(p)
		for start, end := range parts {
			for start < end && !p.Meter.Stop(1) {
				batch, start = from.batch(batch[:0], start, end, batchSize)
				for _, id := range test.Keep(&batch, batch) {
					i := from.position(id)
					passed[i/64] |= 1 << (i % 64)
				}
			}
		}
	})
	selected := from.clone()
	selected.subtract(selected.except(passed))
	return selected
}
