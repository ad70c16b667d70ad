package match

import (
	"context"
	"fmt"
	"math"

	"github.com/gstore-db/gstore/schema"
)

// Meter counts one goroutine's work, and stops it on cancellation, on an error, or when
// the reads or all the work pass a limit.
type Meter struct {
	Reads
	// Steps counts what the kernels do besides reading: each row, partial or whole, that a join
	// makes, and each node that a simulation or a tree count tests or removes.
	Steps int64
	// Postponed says that some condition has failed, and has let its element pass for now.
	Postponed bool

	added             int64 // by the caller
	maxReads, maxWork int64
	departed          bool
	ctx               context.Context
	credit            int // the work that may be done before the next poll
	err               error
}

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

// workPerPoll is some tens of microseconds of scanning, and some milliseconds of seeks.
const workPerPoll = 1 << 12

// NoLimit lets a meter go on without limit.
const NoLimit = math.MaxInt64

// NewMeter returns a meter at zero.
func NewMeter(ctx context.Context, maxReads int64) Meter {
	return Meter{ctx: ctx, maxReads: maxReads, maxWork: NoLimit}
}

// LimitWork makes the meter stop once [Meter.Work] passes maxWork.
func (m *Meter) LimitWork(maxWork int64) { m.maxWork, m.credit = maxWork, -1 }

// LimitReads makes the meter stop once the reads pass maxReads.
func (m *Meter) LimitReads(maxReads int64) { m.maxReads, m.credit = maxReads, -1 }

// Work returns all four counters of reads, the steps, and what the caller has added.
func (m *Meter) Work() int64 { return m.Total() + m.Records + m.Steps + m.added }

// WorkLeft returns how much more work the limit allows.
func (m *Meter) WorkLeft() int64 { return m.maxWork - m.Work() }

// ForgetWork puts all counts back to zero.
func (m *Meter) ForgetWork() { m.Reads, m.Steps, m.added = Reads{}, 0, 0 }

// Collect moves the counts and the error of a worker's meter, which must be at rest, to m.
func (m *Meter) Collect(worker *Meter) {
	m.Add(worker.Reads)
	m.Steps, m.added = m.Steps+worker.Steps, m.added+worker.added
	m.Postponed = m.Postponed || worker.Postponed
	m.Fail(worker.Err())
	worker.Reads, worker.Steps, worker.added = Reads{}, 0, 0
}

// Context returns the context that the meter watches.
func (m *Meter) Context() context.Context { return m.ctx }

// HasLimit reports whether reads or work are limited. It is asked before a kernel departs from what it would do otherwise.
func (m *Meter) HasLimit() bool {
	m.departed = m.maxReads != NoLimit || m.maxWork != NoLimit
	return m.departed
}

// Departed reports whether the work so far might have been other without the limits.
func (m *Meter) Departed() bool { return m.departed }

// Step counts n steps of a kernel, and reports whether to give up.
func (m *Meter) Step(n int) bool {
	m.Steps += int64(n)
	m.credit -= n
	return m.credit < 0 && m.poll()
}

// AddWork counts n units of the caller's own work, and reports whether to give up.
func (m *Meter) AddWork(n int) bool {
	m.added += int64(n)
	m.credit -= n
	return m.credit < 0 && m.poll()
}

// Stop reports whether to give up. It counts nothing: work, which is about what has been done
// since the last call, only decides when the context and the limits are looked at.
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
	// One unit of credit may stand for a read, a record and a step.
	m.credit = int(min(workPerPoll, (m.maxReads-m.Total())/2, m.WorkLeft()/4))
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
	if m.err == nil && m.WorkLeft() < 0 {
		m.Fail(fmt.Errorf("%w: the query passed its limit of %d units of work", schema.ErrRefused, m.maxWork))
	}
	return m.err
}
