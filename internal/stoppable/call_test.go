package stoppable

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCallDoesNotWaitOncePollFails(t *testing.T) {
	release := make(chan struct{})
	defer close(release)
	require.ErrorIs(t, Call(func() { <-release }, func() error { return context.Canceled }), context.Canceled)
}

func TestCallPanicsOnTheCallersGoroutine(t *testing.T) {
	assert.PanicsWithValue(t, "fault", func() { _ = Call(func() { panic("fault") }, func() error { return nil }) })
}

func TestMakeGivesRoom(t *testing.T) {
	for _, n := range []int{3, 9 << 20} {
		s, err := Make[byte](n, func() error { return nil })
		require.NoError(t, err)
		assert.Equal(t, [2]int{0, n}, [2]int{len(s), cap(s)})
	}
}
