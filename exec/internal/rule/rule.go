package rule

import (
	"cmp"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
)

// phase orders the rules. Those of one phase do not depend on each other.
type phase uint8

const (
	// isolating sets apart what must not move.
	isolating phase = iota
	// pushing moves conditions to the patterns that they are about.
	pushing
	// merging makes one step of several.
	merging
	// tidying removes what is no longer needed.
	tidying
	// specialising puts conditions and aggregates in the forms that can be read cheaply.
	specialising
	// steering hands conditions to the searches for paths.
	steering
	// limiting finds where fewer rows will do.
	limiting
	// sequencing keeps writes apart from what they must not affect.
	sequencing
	// annotating notes facts about the finished steps.
	annotating
)

type rule struct {
	name  string
	phase phase
	apply func(*plan.Query)
}

// rules is in the order in which they run.
var rules []*rule

func register(name string, p phase, apply func(*plan.Query)) *rule { //nolint:unparam // a result lets a declaration call it
	r := &rule{name, p, apply}
	rules = append(rules, r)
	slices.SortFunc(rules, func(a, b *rule) int { return cmp.Or(cmp.Compare(a.phase, b.phase), cmp.Compare(a.name, b.name)) })
	return r
}

// Apply runs all the rules on a plan, and then passes its demands down.
func Apply(q *plan.Query) {
	for _, r := range rules {
		r.apply(q)
	}
	q.PassDemands()
}

// eachStep makes a rule that rebuilds every pipeline. For each step, add returns the steps so far with that one dealt with.
func eachStep(add func(q *plan.Query, done []plan.Step, step plan.Step) []plan.Step) func(*plan.Query) {
	return func(q *plan.Query) {
		for _, p := range q.Pipelines() {
			var done []plan.Step
			for _, step := range p.Steps {
				done = add(q, done, step)
			}
			p.Steps = done
		}
	}
}

// each makes a rule that changes every step of one kind in place.
func each[S plan.Step](change func(q *plan.Query, step S)) func(*plan.Query) {
	return func(q *plan.Query) {
		for _, p := range q.Pipelines() {
			for _, step := range p.Steps {
				if step, ok := step.(S); ok {
					change(q, step)
				}
			}
		}
	}
}

// fromEnd returns the nth last of some steps, from 1, if there is one of this kind.
func fromEnd[S plan.Step](steps []plan.Step, n int) (step S, ok bool) {
	if n <= len(steps) {
		step, ok = steps[len(steps)-n].(S)
	}
	return step, ok
}

// withoutProjections returns some steps without the projections at their end.
func withoutProjections(steps []plan.Step) []plan.Step {
	for {
		if _, ok := fromEnd[*plan.Project](steps, 1); !ok {
			return steps
		}
		steps = steps[:len(steps)-1]
	}
}
