package match

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestOperationsOnSortedLists(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 0))
	for range 1000 {
		a, b := drawIDs(r), drawIDs(r)
		inPlace := slices.Clone(a)
		sameIDs(t, where(a, in(b)), Intersect(&inPlace, inPlace, b))
		inPlace = slices.Clone(a)
		sameIDs(t, where(a, notIn(b)), Subtract(&inPlace, inPlace, b))
		sameIDs(t, slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b)))), Unite(new([]uint32), a, b))

		var chunks []uint32
		for from, limit := uint32(0), 1+r.IntN(40); from != End; {
			var chunk []uint32
			chunk, from = Chunk(a, from, limit)
			require.LessOrEqual(t, len(chunk), limit)
			chunks = append(chunks, chunk...)
		}
		sameIDs(t, a, chunks)
	}
}

func TestATableAndItsTransposeHoldTheSamePairs(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 0))
	var table, transposed Table
	for range 20 {
		table.Clear()
		lists := map[uint32][]uint32{}
		for v := range uint32(30) {
			lists[2*v] = drawIDs(r)
			table.Append(2*v, lists[2*v])
		}
		transposed.SetTransposed(&table)
		pairs := 0
		for _, v := range r.Perm(60) {
			sameIDs(t, lists[uint32(v)], table.List(uint32(v)))
			for _, w := range lists[uint32(v)] {
				require.True(t, transposed.Has(w, uint32(v)))
				pairs++
			}
		}
		for _, list := range transposed.All() {
			pairs -= len(list)
		}
		require.Zero(t, pairs)
	}
}

func TestAnIDMapKeepsItsCountsAsItGrows(t *testing.T) {
	var m IDMap
	for _, n := range []int{3, 100, 5000, 7} {
		m.Clear()
		ids := rand.New(rand.NewPCG(5, 0)).Perm(20_000)
		for i, id := range ids[:n] {
			m.Put(uint32(id), uint64(i))
		}
		for i, id := range ids {
			count, ok := m.Get(uint32(id))
			require.True(t, ok == (i < n) && (!ok || count == uint64(i)), "entry %d of %d", i, n)
		}
	}
}
