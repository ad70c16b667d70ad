package match

import (
	"context"
	"fmt"
	"math"

	"github.com/gstore-db/gstore/schema"
)

// Reads counts what a query has read.
type Reads struct {
	Nodes   int64 // ids taken from label sets, keys and property indexes
	Edges   int64 // entries of neighbour lists and index rows, and single-edge probes
	View    int64 // entries of extensions
	Records int64 // look-ups of the key, labels or properties of something already fetched
}

// Add adds other to r.
func (r *Reads) Add(other Reads) {
	r.Nodes += other.Nodes
	r.Edges += other.Edges
	r.View += other.View
	r.Records += other.Records
}

// Total is what a limit on reads caps.
func (r *Reads) Total() int64 { return r.Nodes + r.Edges + r.View }

// Meter counts one goroutine's reads, and stops its work on cancellation, on an
// error, or when the reads pass a limit.
type Meter struct {
	Reads
	ctx      context.Context
	maxReads int64
	credit   int // the work that may be done before the next poll
	err      error
}

// workPerPoll is some tens of microseconds of scanning, and some milliseconds of seeks.
const workPerPoll = 1 << 12

// NoLimit lets a meter read without limit.
const NoLimit = math.MaxInt64

// NewMeter returns a meter at zero.
func NewMeter(ctx context.Context, maxReads int64) Meter { return Meter{ctx: ctx, maxReads: maxReads} }

// Context returns the context that the meter watches.
func (m *Meter) Context() context.Context { return m.ctx }

// HasLimit reports whether reads are limited.
func (m *Meter) HasLimit() bool { return m.maxReads != NoLimit }

// Stop notes some steps of work, and reports whether to give up.
func (m *Meter) Stop(work int) bool {
	m.credit -= work
	return m.credit < 0 && m.poll()
}

func (m *Meter) poll() bool {
	if m.credit = 0; m.err == nil && m.ctx.Err() != nil {
		m.err = context.Cause(m.ctx)
	}
	if m.Err() != nil {
		m.credit = -1
		return true
	}
	m.credit = int(min(workPerPoll, (m.maxReads-m.Total())/2))
	return false
}

// Fail stops the work with err, if that is not nil. The first error stays.
func (m *Meter) Fail(err error) {
	if err != nil && m.err == nil {
		m.err, m.credit = err, -1
	}
}

// Err returns why the work was stopped, if it was.
func (m *Meter) Err() error {
	if m.err == nil && m.Total() > m.maxReads {
		m.Fail(fmt.Errorf("%w: the query passed its budget of %d reads", schema.ErrRefused, m.maxReads))
	}
	return m.err
}
