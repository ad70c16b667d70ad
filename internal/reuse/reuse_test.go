package reuse

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAListKeepsItsItemsAcrossChunksAndRuns(t *testing.T) {
	var l List[int]
	for _, n := range []int{3*chunkItems + 1, 5, chunkItems + 1} {
		for i := range n {
			l.Add(n + i)
		}
		require.Equal(t, n, l.Len())
		for i := range n {
			require.Equal(t, n+i, *l.At(i))
		}
		l.Clear()
	}
}

func TestOnlySmallRoomIsKept(t *testing.T) {
	var l List[int]
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		for i := range 100 {
			l.Add(i)
		}
		l.Clear()
	}))
	assert.Zero(t, cap(Slice(make([]int, keptItems+1))))
	assert.Empty(t, Map(map[int]int{1: 2}))
}
