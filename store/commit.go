package store

// Commit makes the writes durable, and ends the transaction whether or not it succeeds.
func (tx *Tx) Commit() error {
	defer tx.Rollback()
	return tx.commit()
}

// commit keeps the right to write. Nothing may be read through tx afterwards.
func (tx *Tx) commit() error {
	if err := tx.checkWritable(); err != nil {
		return err
	}
	return tx.Guard(func() error {
		tx.flush()
		tx.meta.save(tx.blocks)
		tx.blocks.RaiseVersion(tx.Format())
		batch, err := tx.blocks.Finish()
		if err != nil {
			return err
		}
		pages, err := tx.db.pager.Commit(batch)
		if err != nil {
			return explainDamage(err)
		}
		tx.db.latest.Swap(&snapshot{Snapshot: pages, meta: tx.meta}).Release()
		return nil
	})
}
