package operator

import (
	"errors"

	"github.com/gstore-db/gstore/internal/vector"
)

// operator is one step of a query. Its input and its output are the shared row, and with that perhaps a batch.
type operator interface {
	// accept says that the row holds new input, which occurs count times.
	accept(count uint64) error
	// end says that no more input will come.
	end() error
	// next makes the next row of the input so far, and returns how often it occurs. It returns 0 if there is none.
	// It may instead return what [execution.emit] does.
	next() (count uint64, err error)
	// reset forgets all input, and releases the memory that it took.
	reset()
}

// batchOperator is an operator that can take many rows at once.
type batchOperator interface {
	// acceptBatch is accept for a batch, which stays valid until next has returned 0. If it declines, it gets the rows one by one.
	acceptBatch(b *vector.Batch) (taken bool, err error)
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

// emit makes a batch the output of the operator at hand. It returns the number of its rows, for next to return.
func (x *execution) emit(b *vector.Batch) uint64 {
	if b.Len() > 0 {
		x.emitted = b
	}
	return uint64(b.Len())
}

// pipeline is a line of operators. Its input is one row: whatever the shared row holds when it starts.
type pipeline struct {
	execution *execution
	operators []operator
	// sink, if set, takes the rows of the last operator, and is neither ended nor reset with it.
	sink    operator
	started bool
	first   int // the operators before this one have ended

	// unpacked has, for each operator, a batch of its own that is being handed on row by row. It is nil until there is one.
	unpacked []unpackedBatch
}

type unpackedBatch struct {
	*vector.Batch
	sent int
}

// next returns how often the next row occurs, or 0 at the end. With a sink it returns only then.
//
// It steps back to the last operator that has a row, and forward with that row.
// A loop does so in place of calls, as a query may have any number of clauses.
func (p *pipeline) next() (uint64, error) {
	last := len(p.operators) - 1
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
		count, err := p.produce(i)
		switch {
		case err != nil:
		case p.execution.emitted != nil:
			i, err = p.handOnBatch(i)
		case count == 0 && i == p.first && i < last:
			i++
			p.first, err = i, p.operators[i].end()
		case count == 0 && i > p.first:
			i--
		case i < last:
			i++
			err = p.operators[i].accept(count)
		case count > 0 && p.sink != nil:
			err = p.sink.accept(count)
		default:
			return count, nil
		}
		if err != nil {
			p.execution.emitted = nil
			return 0, err
		}
	}
}

// produce gets the next output of an operator, and counts its rows as work.
func (p *pipeline) produce(i int) (uint64, error) {
	x := p.execution
	if p.unpacked != nil && p.unpacked[i].Batch != nil {
		if u := &p.unpacked[i]; u.sent < u.Len() {
			u.sent++
			return u.Load(x.row, u.sent-1), x.Tick(1)
		}
		p.unpacked[i].Batch = nil
	}
	count, err := p.operators[i].next()
	if err != nil && errors.Is(err, errEnough) {
		p.first, err = i, nil
	}
	if err == nil && (count > 0 && x.Meter.AddWork(x.rowsEmitted()) || count == 0 && x.Meter.Stop(1)) {
		err = x.Meter.Err()
	}
	return count, err
}

// rowsEmitted returns how many rows an operator's output has, if it has any.
func (x *execution) rowsEmitted() int {
	if x.emitted == nil {
		return 1
	}
	return x.emitted.Len()
}

// handOnBatch offers the batch of an operator to the next, and returns which of them goes on.
func (p *pipeline) handOnBatch(i int) (int, error) {
	b, consumer, next := p.execution.emitted, p.sink, i
	if p.execution.emitted = nil; i+1 < len(p.operators) {
		consumer, next = p.operators[i+1], i+1
	}
	if consumer, ok := consumer.(batchOperator); ok {
		if taken, err := consumer.acceptBatch(b); taken || err != nil {
			return next, err
		}
	}
	if p.unpacked == nil {
		p.unpacked = make([]unpackedBatch, len(p.operators))
	}
	p.unpacked[i] = unpackedBatch{Batch: b}
	return i, nil
}

// reset makes the pipeline ready to start again.
func (p *pipeline) reset() {
	if !p.started {
		return
	}
	for _, op := range p.operators {
		op.reset()
	}
	clear(p.unpacked)
	p.started, p.first = false, 0
}
