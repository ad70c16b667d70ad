package block

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/page"
	"github.com/gstore-db/gstore/store/internal/pager"
)

// testFile is an open file and its last commit.
type testFile struct {
	*pager.Pager
	latest *pager.Snapshot
}

func openFile(t *testing.T) *testFile {
	path := filepath.Join(t.TempDir(), "blocks")
	require.NoError(t, os.WriteFile(path, nil, 0o600))
	require.NoError(t, pager.Format(path, Format))
	p, latest, err := pager.Open(t.Context(), path, pager.Options{NoSync: true})
	require.NoError(t, err)
	db := &testFile{p, latest}
	t.Cleanup(func() {
		db.latest.Release()
		require.NoError(t, db.Close())
	})
	return db
}

// update ends by verifying every block.
func update(t *testing.T, db *testFile, fn func(*Tx)) {
	require.NoError(t, db.Audit(t.Context().Err))
	tx, batch := new(Tx), page.NewBatch(&db.latest.File)
	tx.Write(batch)
	fn(tx)
	for _, name := range tx.Spaces("") {
		tx.Verify(name, func() bool { return false })
	}
	require.NoError(t, tx.Finish())
	db.commit(t, batch)
}

func (db *testFile) commit(t *testing.T, batch *page.Batch) {
	next, err := db.Commit(batch)
	require.NoError(t, err)
	db.latest.Release()
	db.latest = next
}

func TestTableFollowsAMap(t *testing.T) {
	db, r, model := openFile(t), rand.New(rand.NewPCG(1, 1)), map[string]string{}
	for round := range 60 {
		update(t, db, func(tx *Tx) {
			edits := map[string][]byte{}
			for range r.IntN(600) {
				key := fmt.Sprint(r.IntN(2000))
				if edits[key] = nil; r.IntN(30) > round%30 {
					edits[key] = []byte(strings.Repeat("v", []int{0, 5, 40, 3000}[r.IntN(4)]))
				}
			}
			var sorted []Entry
			for _, key := range slices.Sorted(maps.Keys(edits)) {
				sorted = append(sorted, Entry{[]byte(key), edits[key]})
				if delete(model, key); edits[key] != nil {
					model[key] = string(edits[key])
				}
			}
			table := tx.Table("t")
			table.Apply(sorted)
			var keys []string
			for e := range table.From(nil) {
				keys = append(keys, string(e.Key))
			}
			require.Equal(t, slices.Sorted(maps.Keys(model)), keys)
			for i := range 2000 {
				want, present := model[fmt.Sprint(i)]
				got := table.Get(fmt.Append(nil, i))
				require.True(t, present == (got != nil) && want == string(got), i)
			}
		})
	}
}

func editModel(model, edits map[Pair]bool) (add, remove []Pair) {
	for p, present := range edits {
		if present {
			add, model[p] = append(add, p), true
		} else {
			remove = append(remove, p)
			delete(model, p)
		}
	}
	SortPairs(add)
	SortPairs(remove)
	return add, remove
}

func TestListsFollowAMap(t *testing.T) {
	db, r, model := openFile(t), rand.New(rand.NewPCG(2, 2)), map[Pair]bool{}
	owner := func() uint32 {
		return []uint32{r.Uint32N(3), r.Uint32N(900), r.Uint32N(400) << 22, lastID - 1}[r.IntN(4)]
	}
	sawLong, sawDirectory := false, false
	for round := range 24 {
		update(t, db, func(tx *Tx) {
			edits := map[Pair]bool{}
			for range 4000 {
				edits[NewPair(owner(), r.Uint32N(3000)*uint32(1+r.IntN(2)*999))] = r.IntN(4) > 0
			}
			for p := range model {
				if round%12 == 11 && (round == 23 || p.Owner()%5 != 1) {
					edits[p] = false
				}
			}
			before := len(model)
			add, remove := editModel(model, edits)
			lists := tx.Lists("l")
			require.EqualValues(t, len(model)-before, lists.Apply(add, remove).Entries)

			want := map[uint32][]uint32{}
			for _, p := range slices.Sorted(maps.Keys(model)) {
				want[p.Owner()] = append(want[p.Owner()], p.ID())
			}
			require.Equal(t, want, maps.Collect(lists.All()))
			for p, present := range edits {
				v := p.Owner()
				require.True(t, lists.Has(v, p.ID()) == present && lists.Len(v) == len(want[v]))
			}
			for range 300 {
				v := owner()
				require.True(t, slices.Equal(want[v], lists.List(v)))
			}
			sawLong, sawDirectory = sawLong || lists.cached != nil, sawDirectory || lists.finder.directory != nil
		})
	}
	require.True(t, sawLong && sawDirectory)
}

func TestADenseSetStaysSmall(t *testing.T) {
	update(t, openFile(t), func(tx *Tx) {
		ids := make([]uint32, 1_000_000)
		for i := range ids {
			ids[i] = uint32(i)
		}
		sets, key := tx.Sets("s"), []byte("k")
		sets.Apply([]SetEdit{{Key: key, Add: ids}})
		sets.Apply([]SetEdit{{Key: key, Remove: []uint32{7}}})
		require.Less(t, tx.Written(), int64(2000))
		require.Equal(t, 999_999, sets.Len(key))
		require.Equal(t, []bool{true, false, true}, []bool{sets.Has(key, 6), sets.Has(key, 7), sets.Has(key, 999_999)})
	})
}

func TestALostOrChangedBlockIsDamage(t *testing.T) {
	for name, harm := range map[string]func(b *page.Bucket, key, value []byte) error{
		"lost": func(b *page.Bucket, key, _ []byte) error { return b.Delete(key) },
		"changed": func(b *page.Bucket, key, value []byte) error {
			return b.Put(key, slices.Concat([]byte{value[0] ^ 1}, value[1:]))
		},
	} {
		t.Run(name, func(t *testing.T) {
			db := openFile(t)
			update(t, db, func(tx *Tx) {
				var pairs []Pair
				for v := range uint32(5000) {
					pairs = append(pairs, NewPair(v, v))
				}
				tx.Lists("l").Apply(pairs, nil)
			})
			tree, err := db.latest.Bucket([]byte("l"))
			require.NoError(t, err)
			key, value, err := (&page.Cursor{Tree: tree}).Seek(IDKey(2500))
			require.NoError(t, err)
			batch := page.NewBatch(&db.latest.File)
			bucket, err := batch.Bucket("l")
			require.NoError(t, err)
			require.NoError(t, harm(bucket, key, value))
			db.commit(t, batch)

			tx := new(Tx)
			tx.Read(&db.latest.File, new(Cache))
			require.Equal(t, []uint32{1}, tx.Lists("l").List(1))
			require.Empty(t, tx.Lists("l").List(2500))
			require.ErrorIs(t, tx.Err(), schema.ErrDamaged)
		})
	}
}

func TestSortPairs(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for mask, n := range map[Pair]int{1<<64 - 1: 3000, 0xfff00000fff: 140_001, 0xff: 3000, 1 << 63: 3000} {
		pairs := make([]Pair, n)
		for i := range pairs {
			pairs[i] = Pair(r.Uint64()) & mask
		}
		for range 2 {
			want := slices.Sorted(slices.Values(pairs))
			SortPairs(pairs)
			require.True(t, slices.Equal(want, pairs))
			for i, p := range pairs {
				pairs[i] = p.Reverse()
			}
		}
	}
}
