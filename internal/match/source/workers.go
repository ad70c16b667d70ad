package source

import (
	"runtime"
	"sync"

	"github.com/gstore-db/gstore/internal/match"
)

// WithWorkers returns what bind makes of b, able to work on all cores. For each further
// goroutine, bind is called again with a binding of the same pattern.
func (b *Binding) WithWorkers(bind func(*Binding) *match.Problem) *match.Problem {
	ws := &workers{binding: b, bind: bind}
	b.OnReset(true, func() { ws.all = nil })
	b.problem = bind(b)
	b.problem.Workers = ws
	return b.problem
}

// workers is the further goroutines of a binding. Each reads the same snapshot through a run of its own.
type workers struct {
	binding *Binding
	bind    func(*Binding) *match.Problem
	all     []*worker // nil until needed
	busy    bool
}

type worker struct {
	run     Run
	problem *match.Problem // nil until its goroutine has bound it
}

// Start implements [match.Workers].
func (ws *workers) Start(work func(*match.Problem)) (wait func()) {
	caller := ws.binding.Run
	// Only one meter can stop a query right at its limit. The workers are busy if the caller's
	// own share of parallel work has come to more such work.
	if caller.Meter.HasLimit() || ws.busy {
		return func() {}
	}
	ws.busy = true
	for len(ws.all) < runtime.GOMAXPROCS(0)-1 {
		w := new(worker)
		w.run.Begin(caller.Meter.Context(), caller.Tx.Fork(), Limits{}, caller.Env.Params)
		w.run.Memory = caller.Memory
		ws.all = append(ws.all, w)
	}
	var running sync.WaitGroup
	for _, w := range ws.all {
		running.Go(func() {
			w.run.Meter.Fail(w.run.Tx.Guard(func() error {
				if w.problem == nil {
					w.problem = ws.bind(Bind(&w.run, ws.binding.Pattern))
				}
				work(w.problem)
				return nil
			}))
		})
	}
	return func() {
		running.Wait()
		ws.busy = false
		for _, w := range ws.all {
			w.run.meterEnv()
			caller.Meter.Collect(&w.run.Meter)
		}
	}
}
