package source

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

func TestACeilingTakesResultsOffTheLimit(t *testing.T) {
	const limit = 16 * FreeBytes
	given := newMemory(new(store.Tx), Limits{Memory: limit})
	require.NoError(t, given.HoldResults(limit/2))
	require.ErrorIs(t, given.Charge(limit), schema.ErrRefused)
	given.ReleaseResults()
	require.NoError(t, given.Charge(limit))

	byDefault := newMemory(new(store.Tx), Limits{Memory: limit, Ceiling: 10 * limit})
	require.NoError(t, byDefault.HoldResults(8*limit))
	require.NoError(t, byDefault.Charge(limit))
	require.ErrorIs(t, byDefault.Charge(1), schema.ErrRefused)
	require.ErrorContains(t, byDefault.HoldResults(2*limit), "on this machine")
}
