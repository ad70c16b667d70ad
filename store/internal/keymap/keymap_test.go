package keymap

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestMapFindsWhatWasAddedAndNothingElse(t *testing.T) {
	const n = 1000
	keys := make([][]byte, 2*n)
	for i := range keys {
		keys[i] = fmt.Appendf(nil, "%0*d", 4+i%300, i)
	}
	small, large := New(n, 304*n), New(2*n, 608*n)
	for i, key := range keys[:n] {
		require.True(t, small.HasRoom(key))
		require.True(t, small.Add(key, uint32(i)))
	}
	require.False(t, small.HasRoom(keys[n]))
	small.CopyTo(large)
	require.False(t, large.Add(keys[1], 5))

	keys[0] = nil
	for _, m := range []*Map{small, large} {
		ids := make([]uint32, len(keys))
		ids[0] = 77
		m.Lookup(keys, ids)
		require.EqualValues(t, 77, ids[0])
		for i := 1; i < n; i++ {
			require.EqualValues(t, i, ids[i])
			require.Equal(t, uint32(Missing), ids[n+i])
		}
	}
	small.Clear()
	require.True(t, small.HasRoom(keys[1]) && small.Add(keys[1], 1))
}
