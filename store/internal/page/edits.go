package page

import (
	"fmt"
	"maps"
	"slices"
)

// Edits is changes that were made to a batch, by key. It refers to no page, so it can be made
// again on a later commit of the file. It is safe for many goroutines.
type Edits []bucketEdits

type bucketEdits struct {
	name     string
	dropped  bool // before the values were put
	values   map[string]keyEdit
	sequence uint64
}

type keyEdit struct {
	value   []byte
	deletes bool
}

// edits returns the record of the bucket's changes since the last [Batch.TakeEdits].
func (b *Bucket) edits() *bucketEdits {
	if b.recorded.values == nil {
		b.recorded = bucketEdits{name: b.Name, values: map[string]keyEdit{}}
		b.batch.edited = append(b.batch.edited, b)
	}
	return &b.recorded
}

// HasEdits reports whether [Batch.TakeEdits] would return any.
func (b *Batch) HasEdits() bool { return len(b.edited) > 0 }

// TakeEdits returns the changes since it was last called, other than those of [Batch.Redo]. The batch keeps their effect.
func (b *Batch) TakeEdits() Edits {
	edits := make(Edits, len(b.edited))
	for i, bucket := range b.edited {
		edits[i], bucket.recorded = bucket.recorded, bucketEdits{}
		edits[i].sequence = bucket.Sequence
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

func (b *Batch) redo(e bucketEdits) (err error) {
	bucket := b.buckets[e.name]
	if bucket == nil {
		committed, err := b.file.Bucket([]byte(e.name))
		if err != nil {
			return err
		}
		bucket = b.Bucket(e.name, committed)
	}
	if bucket.markChanged(); e.dropped {
		err = bucket.drop()
	}
	// In any other order, many new keys in one leaf would take quadratic time.
	keys := slices.AppendSeq(make([]string, 0, 8), maps.Keys(e.values))
	slices.Sort(keys)
	for i := 0; i < len(keys) && err == nil; i++ {
		if change := e.values[keys[i]]; change.deletes {
			err = bucket.delete([]byte(keys[i]))
		} else {
			err = bucket.put([]byte(keys[i]), change.value)
		}
	}
	bucket.Sequence = e.sequence
	return err
}
