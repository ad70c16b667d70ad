package pager

import (
	"bytes"
	"cmp"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"go.etcd.io/bbolt"

	"github.com/gstore-db/gstore/store/internal/page"
)

var seeds = flag.Int("seeds", 2, "how many seeded runs to compare with a model and with bbolt")

// A model is the content of a file, by bucket and key.
type model map[string]map[string][]byte

func (m model) clone() model {
	c := model{}
	for name, bucket := range m {
		c[name] = maps.Clone(bucket)
	}
	return c
}

// testFile is an open file, its last commit, and what that must hold.
type testFile struct {
	*Pager
	t      *testing.T
	path   string
	latest *Snapshot
	ahead  *page.File // what has been spilled since, or nil
	model  model
	redoes bool // whether a commit writes a second batch, made from the edits of the first
}

// newFile returns a file that has no spare mapping, and so gets many segments.
func newFile(t *testing.T) *testFile {
	usual := leastRoom
	leastRoom = 0
	t.Cleanup(func() { leastRoom = usual })
	f := &testFile{t: t, path: filepath.Join(t.TempDir(), "pages"), model: model{}}
	require.NoError(t, os.WriteFile(f.path, nil, 0o600))
	require.NoError(t, Format(f.path, func(*page.Batch) error { return nil }))
	f.open()
	t.Cleanup(func() {
		if !t.Failed() { // a snapshot may still be held
			f.close()
		}
	})
	return f
}

func (f *testFile) open() {
	var err error
	f.Pager, f.latest, err = Open(f.t.Context(), f.path, Options{NoSync: true})
	require.NoError(f.t, err)
}

func (f *testFile) close() {
	f.latest.Release()
	require.NoError(f.t, f.Close())
}

// base returns the file that the next batch changes.
func (f *testFile) base() *page.File { return cmp.Or(f.ahead, &f.latest.File) }

func (f *testFile) bucket(batch *page.Batch, name string) *page.Bucket {
	bucket, err := batch.Bucket(name)
	require.NoError(f.t, err)
	return bucket
}

func (f *testFile) commit(change func(*page.Batch)) error {
	batch := page.NewBatch(f.base())
	change(batch)
	if f.redoes {
		edits := batch.TakeEdits()
		batch = page.NewBatch(f.base())
		require.NoError(f.t, batch.Redo(edits))
	}
	next, err := f.Commit(batch)
	if err == nil {
		f.latest.Release()
		f.latest, f.ahead = next, nil
	}
	return err
}

func (f *testFile) put(key string, value []byte) {
	require.NoError(f.t, f.commit(func(batch *page.Batch) { require.NoError(f.t, f.bucket(batch, "b").Put([]byte(key), value)) }))
	if f.model["b"] == nil {
		f.model["b"] = map[string][]byte{}
	}
	f.model["b"][key] = value
}

func entriesOf(t *testing.T, after func([]byte) ([]byte, []byte, error)) map[string][]byte {
	entries := map[string][]byte{}
	key, value, err := after(nil)
	for ; key != nil; key, value, err = after(key) {
		entries[string(key)] = value
	}
	require.NoError(t, err)
	return entries
}

func requireEntries(t *testing.T, want, got map[string][]byte) {
	t.Helper()
	require.True(t, maps.EqualFunc(want, got, bytes.Equal), "%d entries, and %d are right", len(got), len(want))
}

func requireContent(t *testing.T, want model, s *Snapshot) {
	t.Helper()
	names, err := s.Names()
	require.NoError(t, err)
	require.Len(t, entriesOf(t, (&page.Cursor{Tree: names}).After), len(want))
	for name, entries := range want {
		tree, err := s.Bucket([]byte(name))
		require.NoError(t, errors.Join(err, tree.Verify()))
		requireEntries(t, entries, entriesOf(t, (&page.Cursor{Tree: tree}).After))
	}
}

// editRun puts or deletes a run of keys, or some of them. Long keys make a tree deep with few entries.
func editRun(t *testing.T, r *rand.Rand, entries map[string][]byte, put func(key, value []byte) error, remove func(key []byte) error) {
	const keys = 700
	first, count := r.IntN(keys), 1+r.IntN([]int{3, 40, keys, keys}[r.IntN(4)])
	putShare, skipShare := []float64{1, 1, 0.5, 0, 0}[r.IntN(5)], []float64{0, 0.02, 0.7}[r.IntN(3)]
	for n := range count {
		i := (first + n) % keys
		key := fmt.Appendf(nil, "%04d%0*d", i, []int{1, 300, 1000, 1300}[i*i%7%4], 0)
		switch {
		case n > 0 && r.Float64() < skipShare:
		case r.Float64() < putShare:
			value := bytes.Repeat([]byte{byte(r.Uint32())}, r.IntN([]int{1, 10, 10, 300, 1000, 2000, 5000, 5000 + 45_000*(i%20/19)}[r.IntN(8)]))
			entries[string(key)] = value
			require.NoError(t, put(key, value))
		default:
			delete(entries, string(key))
			require.NoError(t, remove(key))
		}
	}
}

// anyBucket favours two buckets. The others have long names, to give the tree of names branches.
func anyBucket(r *rand.Rand) string {
	if r.IntN(4) > 0 {
		return fmt.Sprint(r.IntN(2))
	}
	return fmt.Sprintf("%0900d", r.IntN(12))
}

func (f *testFile) editRandomly(r *rand.Rand, batch *page.Batch) {
	name := anyBucket(r)
	b := f.bucket(batch, name)
	if r.IntN(20) == 0 {
		delete(f.model, name)
		require.NoError(f.t, b.Drop())
		return
	}
	if f.model[name] == nil {
		f.model[name] = map[string][]byte{}
	}
	editRun(f.t, r, f.model[name], b.Put, b.Delete)
	requireEntries(f.t, f.model[name], entriesOf(f.t, b.After))
}

// spillRandomly writes a few batches ahead of the next commit, and sometimes abandons them.
func (f *testFile) spillRandomly(r *rand.Rand) {
	committed := f.model.clone()
	for range 1 + r.IntN(4) {
		batch := page.NewBatch(f.base())
		f.editRandomly(r, batch)
		var err error
		f.ahead, err = f.Spill(batch)
		require.NoError(f.t, err)
	}
	require.NoError(f.t, f.Audit(f.t.Context().Err))
	requireContent(f.t, committed, f.latest)
	if r.IntN(3) == 0 {
		f.Abandon()
		f.model, f.ahead = committed, nil
	}
}

// handToBolt has bbolt check the file, read it and write to it, as release 1 would.
func (f *testFile) handToBolt(r *rand.Rand) {
	f.close()
	db, err := bbolt.Open(f.path, 0o600, &bbolt.Options{NoSync: true})
	require.NoError(f.t, err)
	require.NoError(f.t, db.Update(func(tx *bbolt.Tx) (err error) {
		for fault := range tx.Check() {
			err = errors.Join(err, fault)
		}
		for _, name := range slices.Sorted(maps.Keys(f.model)) {
			b, found := tx.Bucket([]byte(name)), map[string][]byte{}
			require.NoError(f.t, b.ForEach(func(key, value []byte) error { found[string(key)] = value; return nil }))
			requireEntries(f.t, f.model[name], found)
			editRun(f.t, r, f.model[name], b.Put, b.Delete)
		}
		return err
	}))
	require.NoError(f.t, db.Close())
	f.open()
}

func TestCommitsFollowAModelBesideOldSnapshotsAndInTurnWithBolt(t *testing.T) {
	for seed := range *seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			f, r := newFile(t), rand.New(rand.NewPCG(uint64(seed), 0))
			type reader struct {
				*Snapshot
				model model
			}
			var readers []reader
			release := func(i int) {
				requireContent(t, readers[i].model, readers[i].Snapshot)
				readers[i].Release()
				readers = slices.Delete(readers, i, i+1)
			}
			mostSegments := 0
			for round := 1; round <= 120; round++ {
				if f.redoes = round%3 == 0; round%4 == 0 {
					f.spillRandomly(r)
				}
				require.NoError(t, f.commit(func(batch *page.Batch) {
					for range r.IntN(4) {
						f.editRandomly(r, batch)
					}
				}))
				require.NoError(t, f.Audit(t.Context().Err))
				requireContent(t, f.model, f.latest)
				if choice := r.IntN(7); choice < 2 && f.latest.Retain() {
					readers = append(readers, reader{f.latest, f.model.clone()})
				} else if choice == 2 && len(readers) > 0 {
					release(r.IntN(len(readers)))
				}
				if mostSegments = max(mostSegments, len(f.mappings.segments)); round%30 == 0 {
					for len(readers) > 0 {
						release(0)
					}
					f.handToBolt(r)
				}
			}
			require.Greater(t, mostSegments, 3)
		})
	}
}
