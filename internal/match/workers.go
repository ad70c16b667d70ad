package match

import (
	"iter"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// Workers is the further goroutines of a problem, one for each other core.
type Workers struct {
	// New makes a worker, on the goroutine that owns the problem.
	New func() Worker

	all  []Worker // nil until needed
	busy bool
}

// Worker has the same pattern bound to sources, and a meter, of its own.
type Worker struct {
	Meter *Meter
	// Run calls work with that problem.
	Run func(work func(*Problem))
}

// Reset drops the workers, so that the next are made afresh.
func (ws *Workers) Reset() { ws.all = nil }

// start runs work on each worker. wait returns when all are done, having moved their counts and errors to meter.
func (ws *Workers) start(meter *Meter, work func(*Problem)) (wait func()) {
	for len(ws.all) < runtime.GOMAXPROCS(0)-1 {
		ws.all = append(ws.all, ws.New())
	}
	ws.busy = true
	var running sync.WaitGroup
	for _, w := range ws.all {
		running.Go(func() { w.Run(work) })
	}
	return func() {
		running.Wait()
		ws.busy = false
		for _, w := range ws.all {
			meter.Collect(w.Meter)
		}
	}
}

// Ranges yields ranges [from, to), each of which only one goroutine is given.
type Ranges = iter.Seq2[uint32, uint32]

// Parallel divides [0, n) at multiples of grain. If the cost is worth it, work runs on all
// of the workers too, each with a problem that stands for p.
func (p *Problem) Parallel(n, grain uint32, cost float64, work func(p *Problem, ranges Ranges)) {
	// Only one meter can stop a query right at its limit. The workers are busy if this
	// goroutine's share of some parallel work has come to more.
	if p.Workers == nil || cost < LargeCost || p.Meter.HasLimit() || p.Workers.busy {
		work(p, func(yield func(uint32, uint32) bool) { yield(0, n) })
		return
	}
	// Ranges are small, since degrees are skewed and some take far longer than others.
	const ranges = 256
	size := uint64(n/grain/ranges+1) * uint64(grain)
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
	defer p.Workers.start(p.Meter, func(worker *Problem) { run(p.onSourcesOf(worker)) })()
	run(p)
}

// onSourcesOf returns p as another goroutine may run it. Sets are only read, so they are shared.
func (p *Problem) onSourcesOf(worker *Problem) *Problem {
	q := *p
	q.Meter, q.Workers, q.PrefetchRecords = worker.Meter, nil, nil
	q.Domains, q.Edges, q.Absent = slices.Clone(p.Domains), worker.Edges[:len(p.Edges)], worker.Edges[len(p.Edges):]
	for u, d := range q.Domains {
		if _, isSet := d.(*Set); !isSet {
			q.Domains[u] = worker.Domains[u]
		}
	}
	return &q
}

// IsCostlyToSelect reports whether [Problem.Select] may share a set of this size among the workers.
func IsCostlyToSelect(size float64) bool { return recordCost*size >= LargeCost }

// Select returns the members of a set that pass a costly test. filterOf returns that test for each goroutine.
func (p *Problem) Select(from *Set, filterOf func(*Problem) NodeFilter) *Set {
	passed := from.NewMask()
	p.Parallel(from.span, 64, recordCost*float64(from.size), func(p *Problem, ranges Ranges) {
		var batch []uint32
		test := filterOf(p)
		for start, end := range ranges {
			for start < end && !p.Meter.Stop(1) {
				batch, start = from.AppendChunk(batch[:0], start, end, ChunkSize)
				for _, id := range test.Keep(&batch, batch) {
					i := from.Position(id)
					passed[i/64] |= 1 << (i % 64)
				}
			}
		}
	})
	selected := from.Clone()
	selected.RemoveAll(selected.Unmasked(passed))
	return selected
}
