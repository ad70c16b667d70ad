package operator

import (
	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/schema"
)

// Program is the operators of a plan. It holds the state of one execution at a time: Begin once
// the plan has been prepared, Next until the rows end, and Close. Then it may be executed again.
type Program struct {
	x     *execution
	main  *pipeline
	slots []int // of the columns

	// What it takes to share a scan among the cores.
	plan      *physical.Plan
	steps     []step
	profiles  bool
	workers   []*Program
	signature string // of the steps; empty until there is a worker

	row     []schema.Value
	repeats uint64 // how many more times row is due
}

// Build makes the operators of a plan. With profile they measure themselves.
func Build(p *physical.Plan, c *access.Context, profile bool) (*Program, error) {
	x := &execution{Context: c, lastRead: make([]int, len(p.Query.Variables))}
	b := &builder{execution: x, query: p.Query, sinks: p.Sinks, profile: profile}
	program := &Program{x: x, plan: p, profiles: profile, row: make([]schema.Value, len(p.Query.Columns))}
	program.main, _ = b.nest(p.Main)
	for _, column := range p.Query.Columns {
		program.slots = append(program.slots, b.read(column.Variable)...)
	}
	program.steps = b.steps
	x.row = make([]schema.Value, len(x.lastRead))
	return program, b.err
}

// Begin starts an execution.
func (p *Program) Begin() { p.x.changes, p.x.warnings = Changes{}, nil }

// Next returns the next row, which is valid until the next call.
func (p *Program) Next() (row []schema.Value, ok bool, err error) {
	x := p.x
	if p.plan.Sinks != nil && !p.main.started {
		if err := p.runScan(); err != nil {
			return nil, false, x.cause(err)
		}
	}
	for p.repeats == 0 || len(p.slots) == 0 {
		if p.repeats, err = p.main.next(); p.repeats == 0 {
			return nil, false, x.cause(err)
		}
		for i, slot := range p.slots {
			p.row[i] = x.row[slot]
		}
	}
	p.repeats--
	if err := x.cause(x.work(1)); err != nil {
		return nil, false, err
	}
	return p.row, true, nil
}

// Close ends an execution, and lets go of all that it has read.
func (p *Program) Close() {
	p.main.reset()
	p.x.end()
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

// Changes returns what the execution has written so far. It lasts until the next Begin.
func (p *Program) Changes() Changes { return p.x.changes }

// Warnings returns what the execution has met so far that its user should know.
func (p *Program) Warnings() []string { return p.x.warnings }
