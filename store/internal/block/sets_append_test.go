package block

import (
	"encoding/binary"
	"math/rand/v2"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/stretchr/testify/require"
)

func TestAnIDAppendedInPlaceGivesTheBitmapThatTheLibraryWould(t *testing.T) {
	r, appended := rand.New(rand.NewPCG(1, 2)), map[bool]int{}
	for range 3000 {
		want, next := roaring.New(), uint32(0)
		for range 1 + r.IntN(12) {
			next += r.Uint32N([]uint32{3, 100, 1 << 17}[r.IntN(3)])
			length := 1 + r.Uint32N([]uint32{1, 1, 50, 1 << 16}[r.IntN(4)])
			want.AddRange(uint64(next), uint64(next+length))
			next += length
		}
		want.RunOptimize()
		stored, err := want.ToBytes()
		require.NoError(t, err)
		size, id := want.GetCardinality(), next+[]uint32{0, 0, 1, 500, 1 << 16, ^uint32(0), ^uint32(1)}[r.IntN(7)]
		value := appendToChunk(append(binary.AppendUvarint(nil, size<<1|1), stored...), id)
		if value == nil {
			continue
		}
		require.True(t, want.CheckedAdd(id))
		head, n := binary.Uvarint(value)
		require.Equal(t, (size+1)<<1|1, head)
		got := roaring.New()
		read, err := got.FromBuffer(value[n:])
		require.NoError(t, err)
		require.EqualValues(t, len(value)-n, read)
		require.True(t, want.Equals(got))
		_, isRuns, _ := lastContainer(stored)
		appended[isRuns]++
	}
	require.Greater(t, min(appended[true], appended[false]), 200)
}
