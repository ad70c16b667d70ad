package expr

import (
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSpendStopsAtTheFirstUnitPastALimit(t *testing.T) {
	f := newFixture()
	f.meter.deadline = 3*UnitsPerPoll + 7
	for range f.meter.deadline {
		require.NoError(t, f.env.Spend(1))
	}
	require.ErrorIs(t, f.env.Spend(1), context.Canceled)
	assert.Equal(t, f.meter.deadline+1, f.env.Work())
	require.ErrorIs(t, f.env.Spend(0), context.Canceled)
	f.env.Reset()
	require.NoError(t, f.env.Spend(1))
	assert.EqualValues(t, 1, f.env.Work())
}

func TestWorkFollowsWhatIsBuiltOrVisited(t *testing.T) {
	for text, about := range map[string]float64{
		"a.age + $one > 3":                        0,
		"range($one, 10000)":                      10_000,
		"any(i IN range($one, 5000) WHERE i < 0)": 10_000,
		"$one" + strings.Repeat(" + 1", 16_000):   1000,
	} {
		f := newFixture()
		_, err := f.eval(t, text)
		require.NoError(t, err)
		assert.InDelta(t, about, f.env.Work(), about/100, "%.40s", text)
	}
}
