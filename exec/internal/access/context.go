package access

import (
	"errors"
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

	// Tolerant makes an image keep the elements on which a condition fails, and raise no error for them.
	Tolerant bool
	// Unbounded says that this execution has had to leave the plan that its bound rests on.
	Unbounded bool

	params   schema.Params
	operands map[string]*Operand
	lookup   schema.Params // the method parameter, made once so that an execution need not allocate it
}

// Operand is a value that patterns know as a parameter, or the error that computing it gave.
type Operand struct {
	Value  schema.Value
	Err    error
	Varies bool // from row to row
}

// SetParams gives the values of the statement's own parameters.
func (c *Context) SetParams(params schema.Params) {
	if c.lookup == nil {
		c.lookup = c.parameter
	}
	c.params, c.Env.Params, c.Unbounded = params, c.lookup, false
}

func (c *Context) parameter(name string) schema.Value {
	if operand := c.operands[name]; operand != nil {
		return operand.Value
	}
	return c.params(name)
}

// AddOperand makes an operand known as a parameter, until ForgetOperands.
func (c *Context) AddOperand(name string, operand *Operand) {
	if c.operands == nil {
		c.operands = map[string]*Operand{}
	}
	c.operands[name] = operand
}

// ForgetOperands is called when a new plan replaces the last.
func (c *Context) ForgetOperands() { c.operands = nil }

// BoundedVia returns what to report of a step that reads the graph within a bound.
func (c *Context) BoundedVia() schema.Via {
	if c.Via == schema.ViaGraph {
		return schema.ViaGraph
	}
	return schema.ViaBounded
}

// varies reports whether a parameter's value is not known before the query runs.
func (c *Context) varies(param string) bool {
	if operand := c.operands[param]; operand != nil {
		return operand.Varies
	}
	return c.Unknown != nil && c.Unknown(param)
}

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

// unlimited is the Rows of a report that proves no limit.
const unlimited = math.MaxUint64

// Report says how a pattern will be answered.
type Report struct {
	Via   schema.Via
	Views []string
	// Bound is for one start. It is set whenever there is one, whichever access path was chosen.
	Bound *index.Bound
	// Rows is the most results of Next for one start.
	Rows         uint64
	RowsMeasured bool
	// FromViews says that the bound is that of a look-up in views, and not of a fetch plan.
	FromViews bool
	// Obstacle says why there is no bound. Version changes whenever the bound may have.
	Obstacle string
	Version  uint64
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

// Set keeps the outcome of computing the operand, and returns an error that cannot wait for a match.
func (o *Operand) Set(v schema.Value, err error) error {
	if o.Value, o.Err = v, err; errors.Is(err, schema.ErrEvaluation) {
		return nil
	}
	return err
}

// Fork begins an execution of the same statement in the context of a worker.
func (c *Context) Fork(worker *Context) {
	c.Run.Fork(&worker.Run)
	worker.Via, worker.Derived, worker.Tolerant = c.Via, c.Derived, c.Tolerant
	worker.SetParams(c.params)
}

// Join moves what a worker has counted to c.
func (c *Context) Join(worker *Context) {
	c.Collect(&worker.Run)
	c.Unbounded = c.Unbounded || worker.Unbounded
}
