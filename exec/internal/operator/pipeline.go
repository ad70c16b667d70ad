package operator

import "errors"

// operator is one step of a query. Its input and its output are the shared row.
type operator interface {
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

// streaming is part of an operator that has nothing to do at the end of its input.
type streaming struct{}

func (streaming) end() error { return nil }

// rowwise has the methods of an operator that makes at most one row of each input.
type rowwise struct {
	streaming
	pending uint64
}

func (r *rowwise) reset() { r.pending = 0 }

func (r *rowwise) next() (uint64, error) {
	count := r.pending
	r.pending = 0
	return count, nil
}

// pipeline is a line of operators. Its input is one row: whatever the shared row holds when it starts.
type pipeline struct {
	execution *execution
	operators []operator
	started   bool
	first     int // the operators before this one have ended
}

// next returns how often the next row occurs, or 0 at the end.
//
// It steps back to the last operator that has a row, and forward with that row.
// A loop does so in place of calls, as a query may have any number of clauses.
func (p *pipeline) next() (uint64, error) {
	last, meter := len(p.operators)-1, &p.execution.Meter
	if !p.started {
		p.started = true
		if err := p.operators[0].accept(1); err != nil {
			return 0, err
		}
		if err := p.operators[0].end(); err != nil {
			return 0, err
		}
	}
	for i := last; ; {
		count, err := p.operators[i].next()
		if err != nil && errors.Is(err, errEnough) {
			p.first, err = i, nil
		}
		switch {
		case err != nil:
		case count > 0 && meter.AddWork(1), count == 0 && meter.Stop(1):
			err = meter.Err()
		case count == 0 && i == p.first && i < last:
			i++
			p.first, err = i, p.operators[i].end()
		case count == 0 && i > p.first:
			i--
		case i == last:
			return count, nil
		default:
			i++
			err = p.operators[i].accept(count)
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
	for _, op := range p.operators {
		op.reset()
	}
	p.started, p.first = false, 0
}
