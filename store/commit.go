package store

// mostSharedBytes is how many bytes of blocks a transaction may write and still join a group.
// With more, it would cost more to make its changes again than a flush does, and would hold up small ones.
const mostSharedBytes = 1 << 20

// Commit makes the writes durable, and ends the transaction whether or not it succeeds.
// The next writer may begin before it returns. Commits that wait together share their flushes.
func (tx *Tx) Commit() error {
	defer tx.end()
	if err := tx.finish(); err != nil {
		return err
	}
	db := tx.db
	if db.draft.spilled || tx.write.checkpoints != nil || tx.blocks.Written() > mostSharedBytes {
		return tx.writeAlone()
	}
	db.draft.written += tx.blocks.Written()
	member, err := db.enqueue(&db.draft, tx.meta)
	if tx.end(); err != nil {
		return err
	}
	if member.leads {
		defer db.dropIdleDraft()
	}
	return db.awaitDurable(member)
}

// finish puts all that the transaction has gathered into the draft.
func (tx *Tx) finish() error {
	if err := tx.checkWritable(); err != nil {
		return err
	}
	return tx.Guard(func() error {
		tx.flush()
		tx.invalidateColumns()
		tx.meta.save(tx.blocks)
		tx.blocks.RaiseVersion(tx.Format())
		return tx.blocks.Finish()
	})
}

// writeAlone commits a finished transaction as a group of one, which no other writer sees before it is durable.
// It keeps the right to write. Nothing may be read through tx afterwards.
func (tx *Tx) writeAlone() error {
	db := tx.db
	if err := tx.Guard(db.settleDraft); err != nil {
		return err
	}
	t := membership{group: &group{meta: tx.meta, done: make(chan struct{})}, leads: true, batch: db.draft.batch}
	db.draft.batch = nil
	db.queue.Lock()
	db.queue.groups = append(db.queue.groups, t.group)
	db.queue.Unlock()
	return db.awaitDurable(t)
}
