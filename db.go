package gstore

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"github.com/gstore-db/gstore/exec"
	"github.com/gstore-db/gstore/store"
)

// Options configures [Open]. The zero value is the default.
type Options struct {
	// ReadOnly shares the file with other readers, and refuses writes. The file must exist.
	ReadOnly bool
	// MustExist makes a missing file an [ErrNotFound]. Otherwise it is created.
	MustExist bool
	// LockTimeout is how long to wait for whoever has the file open before [ErrLocked]. Zero means two seconds.
	LockTimeout time.Duration
	// NoSync skips the flush to disk at commit. A power loss may then damage the file.
	NoSync bool
	// Defaults apply to every statement, before its own options.
	Defaults []QueryOption
	// ColumnCache is the most bytes of decoded properties that are kept in memory for queries that read
	// many of them. Zero means 256 MiB, and less than zero none. It counts against no statement's [MaxMemory].
	ColumnCache int64
}

// DB is an open database. It is safe for many goroutines.
type DB struct {
	exec     exec.DB
	defaults settings
	streams  streamSet
	// suspended holds the transactions of single reading statements, which no caller ever sees.
	suspended sync.Pool

	mu     sync.Mutex
	parsed map[string]*Statement
}

// Create makes an empty database, with mode 0600. It fails with [ErrExists] if the file is there.
func Create(path string) error { return store.Create(path) }

// Open opens the database at path.
func Open(path string, options Options) (*DB, error) {
	return open(context.Background(), path, options)
}

func open(ctx context.Context, path string, options Options) (*DB, error) {
	db := &DB{defaults: *defaultSettings().with(options.Defaults)}
	if db.defaults.err != nil {
		return nil, db.defaults.err
	}
	storeOptions := store.Options{ReadOnly: options.ReadOnly, LockTimeout: options.LockTimeout, NoSync: options.NoSync, ColumnCache: options.ColumnCache}
	var err error
	db.exec.Store, err = store.OpenContext(ctx, path, storeOptions)
	if errors.Is(err, ErrNotFound) && !options.ReadOnly && !options.MustExist {
		if err = Create(path); err == nil || errors.Is(err, ErrExists) {
			db.exec.Store, err = store.OpenContext(ctx, path, storeOptions)
		}
	}
	if err != nil {
		return nil, err
	}
	return db, nil
}

// Close ends the open results with [ErrClosed], waits for running transactions, and
// releases the file. It may be called again.
func (db *DB) Close() error {
	db.streams.close()
	return db.exec.Store.Close()
}

// View runs fn in a read-only transaction, which sees the database as it was at the start.
// It waits for no writer, and holds up none.
func (db *DB) View(ctx context.Context, fn func(*Tx) error) error {
	tx, err := db.begin(ctx, false)
	if err != nil {
		return err
	}
	defer tx.rollback()
	return tx.damageOr(fn(tx))
}

// Update runs fn in a transaction, which reads its own writes. If fn returns nil, Update
// brings indexes and views up to date, enforces the constraints and commits. If fn fails
// or panics, or ctx ends, nothing is changed.
//
// One such transaction runs at a time, so fn must write through its Tx and not through db.
// The next begins while this one waits for the disk, and those that wait together share their
// flushes. So fn may read commits that no reader sees yet. Update returns only once those are on
// disk, even if fn has failed. If they cannot be written, it returns that error in place of fn's.
func (db *DB) Update(ctx context.Context, fn func(*Tx) error) error {
	tx, err := db.begin(ctx, true)
	if err != nil {
		return err
	}
	defer tx.rollback()
	if err := fn(tx); err != nil {
		return tx.abort(ctx, tx.damageOr(err))
	}
	return tx.commit(ctx)
}

func (db *DB) begin(ctx context.Context, writable bool) (*Tx, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	inner, err := db.exec.BeginContext(ctx, writable)
	if err != nil {
		return nil, err
	}
	return &Tx{db: db, ctx: ctx, exec: inner, store: inner.Store}, nil
}

// Query runs one statement. One that writes has been committed when Query returns. The
// rows of one that only reads come as they are asked for, from a snapshot.
func (db *DB) Query(ctx context.Context, text string, options ...QueryOption) (*Rows, error) {
	s, err := db.parse(text)
	if err != nil {
		return nil, err
	}
	return db.run(ctx, s, options)
}

// Exec runs statements that semicolons separate, drops their rows, and returns what they
// changed in all. Each commits by itself, unless BEGIN and COMMIT group it with others.
// It stops at the first error.
func (db *DB) Exec(ctx context.Context, script string, options ...QueryOption) (Changes, error) {
	session := db.Session()
	changes, err := db.execScript(script, func(s *Statement) (*Rows, error) { return session.Run(ctx, s, options...) })
	return changes, cmp.Or(err, session.Close())
}

// run runs a statement in a transaction of its own.
func (db *DB) run(ctx context.Context, s *Statement, options []QueryOption) (*Rows, error) {
	rows, ctx := newStream(ctx, db.defaults.with(options))
	tx, err := db.beginStatement(ctx, s)
	if err != nil {
		rows.cancel()
		return nil, err
	}
	if !s.Writes() {
		rows.ownsTx = true
		return rows.start(ctx, tx, s, &db.streams)
	}
	defer rows.cancel()
	rows.cancel = func() {} // the timeout also covers the end of the transaction
	defer tx.rollback()
	if s.exec.Kind() == exec.Defines {
		tx.store.AllowCheckpoints()
	}
	rows.settings.LimitCommit = true
	rows.beforeEnd = func() error { return tx.commit(ctx) }
	result, err := rows.start(ctx, tx, s, nil)
	if err != nil {
		return nil, tx.abort(ctx, err)
	}
	return result, nil
}

func (db *DB) beginStatement(ctx context.Context, s *Statement) (*Tx, error) {
	if !s.Writes() {
		if tx, ok := db.suspended.Get().(*Tx); ok && tx.store.Resume() {
			return tx, nil
		}
	}
	return db.begin(ctx, s.Writes())
}

// endReading ends the transaction of a statement that only reads, and keeps its readers for the next.
func (db *DB) endReading(tx *Tx) {
	tx.store.Suspend()
	tx.ctx = nil
	db.suspended.Put(tx)
}
