package store

import (
	"fmt"
	"math/bits"
	"runtime/debug"

	"go.etcd.io/bbolt"

	"github.com/gstore-db/gstore/store/internal/block"
)

// mayRemap reports whether committing may outgrow the mapped size of the file.
func (tx *Tx) mayRemap() bool {
	const step = 1 << 30 // bbolt doubles its map up to this size, and then adds it
	size := tx.Size()
	mapped := (size + step - 1) / step * step
	if size < step {
		mapped = 1 << bits.Len64(uint64(size-1))
	}
	return size+tx.blocks.GrowthBound() >= max(mapped, tx.db.mapped)
}

// Commit makes the writes durable, and ends the transaction whether or not it succeeds.
func (tx *Tx) Commit() error {
	defer tx.Rollback()
	return tx.commit()
}

func (tx *Tx) commit() error {
	if err := tx.checkWritable(); err != nil {
		return err
	}
	err := tx.Guard(func() error {
		tx.flush()
		tx.meta.save(tx.blocks)
		return tx.blocks.Finish()
	})
	if err != nil {
		return err
	}
	db := tx.db
	db.latest.pause()
	defer db.latest.resume()
	if db.beforeRemap != nil && tx.mayRemap() {
		defer db.beforeRemap()()
	}
	tx.meta.commit = tx.snapshot.bolt.ID()
	db.committing.Store(tx.meta)
	err = db.commitBolt(tx.snapshot.bolt)
	if err == nil {
		db.committed.Store(tx.meta)
	}
	db.committing.CompareAndSwap(tx.meta, nil)
	return err
}

// commitBolt ends all writing after the two failures from which bbolt does not recover its
// free list: a panic, and a failed flush of a commit that readers can already see.
func (db *DB) commitBolt(bolt *bbolt.Tx) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = block.Damagef("a page cannot be rewritten (%v)", cause)
			db.unwritable = err
		}
	}()
	commit := bolt.ID()
	if err := bolt.Commit(); err != nil {
		return db.failedCommit(commit, err)
	}
	return nil
}

func (db *DB) failedCommit(commit int, cause error) error {
	if s, err := db.newSnapshot(false); err == nil {
		defer s.release()
		if s.bolt.ID() == commit {
			db.unwritable = fmt.Errorf("a commit was written but not flushed, so a power loss may undo it: %w; check the disk, and open the file again to write", cause)
			return db.unwritable
		}
	}
	return fmt.Errorf("the commit failed, and nothing was changed: %w; make room or mend the disk, and try again", cause)
}
