package store

import (
	"context"

	"github.com/gstore-db/gstore/store/internal/block"
	"github.com/gstore-db/gstore/store/internal/page"
)

// A draft is what a writer works on: a durable snapshot, and in memory the changes of all commits
// that have followed it. It passes from writer to writer with the right to write.
type draft struct {
	base    *snapshot   // retained, unless it is nil
	batch   *page.Batch // nil if it must be made anew
	restsOn *group      // the last whose changes are in batch and not in base, or nil
	written int64       // the bytes of the blocks that its own transactions have put
	spilled bool        // whether batch is on pages that the pager has written ahead
}

// mostDraftBytes is when a draft moves to the latest snapshot, though writers still follow each other closely.
// That costs a copy of each page on the way to their keys, and frees the memory and the pages of the old one.
const mostDraftBytes = 4 << 20

// renewDraft brings the draft up to date for a new transaction, and returns the metadata that goes with it.
func (db *DB) renewDraft() (m *meta, pending []page.Edits, err error) {
	d, q := &db.draft, &db.queue
	q.Lock()
	defer q.Unlock()
	latest := db.latest.Load()
	switch {
	case latest == nil:
		return nil, nil, errClosed
	case q.unwritable != nil:
		return nil, nil, q.unwritable
	}
	if !d.isUseful() || d.base != latest && d.written > mostDraftBytes {
		d.discard()
		latest.Retain()
		*d = draft{base: latest, batch: page.NewBatch(&latest.File), restsOn: q.last()}
		for _, g := range q.groups {
			pending = append(pending, g.edits...)
		}
	}
	if last := q.last(); last != nil {
		return last.meta, pending, nil
	}
	return latest.meta, pending, nil
}

// isUseful reports whether the next writer can go on from the draft.
func (d *draft) isUseful() bool { return d.batch != nil && d.restsOn != nil && !d.restsOn.isDone() }

// dropIdleDraft frees the memory and the snapshot of a draft that has served its last group, unless a writer has it.
func (db *DB) dropIdleDraft() {
	db.queue.Lock()
	defer db.queue.Unlock()
	if db.queue.last() != nil {
		return
	}
	select {
	case db.writer <- struct{}{}:
		db.draft.discard()
		<-db.writer
	default:
	}
}

func (d *draft) discard() {
	if d.base != nil {
		d.base.Release()
	}
	*d = draft{}
}

// settleDraft waits until all earlier commits are durable, and moves the running transaction's changes
// onto the last of them. The pager is then that transaction's alone, for as long as it may write.
func (db *DB) settleDraft() (err error) {
	d := &db.draft
	if d.restsOn == nil {
		return nil
	}
	if err := d.restsOn.await(context.Background()); err != nil {
		return err
	}
	// The old base stays retained, since what the transaction has read may alias it.
	d.restsOn = nil
	d.batch, err = db.latest.Load().redo(d.batch.TakeEdits())
	return err
}

// redo returns a batch with changes that were first made on an earlier snapshot.
func (s *snapshot) redo(edits ...page.Edits) (*page.Batch, error) {
	batch := page.NewBatch(&s.File)
	if err := redo(batch, edits); err != nil {
		return nil, err
	}
	return batch, nil
}

func redo(batch *page.Batch, edits []page.Edits) error {
	for _, e := range edits {
		if err := batch.Redo(e); err != nil {
			return block.Damagef("%v", err)
		}
	}
	return nil
}
