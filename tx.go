package gstore

import (
	"context"
	"errors"

	"github.com/gstore-db/gstore/exec"
	"github.com/gstore-db/gstore/store"
)

// Tx is a transaction of [DB.View] or [DB.Update]. It is for one goroutine, and ends when
// the function that it was given to returns.
//
// A method that fails changes nothing, and the transaction goes on. The exception is a
// statement that fails half way through its writes: then the transaction cannot commit.
type Tx struct {
	db      *DB
	ctx     context.Context
	exec    *exec.Tx
	store   *store.Tx
	streams streamSet
}

func (tx *Tx) commit(ctx context.Context) error {
	defer tx.rollback()
	tx.streams.close()
	return tx.exec.Commit(ctx)
}

func (tx *Tx) rollback() {
	tx.streams.close()
	tx.store.Rollback()
}

// abort rolls back, and returns err once the commits that it may follow from are durable.
func (tx *Tx) abort(ctx context.Context, err error) error {
	tx.streams.close()
	return unlessUnfounded(err, tx.store.Abort(ctx))
}

// unlessUnfounded returns err, unless the wait for what the transaction has read ended in another error.
func unlessUnfounded(err, waitErr error) error {
	if waitErr == nil || errors.Is(err, waitErr) {
		return err
	}
	return waitErr
}

// damageOr prefers damage to err, which the damage may have caused.
func (tx *Tx) damageOr(err error) error {
	if damage := tx.store.Err(); errors.Is(damage, ErrDamaged) {
		return damage
	}
	return err
}

// read guards a method that reads.
func (tx *Tx) read(work func() error) error {
	if err := tx.store.Err(); err != nil {
		return err
	}
	if tx.ctx.Err() != nil {
		return context.Cause(tx.ctx)
	}
	return tx.store.Guard(work)
}

// write guards a method that writes. Open results must not see the write, so they are read to their ends.
func (tx *Tx) write(work func() error) error {
	tx.streams.drain()
	return tx.read(work)
}

// Query runs one statement in the transaction. Its rows are as of the call, whatever is
// written while they are read. Read them before the transaction ends.
func (tx *Tx) Query(ctx context.Context, text string, options ...QueryOption) (*Rows, error) {
	s, err := tx.db.parse(text)
	if err != nil {
		return nil, err
	}
	return tx.run(ctx, s, options)
}

// Exec runs statements that semicolons separate, drops their rows, and returns what they changed in all.
func (tx *Tx) Exec(ctx context.Context, script string, options ...QueryOption) (Changes, error) {
	return tx.db.execScript(script, func(s *Statement) (*Rows, error) { return tx.run(ctx, s, options) })
}

// Stmt returns a prepared statement that runs in the transaction, with the plans that s has.
func (tx *Tx) Stmt(s *Stmt) *Stmt { return &Stmt{s.statement, tx.run} }

func (tx *Tx) run(ctx context.Context, s *Statement, options []QueryOption) (*Rows, error) {
	rows, ctx := newStream(ctx, tx.db.defaults.with(options))
	// In a writable transaction even a read may write, to bring an index or a view up to date.
	if tx.store.Writable() {
		tx.streams.drain()
	}
	if s.Writes() {
		return rows.start(ctx, tx, s, nil)
	}
	return rows.start(ctx, tx, s, &tx.streams)
}
