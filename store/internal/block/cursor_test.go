package block

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func never() bool { return false }

func TestACursorMeetsEachUntouchedKeyOnceWhileBlocksSplitAndJoin(t *testing.T) {
	for _, backward := range []bool{false, true} {
		update(t, openFile(t), func(tx *Tx) {
			const n, untouchedEvery = 3000, 25
			table, r := tx.Table("t"), rand.New(rand.NewPCG(1, 1))
			var edits []Entry
			var want, got []string
			for i := range uint32(n) {
				if edits = append(edits, Entry{IDKey(i), make([]byte, 20)}); i%untouchedEvery == 0 {
					edits[i].Value, want = []byte{}, append(want, string(IDKey(i)))
				}
			}
			table.Apply(edits)
			var c Cursor
			for table.Open(&c, nil, lastKey, backward); c.Next(); {
				if len(c.Entry().Value) > 0 {
					continue
				}
				got, edits = append(got, string(c.Entry().Key)), edits[:0]
				value := [][]byte{nil, make([]byte, 9), make([]byte, 50)}[r.IntN(3)]
				for i := range uint32(n) {
					if i%untouchedEvery != 0 {
						edits = append(edits, Entry{IDKey(i), value})
					}
				}
				table.Apply(edits)
			}
			if backward {
				slices.Reverse(got)
			}
			require.Equal(t, want, got)
		})
	}
}

func TestTrieFollowsASet(t *testing.T) {
	db, r, model := openFile(t), rand.New(rand.NewPCG(2, 2)), map[string]bool{}
	stem := func() string {
		return strings.Repeat("k", []int{0, segmentSize - 3, segmentSize - 1, 2*segmentSize - 2, 1000}[r.IntN(5)]+r.IntN(3)) + fmt.Sprint(r.IntN(30))
	}
	for range 30 {
		update(t, db, func(tx *Tx) {
			trie, seen := tx.Trie("t"), map[string]bool{}
			var add, remove [][]byte
			for range 100 {
				switch key := stem() + "."; {
				case seen[key]:
				case model[key]:
					remove, seen[key] = append(remove, []byte(key)), true
					delete(model, key)
				default:
					add, seen[key], model[key] = append(add, []byte(key)), true, true
				}
			}
			trie.Apply(add, remove)
			require.True(t, trie.IsWhole(never))
			var c TrieCursor
			for range 10 {
				low, high, backward := stem(), stem(), r.IntN(2) == 0
				low, high = min(low, high), max(low, high)
				want := slices.DeleteFunc(slices.Sorted(maps.Keys(model)), func(key string) bool { return key < low || key >= high })
				got := want[:0:0]
				for trie.Open(&c, []byte(low), []byte(high), backward); c.Next(); {
					got = append(got, string(c.Key()))
				}
				if backward {
					slices.Reverse(got)
				}
				require.True(t, slices.Equal(want, got))
				trie.Open(&c, []byte(low), []byte(high), backward)
				require.EqualValues(t, len(want), c.Skip(1<<20))
			}
		})
	}
}

func TestATrieWithAWrongCountOrAStraySegmentIsNotWhole(t *testing.T) {
	long := []byte(strings.Repeat("k", segmentSize+1))
	for name, damage := range map[string]func(*Trie){
		"count":   func(trie *Trie) { trie.heads.Apply([]Entry{{long[:segmentSize], []byte{2}}}) },
		"no head": func(trie *Trie) { trie.heads.Apply([]Entry{{Key: long[:segmentSize]}}) },
		"no tail": func(trie *Trie) {
			e, _ := trie.tails.Seek(nil)
			trie.tails.Apply([]Entry{{Key: e.Key}})
		},
	} {
		update(t, openFile(t), func(tx *Tx) {
			trie := tx.Trie("t")
			trie.Apply([][]byte{long}, nil)
			damage(trie)
			require.False(t, trie.IsWhole(never), name)
		})
	}
}

func TestASetCursorReadsChunksOfBothKinds(t *testing.T) {
	update(t, openFile(t), func(tx *Tx) {
		var many []uint32
		for i := range uint32(5000) {
			many = append(many, 37*i)
		}
		sets := tx.Sets("s")
		sets.Apply([]SetEdit{{Key: []byte("a"), Add: []uint32{1}}, {Key: []byte("b"), Add: many}, {Key: []byte("c"), Add: []uint32{2, 3}}})
		var c SetCursor
		for _, backward := range []bool{false, true} {
			var got []uint32
			for sets.Open(&c, []byte("b"), []byte("d"), backward); c.Next(); {
				got = append(got, c.ID())
			}
			if backward {
				slices.Reverse(got)
			}
			require.Equal(t, append(many, 2, 3), got)
		}
		var inChunks []uint32
		steps := 0
		for sets.Open(&c, []byte("b"), []byte("d"), false); c.Next(); steps++ {
			inChunks = c.AppendChunk(append(inChunks, c.ID()))
		}
		require.Equal(t, append(many, 2, 3), inChunks)
		require.Less(t, steps, len(many)/50)

		sets.Open(&c, nil, []byte("d"), false)
		require.Equal(t, []int{1, len(many), 2, 0}, []int{c.NextSet(), c.NextSet(), c.NextSet(), c.NextSet()})

		sets.Open(&c, nil, []byte("d"), false)
		var total, blocks int64
		for ids, ok := c.SkipBlock(); ok; ids, ok = c.SkipBlock() {
			total, blocks = total+ids, blocks+1
		}
		require.EqualValues(t, 3+len(many), total)
		require.LessOrEqual(t, blocks, int64(4), "the middle of a large set is not read")
	})
}
