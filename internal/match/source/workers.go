package source

import (
	"runtime"
	"sync"

	"github.com/gstore-db/gstore/internal/match"
)

// WithWorkers returns what bind makes of b, able to work on all cores. For each further
// goroutine, bind is called again with a binding of the same pattern.
func (b *Binding) WithWorkers(bind func(*Binding) *match.Problem) *match.Problem {
	c := &workers{main: b, bind: bind}
	b.OnReset(true, func() { c.all = nil })
	b.problem = bind(b)
	b.problem.Workers = c
	return b.problem
}

type workers struct {
	main *Binding
	bind func(*Binding) *match.Problem
	all  []*worker // nil until needed
	busy bool
}

type worker struct {
	run     Run
	problem *match.Problem // nil until its goroutine has bound it
}

// Start implements [match.Workers].
func (c *workers) Start(work func(*match.Problem)) (wait func()) {
	main := c.main.Run
	// A limit must stop the query at its limit, which only one meter can see.
	// And the first goroutine's own share of shared work may come to more that is worth sharing.
	if main.Meter.HasLimit() || c.busy {
		return func() {}
	}
	c.busy = true
	for len(c.all) < runtime.GOMAXPROCS(0)-1 {
		m := new(worker)
		m.run.Begin(main.Meter.Context(), main.Tx.Fork(), Limits{Memory: main.maxMemory}, main.Env.Params)
		m.run.memory = main.memory
		c.all = append(c.all, m)
	}
	var running sync.WaitGroup
	for _, m := range c.all {
		running.Go(func() {
			m.run.Meter.Fail(m.run.Tx.Guard(func() error {
				if m.problem == nil {
					m.problem = c.bind(Bind(&m.run, c.main.Pattern))
				}
				work(m.problem)
				return nil
			}))
		})
	}
	return func() {
		running.Wait()
		c.busy = false
		for _, m := range c.all {
			main.Meter.Add(m.run.Meter.Reads)
			main.Env.TakeWork(&m.run.Env)
			main.Meter.Fail(m.run.Meter.Err())
			m.run.Meter.Reads = match.Reads{}
		}
	}
}
