package rule

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
)

// A node keeps the labels that it was matched with until something is written. A later pattern that
// knows them can use the constraints, indexes and views of those labels, and need not test them again.
var _ = register("carry_labels", annotating, func(q *plan.Query) {
	(&labelFacts{Query: q, known: map[string][]string{}}).pipeline(q.Main)
})

type labelFacts struct {
	*plan.Query
	known map[string][]string
}

func (f *labelFacts) pipeline(p *plan.Pipeline) {
	// What this pipeline learns of a given node does not hold outside, where rows pass that did not match.
	outside := map[string][]string{}
	for _, step := range p.Steps {
		switch step := step.(type) {
		case *plan.Match:
			f.match(step, outside)
		case *plan.Simulation:
			for u, variable := range step.Nodes {
				f.known[variable] = step.Pattern.Nodes[u].Labels
			}
		}
		if plan.Writes(step) {
			f.known, outside = map[string][]string{}, map[string][]string{}
		}
		for _, nested := range f.Nested(step) {
			f.pipeline(nested)
		}
		if plan.Writes(step) {
			f.known = map[string][]string{}
		}
	}
	for variable, labels := range outside {
		f.known[variable] = labels
	}
}

func (f *labelFacts) match(m *plan.Match, outside map[string][]string) {
	for u := range m.Nodes {
		n := &m.Nodes[u]
		if _, saved := outside[n.Variable]; n.Given && !saved {
			outside[n.Variable] = f.known[n.Variable]
		}
		n.Known = f.known[n.Variable]
		n.AddLabels(n.Known)
		f.known[n.Variable] = n.Labels
	}
}
