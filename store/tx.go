package store

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/block"
	"github.com/gstore-db/gstore/store/internal/column"
)

// Tx is a transaction: a snapshot, and if it is writable its own writes. It is for
// one goroutine; see [Tx.Fork].
type Tx struct {
	db       *DB
	snapshot *snapshot // nil in a fork, and after the end; a writer's is the base of its draft
	blocks   *block.Tx
	meta     *meta
	write    *writeState // nil if read-only

	holdsWriter bool

	// There is one reader for each space, so that a write can reset it.
	nodes, keys *block.Table
	labels      *block.Sets
	edges       map[uint32]*Edges
	lists       map[rowsName]*Lists
	sets        map[rowsName]*Sets
	tries       map[rowsName]*Trie

	wide    *wideRecord
	columns column.Reader
}

// Begin starts a transaction. A writable one waits for the one before it.
func (db *DB) Begin(writable bool) (*Tx, error) {
	return db.BeginContext(context.Background(), writable)
}

// BeginContext is [DB.Begin], and gives up waiting when ctx ends.
//
// A writable transaction sees all commits before it, also those that are still being flushed. If one
// of those fails, so does it. See [Tx.Abort] and [Tx.AwaitDurable].
func (db *DB) BeginContext(ctx context.Context, writable bool) (*Tx, error) {
	if writable {
		select {
		case db.writer <- struct{}{}:
		case <-ctx.Done():
			return nil, fmt.Errorf("waiting for another transaction to end: %w", context.Cause(ctx))
		}
	}
	both := new(struct { // one allocation
		Tx
		blocks block.Tx
	})
	tx := &both.Tx
	tx.db, tx.blocks = db, &both.blocks
	var err error
	if writable {
		tx.holdsWriter = true
		if err = tx.beginWriting(); err == nil {
			err = tx.Guard(func() error { tx.dropUndefined(); return nil })
		}
	} else {
		err = tx.beginReading()
	}
	if err != nil {
		tx.end()
		return nil, err
	}
	return tx, nil
}

func (tx *Tx) beginReading() error {
	s, err := tx.db.retainLatest()
	if err == nil {
		tx.snapshot, tx.meta = s, s.meta
		tx.columns.Revision, tx.columns.Loads = s.meta.revision, true
		tx.blocks.Read(&s.File, s.freshCache())
	}
	return err
}

func (tx *Tx) beginWriting() error {
	if tx.db.readOnly && tx.db.latest.Load() != nil {
		return fmt.Errorf("the database was opened %w", schema.ErrReadOnly)
	}
	m, pending, err := tx.db.renewDraft()
	if err != nil {
		return err
	}
	d := &tx.db.draft
	tx.snapshot, tx.meta = d.base, m.clone()
	tx.write, tx.columns.Revision = &writeState{oldIDs: m.nextID}, m.revision
	if m.labelStats[EveryNode].Nodes == int64(m.nextID) {
		tx.write.nextGap = m.nextID // there is no gap to look for
	}
	return tx.Guard(func() error {
		if tx.Fail(redo(d.batch, pending)); tx.Err() == nil {
			tx.blocks.Write(d.batch)
		}
		return nil
	})
}

// Suspend lets go of the snapshot of a read-only transaction, which must not be used until [Tx.Resume].
func (tx *Tx) Suspend() { tx.snapshot.Release() }

// Resume goes on with a suspended transaction and its open readers, if no commit has come since.
// If it reports false, the transaction has ended.
func (tx *Tx) Resume() bool {
	s := tx.db.latest.Load()
	if s == tx.snapshot && tx.Err() == nil && tx.blocks.Shares(s.freshCache()) && s.Retain() {
		return true
	}
	tx.snapshot = nil
	return false
}

// Fork returns a second handle on the transaction, through which another goroutine
// may read. Nobody may write until the fork has been given up.
func (tx *Tx) Fork() *Tx {
	tx.flush()
	return &Tx{db: tx.db, blocks: tx.blocks, meta: tx.meta, columns: column.Reader{Revision: tx.columns.Revision, Loads: tx.columns.Loads}}
}

// Writable reports whether the transaction may write.
func (tx *Tx) Writable() bool { return tx.write != nil }

// Err returns the first failure to read or write, such as damage.
func (tx *Tx) Err() error { return tx.blocks.Err() }

// Fail records that the transaction is in no state to go on, or to commit.
func (tx *Tx) Fail(err error) { tx.blocks.Fail(err) }

// damaged records that something read from the file makes no sense.
func (tx *Tx) damaged(format string, args ...any) { tx.blocks.Damaged(format, args...) }

// Guard runs work that reads through tx. A panic in it, or a fault because the file was
// cut short while mapped, becomes an error. Damage that it met comes before its own error.
func (tx *Tx) Guard(work func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		cause := recover()
		if _, isFault := cause.(interface{ Addr() uintptr }); isFault {
			tx.damaged("a page cannot be read (%v)", cause)
		} else if cause != nil {
			tx.blocks.Fail(fmt.Errorf("internal error, please report it: %v\n%s", cause, debug.Stack()))
		}
		if failure := tx.Err(); failure != nil && !errors.Is(failure, errTxEnded) {
			err = failure
		}
	}()
	return work()
}

// Size returns the bytes of the file that this snapshot spans.
func (tx *Tx) Size() int64 {
	if tx.snapshot == nil {
		return 0
	}
	return tx.snapshot.Size()
}

var errTxEnded = fmt.Errorf("the transaction is %w", schema.ErrClosed)

// Rollback is [Tx.Abort] with no deadline and no report.
func (tx *Tx) Rollback() { _ = tx.Abort(context.Background()) }

// Abort ends the transaction and drops its writes, and then does as [Tx.AwaitDurable]. After the end it does nothing.
func (tx *Tx) Abort(ctx context.Context) error {
	restsOn := tx.restsOn()
	tx.end()
	return restsOn.await(ctx)
}

// AwaitDurable waits until all that the transaction has read of other commits is on disk. If it returns an
// error, that takes the place of whatever the caller has learned: it may never have been true.
func (tx *Tx) AwaitDurable(ctx context.Context) error { return tx.restsOn().await(ctx) }

func (tx *Tx) restsOn() *group {
	if !tx.holdsWriter {
		return nil
	}
	return tx.db.draft.restsOn
}

// end lets the next writer begin.
func (tx *Tx) end() {
	failed := tx.holdsWriter && tx.Err() != nil
	if tx.snapshot != nil {
		tx.blocks.End(&errTxEnded)
	}
	if tx.holdsWriter {
		d := &tx.db.draft
		if d.spilled {
			tx.db.pager.Abandon()
		}
		if failed || d.spilled || !d.isUseful() || d.batch.HasEdits() {
			d.discard()
		}
		<-tx.db.writer
	} else if tx.snapshot != nil {
		tx.snapshot.Release()
	}
	*tx = Tx{blocks: tx.blocks, meta: tx.meta} // forget all that aliases the file
}

func (tx *Tx) checkWritable() error {
	if err := tx.Err(); err != nil || tx.write != nil {
		return err
	}
	return fmt.Errorf("the transaction is %w", schema.ErrReadOnly)
}
