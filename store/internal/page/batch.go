package page

import (
	"fmt"
	"slices"
	"strings"
	"sync"
)

// Batch gathers the changes to the buckets of one commit. Many goroutines may read through it
// while none writes. After an error it must not be written.
type Batch struct {
	file    *File
	changed []*Bucket
	edited  []*Bucket // since the last TakeEdits
	dropped []Extent  // the pages of dropped buckets

	mu      sync.Mutex
	buckets map[string]*Bucket
}

// NewBatch returns a batch with no changes to file.
func NewBatch(file *File) *Batch { return &Batch{file: file, buckets: map[string]*Bucket{}} }

// File returns the commit that the batch changes.
func (b *Batch) File() *File { return b.file }

// Bucket is a bucket with the changes of a batch.
type Bucket struct {
	Name string
	// Sequence is stored with the bucket's other changes.
	Sequence uint64

	batch    *Batch
	changed  bool
	recorder recorder
	editor
}

// Bucket returns the named bucket, which may not exist. An error is damage.
func (b *Batch) Bucket(name string) (*Bucket, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if bucket := b.buckets[name]; bucket != nil {
		return bucket, nil
	}
	committed, err := b.file.Bucket([]byte(name))
	if err != nil {
		return nil, err
	}
	bucket := &Bucket{Name: name, Sequence: committed.Sequence, batch: b, editor: editor{committed: committed}}
	b.buckets[name] = bucket
	return bucket, nil
}

// Committed returns the bucket as the file has it, or an empty tree if it has been dropped since.
func (b *Bucket) Committed() Tree { return b.committed }

// Changed returns the buckets that have been changed, created or dropped.
func (b *Batch) Changed() []*Bucket { return b.changed }

// IsChanged reports whether the committed tree is out of date.
func (b *Bucket) IsChanged() bool { return b.changed }

// Exists reports whether the bucket will be in the file.
func (b *Bucket) Exists() bool { return b.root != nil || b.committed.Exists() }

func (b *Bucket) markChanged() {
	if !b.changed {
		b.changed, b.batch.changed = true, append(b.batch.changed, b)
	}
}

// Put sets the value of a key, and creates the bucket if need be. It keeps value, but not key.
func (b *Bucket) Put(key, value []byte) error {
	b.recording().note(key, value, false)
	return b.put(key, value)
}

// Delete removes a key if it is there. It too creates the bucket.
func (b *Bucket) Delete(key []byte) error {
	b.recording().note(key, nil, true)
	return b.delete(key)
}

// Drop removes the bucket. It reads and verifies all its pages.
func (b *Bucket) Drop() error {
	r := b.recording()
	r.dropped, r.keys, r.positions = true, nil, nil
	return b.drop()
}

func (b *Bucket) drop() error {
	if b.root, b.Sequence = nil, 0; !b.committed.Exists() {
		return nil
	}
	dropped := editor{committed: b.committed}
	err := dropped.committed.walk(func(n boundedNode) (bool, error) {
		dropped.free(n.node)
		return true, nil
	})
	b.editor, b.batch.dropped = editor{}, append(b.batch.dropped, dropped.freed...)
	return err
}

// Seek is [Cursor.Seek] for a changed bucket that exists.
func (b *Bucket) Seek(key []byte) (found, value []byte, err error) { return b.find(b.root, key, less) }

// After is [Cursor.After] for a changed bucket that exists.
func (b *Bucket) After(key []byte) (found, value []byte, err error) {
	return b.find(b.root, key, atMost)
}

// Write encodes the pages that the changes need. It returns the new root, and the pages that
// only earlier commits use. An error that is not the allocator's is damage. Nothing may follow it.
func (b *Batch) Write(allocate Allocator) (root uint64, freed []Extent, err error) {
	var names editor
	if names.committed, err = b.file.Names(); err != nil {
		return 0, nil, err
	}
	if _, err := names.dirtyRoot(); err != nil {
		return 0, nil, err
	}
	slices.SortFunc(b.changed, func(x, y *Bucket) int { return strings.Compare(x.Name, y.Name) })
	for _, bucket := range b.changed {
		if err := bucket.write(&names, allocate); err != nil {
			return 0, nil, fmt.Errorf("in %q, %w", bucket.Name, err)
		}
		freed = append(freed, bucket.freed...)
	}
	if err := names.rebalance(); err != nil {
		return 0, nil, err
	}
	root, err = names.spill(allocate)
	return root, slices.Concat(freed, names.freed, b.dropped), err
}

// write writes the bucket's tree, and brings its entry among the names up to date.
func (b *Bucket) write(names *editor, allocate Allocator) error {
	const mostInline = Size / 4
	if !b.Exists() {
		return names.delete([]byte(b.Name))
	}
	if err := b.rebalance(); err != nil {
		return err
	}
	value := make([]byte, bucketHeaderSize)
	order.PutUint64(value[8:], b.Sequence)
	if size := sizeOf(b.root.entries); b.root.isLeaf && size <= mostInline {
		value = append(value, make([]byte, size)...)
		putNode(value[bucketHeaderSize:], Extent{0, 1}, true, plainFlags, b.root.entries)
	} else {
		root, err := b.spill(allocate)
		if err != nil {
			return err
		}
		order.PutUint64(value, root)
	}
	return names.put([]byte(b.Name), value)
}
