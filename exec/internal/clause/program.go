package clause

import (
	"github.com/gstore-db/gstore/exec/internal/solve"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// Program is a compiled query. It holds the state of one execution at a time: Prepare,
// Next until the rows end, and Close. Then it may be executed again.
type Program struct {
	machine    *machine
	main       *pipeline
	columns    []string
	slots      []int // of the columns
	parameters []string

	forecast forecast
	row      []schema.Value
	repeats  uint64 // how many more times row is due
}

// Compile checks a query and makes its operators. It uses no transaction.
// A program for [schema.ViaViews] differs from the others, so that way must be in the context already.
func Compile(q *syntax.Query, context *solve.Context) (*Program, error) {
	parameters := expr.UsesOf(q).Parameters
	c := newCompiler(context, parameters)
	main, columns, err := c.query(q, nil)
	if err == nil {
		err = main.settle(demand{existence: len(columns) == 0})
	}
	if err != nil {
		return nil, err
	}
	c.row = make([]schema.Value, len(c.slots))
	p := &Program{machine: c.machine, main: main, parameters: parameters, row: make([]schema.Value, len(columns))}
	for _, column := range columns {
		p.columns, p.slots = append(p.columns, column.name), append(p.slots, column.Slot)
	}
	return p, nil
}

// Columns returns the names of the columns. A query that ends in a write has none, and no rows.
func (p *Program) Columns() []string { return p.columns }

// Parameters returns the names of the parameters, sorted.
func (p *Program) Parameters() []string { return p.parameters }

// Prepare begins an execution, and chooses how each pattern is answered. It reads and
// writes nothing. Even if it fails, Close must follow.
func (p *Program) Prepare(params schema.Params) (Summary, error) {
	if err := p.machine.begin(params); err != nil {
		return Summary{}, err
	}
	p.forecast = forecast{starts: oneRow}
	if _, err := p.main.forecast(&p.forecast); err != nil {
		return Summary{}, err
	}
	return p.forecast.summary(p.machine.Via)
}

// Next returns the next row, which is valid until the next call.
func (p *Program) Next() (row []schema.Value, ok bool, err error) {
	m := p.machine
	for p.repeats == 0 || len(p.slots) == 0 {
		if p.repeats, err = p.main.next(); p.repeats == 0 {
			return nil, false, m.explain(err)
		}
		for i, slot := range p.slots {
			p.row[i] = m.row[slot]
		}
	}
	p.repeats--
	if err := m.explain(m.Tick(1)); err != nil {
		return nil, false, err
	}
	return p.row, true, nil
}

// Close ends an execution, and lets go of all that it has read.
func (p *Program) Close() {
	p.main.reset()
	p.machine.end()
	p.repeats = 0
	clear(p.row)
}

// Changes counts what a statement has written.
type Changes struct {
	NodesCreated, NodesDeleted int64
	EdgesCreated, EdgesDeleted int64
	LabelsAdded, LabelsRemoved int64
	PropertiesSet              int64 // those removed included
}

// Changes returns what the execution has written so far. It lasts until the next Prepare.
func (p *Program) Changes() Changes { return p.machine.changes }
