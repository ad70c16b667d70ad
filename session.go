package gstore

import (
	"context"
	"errors"

	"github.com/gstore-db/gstore/exec"
)

// Session runs the statements of a script, BEGIN, COMMIT and ROLLBACK included. It is for
// one goroutine, and must be closed.
type Session struct {
	db *DB
	tx *Tx // between BEGIN and its end
}

// Session returns a session with no transaction.
func (db *DB) Session() *Session { return &Session{db: db} }

// InTransaction reports whether a BEGIN is waiting for its COMMIT or ROLLBACK.
func (s *Session) InTransaction() bool { return s.tx != nil }

// Run runs a statement: in the open transaction, or else in one of its own. After a
// statement has failed half way through its writes, the transaction can only be rolled back.
func (s *Session) Run(ctx context.Context, statement *Statement, options ...QueryOption) (*Rows, error) {
	var err error
	switch kind, tx := statement.exec.Kind(), s.tx; {
	case kind < exec.Begin && tx != nil:
		return s.runInTransaction(ctx, statement, options)
	case kind < exec.Begin:
		return s.db.run(ctx, statement, options)
	case kind == exec.Begin && tx != nil:
		err = statement.exec.Errorf("a transaction is already open; COMMIT or ROLLBACK first")
	case kind == exec.Begin:
		s.tx, err = s.db.begin(ctx, true)
	case tx == nil:
		err = statement.exec.Errorf("no transaction is open; start one with BEGIN")
	case kind == exec.Commit:
		limited, cancel := s.db.defaults.with(options).limit(ctx)
		defer cancel()
		s.tx, err = nil, tx.commit(limited)
	default:
		s.tx, err = nil, tx.abort(ctx, nil)
	}
	if err != nil {
		return nil, err
	}
	return &Rows{stream: &stream{stats: Stats{Via: ViaGraph}}}, nil
}

// runInTransaction hands out no row and no error that follows from a commit which may yet be lost.
func (s *Session) runInTransaction(ctx context.Context, statement *Statement, options []QueryOption) (*Rows, error) {
	rows, err := s.tx.run(ctx, statement, options)
	if err == nil && len(rows.stream.columns) == 0 {
		return rows, nil
	}
	ctx, cancel := s.db.defaults.with(options).limit(ctx)
	defer cancel()
	waitErr := s.tx.store.AwaitDurable(ctx)
	if waitErr == nil {
		return rows, err
	}
	if err == nil {
		rows.stream.abort(waitErr)
		if statement.Writes() {
			s.tx.store.Fail(waitErr) // a statement that has failed must not be committed
		}
	}
	return nil, unlessUnfounded(err, waitErr)
}

// Close rolls back the open transaction, if there is one, and then reports that as an error.
func (s *Session) Close() error {
	if s.tx == nil {
		return nil
	}
	s.tx.rollback()
	s.tx = nil
	return errors.New("the script ended inside a transaction, which was rolled back; end it with COMMIT")
}
