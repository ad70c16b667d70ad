package gstore

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/gstore-db/gstore/exec"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
)

// Rows is the result of a statement. It is for one goroutine. Until Next has returned
// false or Close has been called it may hold a snapshot, whose pages cannot be reused.
type Rows struct {
	columns, warnings []string
	current           []any

	mu     sync.Mutex // a commit may drain the result from another goroutine
	buffer []any      // the values of the rows that come next
	err    error
	stats  Stats

	result    *exec.Result // nil once all rows have been produced
	tx        *Tx
	ownsTx    bool
	streams   *streams
	settings  *settings
	beforeEnd func() error
	cancel    context.CancelFunc
}

func newRows(ctx context.Context, s *settings) (*Rows, context.Context) {
	r := &Rows{settings: s}
	ctx, r.cancel = s.limit(ctx)
	return r, ctx
}

// start runs the statement as far as its first rows or, with no streams to join, to its end.
func (r *Rows) start(ctx context.Context, tx *Tx, s *Statement, streams *streams) (*Rows, error) {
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
		streams.add(r)
		r.mu.Lock()
		defer r.mu.Unlock()
	}
	if r.err != nil {
		return nil, r.err
	}
	return r, nil
}

// fill produces a batch of rows, or all that are left.
func (r *Rows) fill(began time.Time, all bool) {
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
	r.stats.Reads, r.stats.Changes = Reads(result.Reads), Changes(result.Changes)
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
func (r *Rows) end(err error) {
	if r.result != nil {
		r.result.Close()
	}
	if r.streams != nil {
		r.streams.remove(r)
	}
	if r.ownsTx {
		r.tx.db.endReading(r.tx)
	}
	r.cancel()
	r.result, r.tx, r.err = nil, nil, err
}

// drain produces all rows now, so that the result no longer needs its transaction.
func (r *Rows) drain() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.result != nil {
		r.fill(time.Now(), true)
	}
}

// abort ends a result that still has rows to produce.
func (r *Rows) abort(err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.result != nil {
		r.end(err)
	}
}

// Columns returns the names of the columns. A statement that ends in a write has none.
func (r *Rows) Columns() []string { return slices.Clone(r.columns) }

// Warnings names the labels, types and properties that the query reads and the graph does not have.
func (r *Rows) Warnings() []string { return slices.Clone(r.warnings) }

// Next moves to the next row. When it returns false, consult Err.
func (r *Rows) Next() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.buffer) == 0 && r.result != nil {
		r.buffer = nil
		r.fill(time.Now(), false)
	}
	if r.current = nil; len(r.buffer) == 0 {
		return false
	}
	n := len(r.columns)
	r.current, r.buffer = r.buffer[:n:n], r.buffer[n:]
	return true
}

// Values returns the current row. The caller may keep it.
func (r *Rows) Values() []any { return r.current }

// Err returns the error that ended the rows early, if one did.
func (r *Rows) Err() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.err
}

// Stats returns the figures so far. They are final once Next has returned false.
func (r *Rows) Stats() Stats {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.stats
}

// Close drops the rows that are left, and returns Err. It may be called again.
func (r *Rows) Close() error {
	r.abort(nil)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.buffer, r.current = nil, nil
	return r.err
}
