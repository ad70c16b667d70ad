package access

import (
	"errors"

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
