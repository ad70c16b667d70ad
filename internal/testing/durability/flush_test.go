package durability

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/disk"
)

// atFlush calls see in the place of the nth flush of a write, counted from 1. The second is the last.
func atFlush(t *testing.T, s *site, step, n int, see func() error) error {
	defer disk.Intercept(func(call disk.Call) error {
		if call.Data == nil {
			if n--; n == 0 {
				return see()
			}
		}
		return nil
	})()
	return writeBatch(t.Context(), s.DB, step)
}

func newWrittenSite(t *testing.T) *site {
	s := &site{path: newFile(t, template(t))}
	require.NoError(t, s.open())
	t.Cleanup(func() { require.NoError(t, s.Close()) })
	require.NoError(t, writeBatch(t.Context(), s.DB, 0))
	return s
}

func TestReadersNeitherSeeNorWaitForACommitThatIsBeingFlushed(t *testing.T) {
	s := newWrittenSite(t)
	for step := 1; step <= 2; step++ {
		var seen state
		require.NoError(t, atFlush(t, s, step, step, func() error { seen = s.observe(t); return nil }))
		require.Equal(t, afterWrites(step), seen)
		require.Equal(t, afterWrites(step+1), s.observe(t))
	}
}

func TestOnlyAFailureOfTheLastFlushEndsAllWriting(t *testing.T) {
	s, broken := newWrittenSite(t), errors.New("input/output error")
	require.ErrorContains(t, atFlush(t, s, 1, 1, func() error { return broken }), "nothing was changed")
	require.Equal(t, afterWrites(1), s.observe(t))
	require.NoError(t, writeBatch(t.Context(), s.DB, 1))

	require.ErrorContains(t, atFlush(t, s, 2, 2, func() error { return broken }), "may or may not be in the file")
	require.ErrorIs(t, writeBatch(t.Context(), s.DB, 2), broken)
	require.Equal(t, afterWrites(2), s.observe(t))
	require.NoError(t, errors.Join(s.Close(), s.open()))
	require.NoError(t, writeBatch(t.Context(), s.DB, 3))
	require.Equal(t, afterWrites(4), s.observe(t))
}
