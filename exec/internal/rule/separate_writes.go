package rule

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
)

// A clause reads all its rows before it writes, and the next one sees all that it wrote. So rows wait before a write
// if the graph has been read, and after it if anything follows. Each of several equal rows makes its own writes.
var _ = register("separate_writes", sequencing, func(q *plan.Query) {
	for _, p := range q.Pipelines() {
		var done []plan.Step
		usesGraph := false
		for i, step := range p.Steps {
			if plan.Writes(step) {
				done = appendWrite(done, step, usesGraph)
				if i < len(p.Steps)-1 || len(q.Columns) > 0 {
					done = append(done, &plan.Buffer{})
				}
			} else {
				done = append(done, step)
			}
			usesGraph = usesGraph || touchesGraph(q, step)
		}
		p.Steps = done
	}
	markAfterWrites(q)
})

func appendWrite(done []plan.Step, write plan.Step, usesGraph bool) []plan.Step {
	if _, gathers := write.(*plan.Delete); gathers {
		return append(done, write) // it reads all its rows by itself
	}
	if _, repeats := fromEnd[*plan.Repeat](done, 1); repeats {
		done = done[:len(done)-1]
	}
	if _, waits := fromEnd[*plan.Buffer](done, 1); usesGraph && !waits {
		done = append(done, &plan.Buffer{})
	}
	return append(done, &plan.Repeat{}, write)
}

func touchesGraph(q *plan.Query, step plan.Step) bool {
	switch step.(type) {
	case *plan.Match, *plan.Simulation:
		return true
	}
	return plan.Writes(step) || len(q.Nested(step)) > 0
}

func markAfterWrites(q *plan.Query) {
	written := false
	q.Walk(q.Main, func(step plan.Step) {
		switch step := step.(type) {
		case *plan.Match:
			step.AfterWrite = written
		case *plan.Simulation:
			step.AfterWrite = written
		case *plan.Limit:
			step.AfterWrite = written
		default:
			written = written || plan.Writes(step)
		}
	})
}
