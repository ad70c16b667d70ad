package gstore

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"
	"time"

	"github.com/gstore-db/gstore/exec"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
)

// stream is the state of a result. Whatever may end it early refers to this and not to the
// caller's Rows, which can therefore become unreachable.
type stream struct {
	columns, warnings []string
	rows              Rows // the caller's, unless the stream holds a snapshot

	mu     sync.Mutex // another goroutine may end the stream
	buffer []any      // the values of the rows that come next
	err    error
	stats  Stats
	// expired is why the context ended. It becomes err only if the caller asks for a row that it has cost.
	expired error

	result    *exec.Result // nil once all rows have been produced
	tx        *Tx
	ownsTx    bool
	streams   *streamSet
	settings  *settings
	beforeEnd func() error
	cancel    context.CancelFunc
	unwatch   func() // see watch
}

func newStream(ctx context.Context, s *settings) (*stream, context.Context) {
	r := &stream{settings: s}
	r.rows.stream = r
	ctx, r.cancel = s.limit(ctx)
	return r, ctx
}

// start runs the statement as far as its first rows or, with no streams to join, to its end.
func (r *stream) start(ctx context.Context, tx *Tx, s *Statement, streams *streamSet) (*Rows, error) {
	began := time.Now()
	if r.tx, r.err = tx, r.settings.err; r.err == nil {
		r.result, r.err = tx.exec.Run(ctx, s.exec, &r.settings.Options)
	}
	if r.err != nil {
		r.end(r.err)
		return nil, r.err
	}
	r.columns, r.warnings = r.result.Columns, r.result.Warnings
	r.stats = Stats{Via: Via(r.result.Via), Views: r.result.Views, Bound: (*Bound)(r.result.Bound)}
	if r.fill(began, streams == nil); r.result != nil {
		r.streams = streams
		if !streams.add(r) {
			r.end(errResultOutlived)
		} else if r.ownsTx {
			return r.watch(ctx), nil
		}
	}
	if r.err != nil {
		return nil, r.err
	}
	return &r.rows, nil
}

// watch returns a Rows, and ends the stream when that is unreachable or ctx has ended.
func (r *stream) watch(ctx context.Context) *Rows {
	rows := &Rows{stream: r}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.result == nil { // the database has just been closed
		return rows
	}
	cleanup := runtime.AddCleanup(rows, func(r *stream) { r.abort(nil) }, r)
	stop := context.AfterFunc(ctx, func() {
		r.mu.Lock()
		defer r.mu.Unlock()
		if r.result != nil {
			r.expired = context.Cause(ctx)
			r.end(nil)
		}
	})
	r.unwatch = func() {
		cleanup.Stop()
		stop()
	}
	return rows
}

// fill produces a batch of rows, or all that are left.
func (r *stream) fill(began time.Time, all bool) {
	const batchRows, batchBytes, batchTime = 256, source.FreeBytes / 2, 10 * time.Millisecond
	result, before, rows := r.result, len(r.buffer), 0
	if before == 0 {
		result.Release()
	}
	copier := valueCopier{tx: r.tx.store, result: result}
	more, err := result.Fill(func(row []schema.Value) bool {
		if r.buffer, rows = copier.appendRow(r.buffer, row), rows+1; all || copier.err != nil {
			return copier.err == nil
		}
		// The clock is read seldom, and keeps a slow query's first rows from waiting for a full batch.
		return rows < batchRows && copier.bytes < batchBytes && (rows < 2 || rows&(rows-1) != 0 || time.Since(began) < batchTime)
	})
	r.stats.Reads, r.stats.Work, r.stats.Changes = Reads(result.Reads), result.Work, Changes(result.Changes)
	r.stats.Via, r.stats.Bound, r.warnings = Via(result.Via), (*Bound)(result.Bound), result.Warnings
	switch {
	case err != nil:
		// Damage is found after the fact, so nothing that was read beside it may be handed out.
		r.buffer = r.buffer[:before]
		r.end(err)
	case copier.err != nil && all && rows > 1:
		r.end(result.Abort(fmt.Errorf("%w (because of a write the rows must be held in memory)", copier.err)))
	case copier.err != nil:
		r.end(result.Abort(copier.err))
	case !more && r.beforeEnd != nil:
		r.end(r.beforeEnd())
	case !more:
		r.end(nil)
	}
	r.stats.Elapsed += time.Since(began)
}

// end lets go of everything but the buffered rows.
func (r *stream) end(err error) {
	if r.result != nil {
		r.result.Close()
	}
	if r.streams != nil {
		r.streams.remove(r)
	}
	if r.unwatch != nil {
		r.unwatch()
	}
	if r.ownsTx {
		r.tx.db.endReading(r.tx)
	}
	r.cancel()
	r.result, r.tx, r.err = nil, nil, err
}

// drain produces all rows now, so that the result no longer needs its transaction.
func (r *stream) drain() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.result != nil {
		r.fill(time.Now(), true)
	}
}

// abort ends a result that still has rows to produce.
func (r *stream) abort(err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.result != nil {
		r.end(err)
	}
}

// next returns nil after the last row.
func (r *stream) next() (row []any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.buffer) == 0 && r.result != nil {
		r.buffer = nil
		r.fill(time.Now(), false)
	}
	if len(r.buffer) == 0 {
		r.err = cmp.Or(r.err, r.expired)
		return nil
	}
	n := len(r.columns)
	row, r.buffer = r.buffer[:n:n], r.buffer[n:]
	return row
}
