package match

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestSortIDsAtEverySizeAndSpread(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for range 600 {
		least, spread := r.Uint32N(1<<r.IntN(31)), uint32(1)<<r.IntN(32)
		ids := make([]uint32, 1+r.IntN(1<<r.IntN(12)))
		for i := range ids {
			ids[i] = least + r.Uint32N(spread)
		}
		for run := range slices.Chunk(ids, 1+r.IntN(len(ids))>>r.IntN(8)) {
			slices.Sort(run)
		}
		require.Equal(t, slices.Compact(slices.Sorted(slices.Values(ids))), SortIDs(ids))
	}
}
