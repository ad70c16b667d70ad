package store

import (
	"errors"
	"os"
	"sync"
	"sync/atomic"

	"go.etcd.io/bbolt"

	"github.com/gstore-db/gstore/store/internal/page"
)

// DB is an open file. It is safe for many goroutines.
type DB struct {
	bolt   *bbolt.DB
	file   *os.File // bbolt's, which closes it
	path   string
	mapped int64 // the size that was first mapped

	free page.Set // of a file that is open read-only, and so never changes

	writer      sync.Mutex // unlike bbolt's, it is held across a checkpoint
	beforeRemap func() (after func())
	unwritable  error       // why there may be no more writes; guarded by writer
	lost        atomic.Bool // see beginBolt
	latest      latest

	// The metadata of the last commit, and of the one under way: a reader may see
	// that one before its writer has returned.
	committed, committing atomic.Pointer[meta]
}

// Close waits for open transactions, and releases the file.
func (db *DB) Close() error {
	db.latest.pause()
	if db.lost.Load() {
		return errors.Join(errLost, db.file.Close())
	}
	return db.bolt.Close()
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
		return err
	}
	return tx.Commit()
}
