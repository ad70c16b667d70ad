package store

import (
	"bytes"
	"encoding/binary"
	"os"
	"path/filepath"

	"github.com/gstore-db/gstore/store/internal/block"
	"github.com/gstore-db/gstore/store/internal/extsort"
)

// buildMemory caps each of a build's sort buffer and its uncommitted blocks.
const buildMemory = 64 << 20

// AllowCheckpoints declares that the transaction does nothing but build catalog entries.
// An entry is unseen until it is defined, so such a transaction may commit in parts.
func (tx *Tx) AllowCheckpoints() {
	if tx.write != nil {
		tx.write.inParts = true
	}
}

// Checkpoint commits, if that is allowed and much has been written, and goes on in a
// new transaction with no other writer in between. It keeps a build's memory bounded.
// Whatever was read before it, readers included, must not be used after it.
func (tx *Tx) Checkpoint() error {
	if tx.write == nil || !tx.write.inParts || tx.blocks.Written() < buildMemory {
		return tx.Err()
	}
	err := tx.commit()
	if err == nil {
		*tx = Tx{db: tx.db, holdsWriter: true, blocks: new(block.Tx), meta: tx.meta}
		err = tx.beginWriting()
	}
	tx.blocks.Fail(err)
	tx.AllowCheckpoints()
	return err
}

// GroupByKey collects the keyed ids that produce adds, in bounded memory, and then
// passes each key to consume, in order, with its sorted ids. No key may be a prefix of
// another. The slices are valid only during a call.
func (tx *Tx) GroupByKey(produce func(add func(key []byte, id uint32) error) error, consume func(key []byte, ids []uint32) error) error {
	folder := os.TempDir()
	if tx.write != nil {
		folder = filepath.Dir(tx.db.path) // it has room for what is being built
	}
	sorter := extsort.NewRecords(folder, buildMemory)
	defer sorter.Close()
	var key []byte
	err := produce(func(k []byte, id uint32) error {
		key = binary.BigEndian.AppendUint32(append(key[:0], k...), id)
		return sorter.Add(key, nil)
	})
	if err != nil {
		return err
	}
	var ids []uint32
	err = sorter.Each(func(record, _ []byte) (err error) {
		k, id := record[:len(record)-4], binary.BigEndian.Uint32(record[len(record)-4:])
		if len(ids) > 0 && !bytes.Equal(k, key) {
			err, ids = consume(key, ids), ids[:0]
		}
		key, ids = append(key[:0], k...), append(ids, id)
		return err
	})
	if err != nil || len(ids) == 0 {
		return err
	}
	return consume(key, ids)
}
