package store

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/column"
	"github.com/gstore-db/gstore/store/internal/pager"
)

// DB is an open file. It is safe for many goroutines.
type DB struct {
	pager    *pager.Pager
	path     string
	readOnly bool
	columns  *column.Cache // nil if there is none

	writer chan struct{} // held by the one writable transaction, across its checkpoints
	draft  draft         // belongs to whoever holds writer
	queue  commitQueue
	// latest is the last durable commit, which DB retains. It is nil once closed.
	latest atomic.Pointer[snapshot]
	closed sync.Once
}

var errClosed = fmt.Errorf("the database is %w", schema.ErrClosed)

// Close waits for open transactions and their commits, and releases the file. It may be called again.
func (db *DB) Close() (err error) {
	db.closed.Do(func() {
		db.writer <- struct{}{}
		db.queue.Lock()
		last := db.queue.last()
		db.queue.Unlock()
		_ = last.await(context.Background()) // its members report a failure
		db.draft.discard()
		db.latest.Swap(nil).Release()
		<-db.writer
		err = db.pager.Close()
	})
	return err
}

// Path returns the name under which the file was opened.
func (db *DB) Path() string { return db.path }

// View runs fn in a read-only transaction. Damage that fn met comes before its own error.
func (db *DB) View(fn func(*Tx) error) error { return db.run(false, fn) }

// update runs fn in a transaction, and commits unless fn fails or panics.
func (db *DB) update(fn func(*Tx) error) error { return db.run(true, fn) }

func (db *DB) run(writable bool, fn func(*Tx) error) error {
	tx, err := db.Begin(writable)
	if err != nil {
		return err
	}
	defer tx.Rollback()
	err = fn(tx)
	switch {
	case tx.Err() != nil:
		return tx.Err()
	case err != nil || !writable:
		return cmp.Or(tx.Abort(context.Background()), err)
	}
	return tx.Commit()
}
