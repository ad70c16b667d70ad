package page

import (
	"bytes"
	"fmt"
	"slices"
)

// Edits is changes that were made to a batch, by key. It refers to no page, so it can be made
// again on a later commit of the file. It is safe for many goroutines.
type Edits []bucketEdits

type bucketEdits struct {
	name     string
	dropped  bool // before the keys were edited
	keys     []keyEdit
	sequence uint64
}

type keyEdit struct {
	key, value []byte
	deletes    bool
}

// A recorder keeps the last edit of each key of a bucket.
type recorder struct {
	bucketEdits
	active    bool
	positions map[string]int // in keys; nil while those are few
}

// recording returns the record of the bucket's changes since the last [Batch.TakeEdits].
func (b *Bucket) recording() *recorder {
	if b.markChanged(); !b.recorder.active {
		b.recorder.active, b.batch.edited = true, append(b.batch.edited, b)
	}
	return &b.recorder
}

// note keeps a copy of the key.
func (r *recorder) note(key, value []byte, deletes bool) {
	const few = 8
	i, found := r.positions[string(key)]
	if r.positions == nil {
		i = slices.IndexFunc(r.keys, func(e keyEdit) bool { return bytes.Equal(e.key, key) })
		found = i >= 0
	}
	if found {
		r.keys[i].value, r.keys[i].deletes = value, deletes
		return
	}
	if r.keys = append(r.keys, keyEdit{bytes.Clone(key), value, deletes}); len(r.keys) <= few {
		return
	}
	if r.positions == nil {
		r.positions = map[string]int{}
	}
	for i := len(r.positions); i < len(r.keys); i++ {
		r.positions[string(r.keys[i].key)] = i
	}
}

// HasEdits reports whether [Batch.TakeEdits] would return any.
func (b *Batch) HasEdits() bool { return len(b.edited) > 0 }

// TakeEdits returns the changes since it was last called, other than those of [Batch.Redo]. The batch keeps their effect.
func (b *Batch) TakeEdits() Edits {
	edits := make(Edits, len(b.edited))
	for i, bucket := range b.edited {
		e := &edits[i]
		*e, bucket.recorder = bucket.recorder.bucketEdits, recorder{}
		e.name, e.sequence = bucket.Name, bucket.Sequence
		// In any other order, to put many new keys into one leaf would take quadratic time.
		slices.SortFunc(e.keys, func(x, y keyEdit) int { return bytes.Compare(x.key, y.key) })
	}
	b.edited = b.edited[:0]
	return edits
}

// Redo makes the changes that another batch has recorded. An error is damage.
func (b *Batch) Redo(edits Edits) error {
	for _, e := range edits {
		if err := b.redo(e); err != nil {
			return fmt.Errorf("in %q, %w", e.name, err)
		}
	}
	return nil
}

func (b *Batch) redo(e bucketEdits) error {
	bucket, err := b.Bucket(e.name)
	if err != nil {
		return err
	}
	if bucket.markChanged(); e.dropped {
		err = bucket.drop()
	}
	for i := 0; i < len(e.keys) && err == nil; i++ {
		if k := &e.keys[i]; k.deletes {
			err = bucket.delete(k.key)
		} else {
			err = bucket.put(k.key, k.value)
		}
	}
	bucket.Sequence = e.sequence
	return err
}
