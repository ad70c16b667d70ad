package access

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
)

// Query is a pattern, with what the rest of the statement wants of it.
type Query struct {
	Pattern *schema.Pattern // it may end in absent edges
	Want    join.Demand
	// Combined is, in the simulation modes, the nodes whose combinations are the rows.
	Combined schema.NodeSet
	Distinct [][2]int // nodes that must differ
	Tests    []*Test
	// Varies tells the parameters whose values change from row to row. New sets it, unless there are none.
	Varies func(param string) bool
	Early  bool // the consumer may stop early
	Image  bool // Image is called, and not Next
	// Sifts says that it is started for each entry of a long walk in order, and may rule out most of them.
	Sifts bool
}

// Test is a condition across nodes, which a join applies as soon as it has them.
type Test struct {
	Nodes   schema.NodeSet
	MayFail bool
	Holds   func(ids []uint32) (bool, error) // it must be set before the first run
}

func (t *Test) filter(run *source.Run) match.Filter {
	return match.Filter{Nodes: t.Nodes, Test: func(ids []uint32) bool {
		holds, err := t.Holds(ids)
		if err != nil && run.Postpone(err) {
			return true
		}
		run.Meter.Fail(err)
		return holds
	}}
}

// eachCondition visits all conditions of p, those of its predicates too.
func eachCondition(p *schema.Pattern, visit func(conditions *[]schema.Condition)) {
	for u := range p.Nodes {
		visit(&p.Nodes[u].Conditions)
	}
	for e := range p.Edges {
		visit(&p.Edges[e].Conditions)
	}
	for i := range p.Predicates {
		eachCondition(p.Predicates[i].Pattern, visit)
	}
}

func clonePattern(p *schema.Pattern) *schema.Pattern {
	c := &schema.Pattern{Mode: p.Mode, Nodes: slices.Clone(p.Nodes), Edges: slices.Clone(p.Edges), Predicates: slices.Clone(p.Predicates)}
	for i := range c.Predicates {
		c.Predicates[i].Pattern = clonePattern(c.Predicates[i].Pattern)
	}
	return c
}

// WithValues returns p with the values of its parameters in their places, so that they can
// imply the conditions of views. Those that vary stay as they are; varies may be nil.
func WithValues(p *schema.Pattern, params schema.Params, varies func(string) bool) *schema.Pattern {
	p = clonePattern(p)
	eachCondition(p, func(conditions *[]schema.Condition) {
		*conditions = slices.Clone(*conditions)
		for i, c := range *conditions {
			if c.Param != "" && (varies == nil || !varies(c.Param)) {
				(*conditions)[i].Value, (*conditions)[i].Param = params(c.Param), ""
			}
		}
	})
	return p
}
