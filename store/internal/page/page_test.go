package page

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"go.etcd.io/bbolt"
)

var bucketName = []byte("b")

const keys = 600

// Long keys make a tree deep with few entries.
func keyOf(i int) []byte { return fmt.Appendf(nil, "%04d%0300d", i, 0) }

func never() error { return nil }

func openBolt(t *testing.T) *bbolt.DB {
	db, err := bbolt.Open(filepath.Join(t.TempDir(), "pages"), 0o600, &bbolt.Options{NoSync: true, PageSize: Size})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	return db
}

// edit puts or deletes random keys, and returns a copy of the file that may be changed.
func edit(t *testing.T, db *bbolt.DB, r *rand.Rand, edits int, putShare float64) File {
	require.NoError(t, db.Update(func(tx *bbolt.Tx) error {
		b, err := tx.CreateBucketIfNotExists(bucketName)
		for ; err == nil && edits > 0; edits-- {
			if key := keyOf(r.IntN(keys)); r.Float64() < putShare {
				err = b.Put(key, make([]byte, []int{0, 10, 300, 5000}[r.IntN(4)]))
			} else {
				err = b.Delete(key)
			}
		}
		return err
	}))
	data, err := os.ReadFile(db.Path())
	require.NoError(t, err)
	record, err := (*Head)(data).Latest()
	require.NoError(t, err)
	return NewFile(Segments{{Data: data}}, record)
}

func TestAllThatBoltWritesIsAcceptedAndReadAlike(t *testing.T) {
	db, r := openBolt(t), rand.New(rand.NewPCG(1, 1))
	for round := range 24 {
		f := edit(t, db, r, round*round*4, []float64{1, 0.5, 0}[round%3])
		tree, err := f.Bucket(bucketName)
		require.NoError(t, errors.Join(err, f.Audit(never), tree.Verify()))
		require.NoError(t, db.View(func(tx *bbolt.Tx) error {
			ours, theirs := Cursor{Tree: tree}, tx.Bucket(bucketName).Cursor()
			for i := range 2 * keys {
				key := keyOf([]int{i, r.IntN(keys)}[i/keys])
				want, wantValue := theirs.Seek(key)
				got, value, err := ours.Seek(key)
				require.True(t, err == nil && bytes.Equal(want, got) && len(value) == len(wantValue))
				if bytes.Equal(want, key) {
					want, _ = theirs.Next()
				}
				got, _, err = ours.After(key)
				require.True(t, err == nil && bytes.Equal(want, got))
			}
			return nil
		}))
	}
}

func TestALookUpAllocatesNothing(t *testing.T) {
	f, key := edit(t, openBolt(t), rand.New(rand.NewPCG(2, 2)), keys, 1), keyOf(keys/2)
	require.Zero(t, testing.AllocsPerRun(10, func() {
		tree, _ := f.Bucket(bucketName)
		c := Cursor{Tree: tree}
		if found, _, _ := c.Seek(key); found == nil {
			t.Fail()
		}
	}))
}

func TestAWriteVerifiesTheLeafThatItCopies(t *testing.T) {
	f := edit(t, openBolt(t), rand.New(rand.NewPCG(3, 3)), keys, 1)
	tree, err := f.Bucket(bucketName)
	require.NoError(t, err)
	var leaves []boundedNode
	require.NoError(t, tree.walk(func(p boundedNode) (bool, error) {
		if p.isLeaf() {
			leaves = append(leaves, p)
		}
		return true, nil
	}))
	require.Greater(t, leaves[0].depth, 1, "some neighbours must have different parents")
	for harmed, leaf := range leaves {
		leaf.node[overflowAt]++
		for i := max(0, harmed-2); i < min(len(leaves), harmed+3); i++ {
			require.Equal(t, i == harmed, newBucket(t, &f).Put(leaves[i].first, nil) != nil)
			require.Equal(t, i == harmed, newBucket(t, &f).Delete(leaves[i].first) != nil)
		}
		leaf.node[overflowAt]--
	}
}

func TestACycleIsAnError(t *testing.T) {
	f := edit(t, openBolt(t), rand.New(rand.NewPCG(4, 4)), keys, 1)
	tree, err := f.Bucket(bucketName)
	require.NoError(t, err)
	order.PutUint64(tree.root[headerSize+8:], tree.root.id())
	_, _, err = (&Cursor{Tree: tree}).Seek(nil)
	for _, err := range []error{err, tree.Verify(), f.Audit(never), newBucket(t, &f).Put([]byte{0}, nil)} {
		require.Error(t, err)
	}
}

func TestTheAuditFindsEveryOtherPageInTheFreeList(t *testing.T) {
	db, r := openBolt(t), rand.New(rand.NewPCG(5, 5))
	edit(t, db, r, keys/4, 1)
	f := edit(t, db, r, 10, 0.5)
	_, ids, err := f.readFreeList()
	require.NoError(t, err)
	require.NotEmpty(t, ids)
	for ; len(ids) > 0; ids = ids[idSize:] {
		right := order.Uint64(ids)
		for id := range f.pages() + 2 {
			order.PutUint64(ids, id)
			require.Equal(t, id == right, f.Audit(never) == nil)
		}
		order.PutUint64(ids, right)
	}
}

func TestAFreeListOfAnyLengthIsReadAsItWasWritten(t *testing.T) {
	const first = 1000
	for _, count := range []uint64{0, 509, 510, 511, countFollows - 1, countFollows, countFollows + 1} {
		var ids []uint64
		for i := range count {
			ids = append(ids, first+i)
		}
		at := Extent{recordPages, uint64(FreeListPages(count))}
		data := make([]byte, at.End()*Size)
		PutFreeList(data[at.First*Size:], at, count, slices.Values(ids))
		f := NewFile(Segments{{Data: data}}, CommitRecord{FreeList: at.First, Pages: first + count})
		stored, found, err := f.FreeList()
		require.NoError(t, err)
		require.True(t, stored == at && slices.Equal(ids, slices.Collect(found)))
	}
}

func TestAnOutdatedPageIsRefused(t *testing.T) {
	db, r := openBolt(t), rand.New(rand.NewPCG(6, 6))
	before := edit(t, db, r, keys/4, 1)
	old, err := before.Bucket(bucketName)
	require.NoError(t, err)
	f := edit(t, db, r, 1, 1)
	names, err := f.Names()
	require.NoError(t, err)
	order.PutUint64(names.root.value(0), old.root.id())

	_, err = f.Bucket(bucketName)
	require.NoError(t, err, "it looks sound")
	require.ErrorContains(t, f.Audit(never), "both free and in use")
	f.RefuseFreePages(f.FreePages())
	_, err = f.Bucket(bucketName)
	require.ErrorContains(t, err, "both free and in use")
}

func newBucket(t *testing.T, f *File) *Bucket {
	bucket, err := NewBatch(f).Bucket(string(bucketName))
	require.NoError(t, err)
	return bucket
}
