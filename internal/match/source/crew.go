package source

import (
	"runtime"
	"sync"

	"github.com/gstore-db/gstore/internal/match"
)

// WithCrew returns what bind makes of b, able to work on all cores. For each further
// goroutine, bind is called again with a binding of the same pattern.
func (b *Binding) WithCrew(bind func(*Binding) *match.Problem) *match.Problem {
	c := &crew{leader: b, bind: bind}
	b.OnReset(true, func() { c.members = nil })
	b.problem = bind(b)
	b.problem.Crew = c
	return b.problem
}

type crew struct {
	leader  *Binding
	bind    func(*Binding) *match.Problem
	members []*member // nil until needed
	busy    bool
}

type member struct {
	run     Run
	problem *match.Problem // nil until its goroutine has bound it
}

// Start implements [match.Crew].
func (c *crew) Start(work func(*match.Problem)) (wait func()) {
	leader := c.leader.Run
	// A budget must stop the query at its limit, which only one meter can see.
	// And the leader's own part of shared work may come to more that is worth sharing.
	if leader.Meter.HasBudget() || c.busy {
		return func() {}
	}
	c.busy = true
	for len(c.members) < runtime.GOMAXPROCS(0)-1 {
		m := new(member)
		m.run.Begin(leader.Meter.Context(), leader.Tx.Fork(), Limits{Memory: leader.maxMemory}, leader.Env.Params)
		m.run.memory = leader.memory
		c.members = append(c.members, m)
	}
	var running sync.WaitGroup
	for _, m := range c.members {
		running.Go(func() {
			m.run.Meter.Fail(m.run.Tx.Guard(func() error {
				if m.problem == nil {
					m.problem = c.bind(Bind(&m.run, c.leader.Pattern))
				}
				work(m.problem)
				return nil
			}))
		})
	}
	return func() {
		running.Wait()
		c.busy = false
		for _, m := range c.members {
			leader.Meter.Add(m.run.Meter.Reads)
			leader.Env.TakeWork(&m.run.Env)
			leader.Meter.Fail(m.run.Meter.Err())
			m.run.Meter.Reads = match.Reads{}
		}
	}
}
