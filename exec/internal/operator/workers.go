package operator

import (
	"runtime"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/internal/match/source"
)

// startWorkers returns a scan for each further core, prepared for this execution. There may be fewer, or none.
func (p *Program) startWorkers(sink, scanned, candidates int) (scans []*scan) {
	// A profile is that of one goroutine, and only one may bring an index up to date.
	if p.profiles || candidates < 2 || !p.x.Derived.IsCurrent() {
		return nil
	}
	for i := range min(runtime.GOMAXPROCS(0), candidates) - 1 {
		if i == len(p.workers) {
			p.workers = append(p.workers, nil)
		}
		w := p.prepareWorker(&p.workers[i])
		if w == nil {
			break
		}
		if !w.scansLike(p, scanned) {
			w.closeWorker()
			break
		}
		scans = append(scans, w.scanTo(sink))
	}
	return scans
}

// scansLike reports whether a worker has the steps of the main program, and scans the same node. It may have been planned at another time.
func (p *Program) scansLike(main *Program, scanned int) bool {
	if p.signature != main.signature || !slices.EqualFunc(p.steps, main.steps, func(a, b step) bool { return a.end == b.end }) {
		return false
	}
	first, _ := p.steps[0].last.(*join)
	u, ok := first.step.Matcher.ScannedNode()
	return ok && u == scanned
}

// prepareWorker begins an execution of a worker's program, which it builds if there is none or that is stale. It returns nil if that fails.
func (p *Program) prepareWorker(place **Program) *Program {
	w := *place
	if w != nil {
		p.x.Fork(w.x.Context)
		if w.plan.Stale() || !w.prepares() {
			w.closeWorker()
			w = nil
		}
	}
	if w == nil {
		c := new(access.Context)
		p.x.Fork(c)
		twin, err := p.plan.Twin(c)
		if err == nil {
			w, err = Build(twin, c, false)
		}
		if *place = nil; err != nil || !w.prepares() {
			return nil
		}
		*place, p.signature, w.signature = w, p.describe(), w.describe()
	}
	w.x.ForgetWork()                          // that of preparing has been counted once
	w.x.Meter.Postponed = p.x.Meter.Postponed // a condition may have failed on one of the candidates
	return w
}

func (p *Program) prepares() bool {
	_, err := p.plan.Prepare()
	return err == nil && !p.plan.Stale()
}

func (p *Program) describe() (text string) {
	for _, s := range p.steps {
		text += s.Step.String() + "\n"
	}
	return text
}

// closeWorker ends a worker's execution, and lets go of its transaction.
func (p *Program) closeWorker() {
	p.Close()
	p.x.SetParams(nil)
	p.x.Tx, p.x.Derived, p.x.Memory = nil, nil, source.Memory{}
}
