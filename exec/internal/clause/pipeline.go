package clause

import (
	"errors"
	"slices"
)

// operator is one step of a query. Its input and its output are the shared row.
type operator interface {
	// settle learns what the later operators need, and returns what this one does. It ends compiling.
	settle(later demand) (demand, error)
	// forecast prepares an execution, and returns the most rows that may come of the input.
	forecast(f *forecast, in flow) (flow, error)
	describe(e *explainer) error

	// accept says that the row holds new input, which occurs count times.
	accept(count uint64) error
	// end says that no more input will come.
	end() error
	// next makes the next row of the input so far, and returns how often it occurs. It returns 0 if there is none.
	next() (count uint64, err error)
	// reset forgets all input, and releases the memory that it took.
	reset()
}

// errEnough is what next returns when an operator wants no more input.
var errEnough = errors.New("enough rows")

// demand is what the operators after some point need of the rows.
type demand struct {
	existence bool // it does not matter how often a row occurs
	early     bool // they may stop before the last row
}

// relay has the methods of an operator that makes at most one row of each input.
type relay struct {
	pending uint64
}

func (r *relay) settle(later demand) (demand, error)         { return later, nil }
func (r *relay) forecast(_ *forecast, in flow) (flow, error) { return in, nil }
func (r *relay) end() error                                  { return nil }
func (r *relay) reset()                                      { r.pending = 0 }

func (r *relay) next() (uint64, error) {
	count := r.pending
	r.pending = 0
	return count, nil
}

// stage is an operator with the subqueries of its expressions.
type stage struct {
	operator
	subqueries []subquery
}

// pipeline is a line of operators. Its input is one row: whatever the shared row holds when it starts.
type pipeline struct {
	machine *machine
	stages  []stage
	started bool
	first   int // the stages before this one have ended
}

// next returns how often the next row occurs, or 0 at the end.
//
// It steps back to the last stage that has a row, and forward with that row.
// A loop does so in place of calls, as a query may have any number of clauses.
func (p *pipeline) next() (uint64, error) {
	last := len(p.stages) - 1
	if !p.started {
		p.started = true
		if err := p.stages[0].accept(1); err != nil {
			return 0, err
		}
		if err := p.stages[0].end(); err != nil {
			return 0, err
		}
	}
	for i := last; ; {
		count, err := p.stages[i].next()
		if err != nil && errors.Is(err, errEnough) {
			p.first, err = i, nil
		}
		switch {
		case err != nil:
		case count == 0 && i == p.first && i < last:
			i++
			p.first, err = i, p.stages[i].end()
		case count == 0 && i > p.first:
			i--
		case i == last:
			return count, nil
		default:
			i++
			err = p.stages[i].accept(count)
		}
		if err == nil {
			err = p.machine.Tick(1)
		}
		if err != nil {
			return 0, err
		}
	}
}

// reset makes the pipeline ready to start again.
func (p *pipeline) reset() {
	if !p.started {
		return
	}
	for _, s := range p.stages {
		s.reset()
	}
	p.started, p.first = false, 0
}

func (p *pipeline) settle(later demand) (err error) {
	for _, s := range slices.Backward(p.stages) {
		if later, err = s.settle(later); err != nil {
			break
		}
	}
	return err
}

// forecast returns the most rows that come of one start.
func (p *pipeline) forecast(f *forecast) (rows flow, err error) {
	rows = oneRow
	for _, s := range p.stages {
		for _, sub := range s.subqueries {
			starts := rows
			if sub.inLoop {
				starts = endless
			}
			if _, err := f.nested(sub.pipeline, starts); err != nil {
				return rows, err
			}
		}
		if rows, err = s.forecast(f, rows); err != nil {
			break
		}
	}
	return rows, err
}
