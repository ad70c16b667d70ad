package extsort

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/files/spool"
	"github.com/gstore-db/gstore/store/internal/block"
)

func TestPairsComeBackSortedAtEveryCapacity(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, capacity := range []int{100, 999, 70_000, 200_000} {
		runs := spool.New(t.TempDir())
		sorter := NewPairs(runs, capacity)
		for _, spread := range []uint32{3, 1 << 30} { // the sorter is used twice
			var want, got []block.Pair
			for range 100_000 {
				want = append(want, block.NewPair(random.Uint32N(spread), random.Uint32N(spread)))
				require.NoError(t, sorter.Add(want[len(want)-1]))
			}
			require.NoError(t, sorter.Drain(func(batch []block.Pair) error { got = append(got, batch...); return nil }))
			slices.Sort(want)
			require.True(t, slices.Equal(want, got), "capacity %d", capacity)
		}
		runs.Close()
	}
}

func TestRecordsSortStablyAtEveryMemory(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, memory := range []int64{1 << 10, 100 << 10, 100 << 20} {
		sorter := NewRecords(t.TempDir(), memory)
		var want [][2]string
		for i := range 20_000 {
			key := make([]byte, random.IntN(12))
			for j := range key {
				key[j] = "\x00a\xff"[random.IntN(3)]
			}
			want = append(want, [2]string{string(key), strconv.Itoa(i)})
			require.NoError(t, sorter.Add(key, []byte(strconv.Itoa(i))))
		}
		slices.SortStableFunc(want, func(a, b [2]string) int { return strings.Compare(a[0], b[0]) })
		for range 2 {
			var got [][2]string
			require.NoError(t, sorter.Each(func(key, value []byte) error {
				got = append(got, [2]string{string(key), string(value)})
				return nil
			}))
			require.True(t, slices.Equal(want, got), "memory %d", memory)
		}
		sorter.Close()
	}
}
