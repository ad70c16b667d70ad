package operator

import (
	"cmp"
	"sync"
	"sync/atomic"

	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/internal/match"
)

// A scan that the plan shares among the cores has its candidates cut into parts. Each worker has a plan and operators of its own,
// and runs one part at a time through them into its sink. The parts are dealt in turn, so that the same data gives the same result.

// sharedSink is an operator whose input may be divided among several of its kind.
type sharedSink interface {
	operator
	// merge takes in all that another has been given.
	merge(worker sharedSink) error
	// held returns the bytes that it keeps.
	held() int64
}

// step is a step of the main pipeline, with where its operators end.
type step struct {
	*physical.Node
	last operator // unmeasured
	end  int
}

// scan is the part of a program that is run a part of the candidates at a time.
type scan struct {
	*Program
	source *join
	feed   pipeline // from the source to the sink
	sink   sharedSink
	ids    []uint32
	done   int // parts
	err    error
}

func (p *Program) scanTo(sink int) *scan {
	s, end := &scan{Program: p}, p.steps[sink].end-1
	s.source, _ = p.steps[0].last.(*join)
	s.sink, _ = p.steps[sink].last.(sharedSink)
	p.main.started = true // so that closing resets the sink
	s.feed = pipeline{execution: p.x, operators: p.main.operators[:end], sink: p.main.operators[end]}
	return s
}

// runScan runs the main pipeline as far as its sink, if that is worth sharing.
func (p *Program) runScan() error {
	source, _ := p.steps[0].last.(*join)
	if source == nil {
		return nil
	}
	// Only one meter can stop a query right at its limit.
	u, ok := source.step.Matcher.ScannedNode()
	if !ok || p.plan.Sinks[u] == 0 || p.x.Meter.HasLimit() {
		return nil
	}
	sink := p.plan.Sinks[u]
	p.main.first = p.steps[sink].end - 1
	own, candidates := p.scanTo(sink), source.step.Matcher.Candidates(u)
	workers := p.startWorkers(sink, u, candidates.Len())
	defer func() {
		for _, w := range workers {
			p.x.Join(w.x.Context)
			w.closeWorker()
		}
	}()
	if err := own.share(workers, candidates); err != nil {
		return err
	}
	return own.feed.sink.end()
}

// share runs all parts, and leaves all rows in its own sink.
func (s *scan) share(workers []*scan, candidates *match.Set) error {
	const partsEach, largestPart = 16, 2048
	cores := 1 + len(workers)
	parts := parts{candidates, max(1, min(largestPart, candidates.Span()/uint32(partsEach*cores))), cores}
	var failed atomic.Bool
	var running sync.WaitGroup
	// A worker whose sink grows large leaves the rest to this goroutine, so that the sinks together stay within the limit.
	most := s.x.Share(2 * cores)
	for _, w := range workers {
		s.source.step.Matcher.ShareWith(w.source.step.Matcher)
	}
	for i, w := range workers {
		running.Go(func() {
			w.err = w.x.Tx.Guard(func() error {
				return w.run(w, parts, i+1, &failed, func() bool { return w.sink.held() > most })
			})
		})
	}
	func() {
		defer running.Wait() // also after a fault, as they read the same pages
		defer func() { failed.Store(failed.Load() || s.done*cores < parts.len()) }()
		s.err = s.run(s, parts, 0, &failed, func() bool { return false })
	}()
	for _, w := range workers {
		s.err = cmp.Or(s.err, w.x.cause(w.err))
	}
	for i := 0; i < len(workers) && s.err == nil; i++ {
		s.err = s.sink.merge(workers[i].sink)
		if workers[i].sink.reset(); s.err == nil {
			s.err = s.run(workers[i], parts, i+1, &failed, func() bool { return false })
		}
	}
	return s.err
}

// parts is the candidates, cut by their positions.
type parts struct {
	*match.Set
	size    uint32
	workers int
}

func (p parts) len() int { return int((uint64(p.Span()) + uint64(p.size) - 1) / uint64(p.size)) }

// run goes on with the parts that were dealt to the nth worker.
func (s *scan) run(dealtTo *scan, p parts, nth int, failed *atomic.Bool, pause func() bool) error {
	s.x.keepsRoom = true
	defer func() { s.source.part, s.x.keepsRoom = nil, false }()
	for ; nth+dealtTo.done*p.workers < p.len() && !failed.Load() && !pause(); dealtTo.done++ {
		from := uint32(nth+dealtTo.done*p.workers) * p.size
		if s.ids, _ = p.AppendChunk(s.ids[:0], from, from+min(p.size, p.Span()-from), int(p.size)); len(s.ids) == 0 {
			continue
		}
		s.source.part = s.ids
		_, err := s.feed.next()
		if s.feed.reset(); err != nil {
			failed.Store(true)
			return err
		}
	}
	return nil
}
