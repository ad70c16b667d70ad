package solve

import (
	"math"
	"slices"

	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
)

// Context is what the matchers of one statement share.
type Context struct {
	source.Run
	Via     schema.Via
	Derived *Derived
	// Unknown, if set before compiling, tells the parameters that have no value, as in explain.
	Unknown func(param string) bool

	matchers []*Matcher
	hops     []*Hop
}

// Demands returns what must be bounded for the statement to be. It must have been prepared.
func (c *Context) Demands() (demands []index.Demand) {
	for _, m := range c.matchers {
		demands = append(demands, m.demand())
	}
	for _, h := range c.hops {
		demands = append(demands, h.demand())
	}
	return demands
}

// Query is a pattern, with what the rest of the statement wants of it.
type Query struct {
	Pattern *schema.Pattern // it may end in absent edges
	Want    join.Demand
	// Combined is, in the simulation modes, the nodes whose combinations are the rows.
	Combined schema.NodeSet
	Distinct [][2]int       // nodes that must differ
	Filters  []match.Filter // they report errors to the meter
	// Varies tells the parameters whose values change from row to row. It is nil if there are none.
	Varies func(param string) bool
	Early  bool // the consumer may stop early
	Image  bool // Image is called, and not Next
}

// unlimited is the Rows of a report that proves no limit.
const unlimited = math.MaxUint64

// Report says how a pattern will be answered.
type Report struct {
	Via   schema.Via
	Views []string
	// Bound is for one start. It is set whenever there is one, whichever way was chosen.
	Bound *index.Bound
	// Rows is the most results of Next for one start.
	Rows         uint64
	RowsMeasured bool
	// Parallel says that it is parallel edges which leave Rows without a limit.
	Parallel bool
}

// Explanation is a report with its reasons.
type Explanation struct {
	Report
	Steps   []string
	Pattern *schema.Pattern
	// Sources names where each edge is read: a view, "graph" or "fetch plan".
	Sources []string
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
