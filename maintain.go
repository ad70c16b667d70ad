package gstore

import (
	"cmp"
	"context"

	"github.com/gstore-db/gstore/exec"
	"github.com/gstore-db/gstore/store"
)

// Check reads the whole file. It verifies every page and checksum; that keys, labels, counts and
// both directions of the edges agree; and that every index and view equals a rebuild. The first
// fault is returned as an [ErrDamaged]: see [Repair]. The database's default timeout does not apply.
func (db *DB) Check(ctx context.Context, options ...QueryOption) error {
	var fault error // unlike the transaction's own error, it names the index or view
	_, err := inTx(ctx, db, false, untimed(options), func(ctx context.Context, tx *exec.Tx, o *exec.Options) (struct{}, error) {
		fault = tx.Check(ctx, o.Progress)
		return struct{}{}, nil
	})
	return cmp.Or(fault, err)
}

// Backup copies one snapshot to a new database at path, while reads and writes go on. It
// verifies every checksum on the way. It fails with [ErrExists] if the file is there, and
// leaves no file if it fails. The database's default timeout does not apply.
func (db *DB) Backup(ctx context.Context, path string, options ...QueryOption) error {
	_, err := inTx(ctx, db, false, untimed(options), func(ctx context.Context, tx *exec.Tx, o *exec.Options) (struct{}, error) {
		return struct{}{}, tx.Store.Backup(ctx, path, o.Progress)
	})
	return err
}

// Compact gives the free space of the database at path back to the file system. The database
// must not be open, in this process either, or the error is an [ErrLocked]. It is replaced by
// a copy, so there must be room for that, and a failure or a crash leaves it as it was.
func Compact(ctx context.Context, path string, options ...QueryOption) error {
	s := settings{}.with(options)
	ctx, cancel := s.limit(ctx)
	defer cancel()
	return store.Compact(ctx, path, s.Progress)
}

// Repair rebuilds all of the database at path that follows from its graph: the constraints,
// indexes and views, and the list of free pages. It replaces the file as [Compact] does. If the
// graph itself is damaged, it changes nothing and returns an [ErrDamaged].
//
// If the record of the last commit is damaged, Repair keeps the commit before it.
func Repair(ctx context.Context, path string, options ...QueryOption) error {
	s := settings{}.with(options)
	ctx, cancel := s.limit(ctx)
	defer cancel()
	return store.Repair(ctx, path, s.Progress, func(graph *store.DB) error {
		tx, err := (&exec.DB{Store: graph}).Begin(true)
		if err != nil {
			return err
		}
		defer tx.Store.Rollback()
		tx.Store.AllowCheckpoints()
		if err := tx.Rebuild(ctx, s.Progress); err != nil {
			return err
		}
		return tx.Commit(ctx)
	})
}
