package source

import "github.com/gstore-db/gstore/internal/match"

// WithWorkers returns what bind makes of b, able to work on all cores. For each further
// goroutine, bind is called again with a binding of the same pattern.
func (b *Binding) WithWorkers(bind func(*Binding) *match.Problem) *match.Problem {
	workers := &match.Workers{New: func() match.Worker { return b.newWorker(bind) }}
	b.OnReset(true, workers.Reset)
	b.problem = bind(b)
	b.problem.Workers = workers
	return b.problem
}

// newWorker returns a worker that reads the same snapshot through a run of its own.
func (b *Binding) newWorker(bind func(*Binding) *match.Problem) match.Worker {
	run := new(Run)
	b.Run.Fork(run)
	var problem *match.Problem // nil until its goroutine has bound it
	return match.Worker{Meter: &run.Meter, Run: func(work func(*match.Problem)) {
		run.Meter.Fail(run.Tx.Guard(func() error {
			if problem == nil {
				own := Bind(run, b.Pattern)
				own.Lenient, own.Early = b.Lenient, b.Early
				problem = bind(own)
			}
			work(problem)
			return nil
		}))
		run.meterEnv()
	}}
}

// Fork begins a run in which another goroutine reads the same snapshot, with no limit on reads or work.
func (r *Run) Fork(worker *Run) {
	worker.Begin(r.Meter.Context(), r.Tx.Fork(), Limits{}, r.Env.Params)
	worker.Memory = r.Memory
}

// Collect moves the counts of such a run, which must be at rest, to r.
func (r *Run) Collect(worker *Run) {
	worker.meterEnv()
	r.Meter.Collect(&worker.Meter)
}
