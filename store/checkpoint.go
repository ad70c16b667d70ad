package store

import (
	"bytes"
	"encoding/binary"
	"os"
	"path/filepath"

	"github.com/gstore-db/gstore/internal/files/spool"
	"github.com/gstore-db/gstore/store/internal/block"
	"github.com/gstore-db/gstore/store/internal/extsort"
	"github.com/gstore-db/gstore/store/internal/page"
)

// What lets a large build write in parts, and sort within its memory.

// buildMemory caps each of a build's sort buffer and its uncommitted blocks.
const buildMemory = 64 << 20

// leastRun is the fewest pairs that one of many sorters buffers.
const leastRun = 64

// checkpoints is the limits of a transaction that may call [Tx.Checkpoint].
type checkpoints struct {
	heldBytes, sortBytes int64
	tempDir              string
	// spills says that a checkpoint writes pages and commits nothing, so the transaction may change the graph.
	spills bool
}

// AllowCheckpoints declares that the transaction does nothing but build catalog entries.
// An entry is unseen until it is defined, so such a transaction may commit in parts.
func (tx *Tx) AllowCheckpoints() {
	if tx.write != nil {
		tx.write.checkpoints = &checkpoints{heldBytes: buildMemory, sortBytes: buildMemory, tempDir: filepath.Dir(tx.db.path)}
	}
}

// Checkpoint moves what has been written from memory to the file, if that is allowed and there is much.
// A build commits it, and goes on with no other writer in between. A load commits nothing.
// Whatever was read before it, readers included, must not be used after it.
func (tx *Tx) Checkpoint() error {
	const mostSpaces = 1024 // each takes memory of its own, however little it holds
	if tx.write == nil || tx.write.checkpoints == nil ||
		tx.blocks.Written() < tx.write.checkpoints.heldBytes && tx.blocks.ChangedSpaces() < mostSpaces {
		return tx.Err()
	}
	if tx.write.checkpoints.spills {
		return tx.spill()
	}
	return tx.commitPart()
}

func (tx *Tx) commitPart() error {
	before := tx.write
	err := tx.finish()
	if err == nil {
		err = tx.writeAlone()
	}
	if err == nil {
		*tx = Tx{db: tx.db, holdsWriter: true, blocks: new(block.Tx), meta: tx.meta}
		err = tx.beginWriting()
	}
	if tx.blocks.Fail(err); err == nil {
		tx.write.checkpoints, tx.write.formats = before.checkpoints, before.formats
	}
	return err
}

// spill writes the changed pages where no reader looks, and goes on from those.
func (tx *Tx) spill() error {
	return tx.Guard(func() error {
		tx.flush()
		if tx.blocks.Finish() == nil {
			tx.Fail(tx.db.settleDraft())
		}
		if err := tx.Err(); err != nil {
			return err
		}
		d := &tx.db.draft
		d.spilled = true
		file, err := tx.db.pager.Spill(d.batch)
		if err != nil {
			tx.blocks.Fail(explainDamage(err))
			return tx.Err()
		}
		*tx = Tx{db: tx.db, snapshot: tx.snapshot, holdsWriter: true, blocks: new(block.Tx), meta: tx.meta, write: tx.write}
		d.batch = page.NewBatch(file)
		tx.blocks.Write(d.batch)
		return nil
	})
}

// sortSpace returns the folder and the memory for a sort.
func (tx *Tx) sortSpace() (folder string, memory int64) {
	switch {
	case tx.write == nil:
		return os.TempDir(), buildMemory
	case tx.write.checkpoints == nil:
		return filepath.Dir(tx.db.path), buildMemory // it has room for what is being built
	}
	return tx.write.checkpoints.tempDir, tx.write.checkpoints.sortBytes
}

// SortPairGroups collects the pairs that produce adds to some groups, in bounded memory, and then
// passes those of each group to consume, in order, in batches that are valid only during a call.
func (tx *Tx) SortPairGroups(groups int, produce func(func(int, Pair) error) error, consume func(int, []Pair) error) error {
	folder, memory := tx.sortSpace()
	runs := spool.New(folder)
	defer runs.Close()
	sorters := make([]*extsort.Pairs, groups)
	for i := range sorters {
		sorters[i] = extsort.NewPairs(runs, max(leastRun, int(memory/extsort.PairBytes)/groups))
	}
	err := produce(func(group int, p Pair) error { return sorters[group].Add(p) })
	for i := 0; i < groups && err == nil; i++ {
		err, sorters[i] = sorters[i].Drain(func(sorted []Pair) error { return consume(i, sorted) }), nil
	}
	return err
}

// GroupByKey collects the keyed ids that produce adds, in bounded memory, and then
// passes each key to consume, in order, with its sorted ids. No key may be a prefix of
// another. The slices are valid only during a call.
func (tx *Tx) GroupByKey(produce func(add func(key []byte, id uint32) error) error, consume func(key []byte, ids []uint32) error) error {
	sorter := extsort.NewRecords(tx.sortSpace())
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
