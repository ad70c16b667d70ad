package gstore

import (
	"context"

	"github.com/gstore-db/gstore/exec"
)

// What the methods of DB share in calling package exec.

// inTx runs work in a transaction of its own, under the database's defaults and these options.
func inTx[T any](ctx context.Context, db *DB, writable bool, options []QueryOption, work func(context.Context, *exec.Tx, *exec.Options) (T, error)) (result T, err error) {
	s := db.defaults.with(options)
	if s.err != nil {
		return result, s.err
	}
	ctx, cancel := s.limit(ctx)
	defer cancel()
	run := db.View
	if writable {
		run = db.Update
	}
	err = run(ctx, func(tx *Tx) (err error) {
		result, err = work(ctx, tx.exec, &s.Options)
		return err
	})
	return result, err
}

// untimed lifts the default timeout, which is meant for queries.
func untimed(options []QueryOption) []QueryOption {
	return append([]QueryOption{Timeout(0)}, options...)
}

// convert gives each item of a lower package's list the type that this package declares for it. Nil stays nil.
func convert[From, To any](items []From, to func(From) To) []To {
	if items == nil {
		return nil
	}
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = to(item)
	}
	return converted
}
