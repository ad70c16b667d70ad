package stoppable

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

type countdown int

func (c *countdown) Stop(units int) bool {
	*c -= countdown(units)
	return *c < 0
}

func TestSortEndsAtOnceAndLosesNothing(t *testing.T) {
	items := rand.New(rand.NewPCG(1, 2)).Perm(1000)
	sorted := slices.Sorted(slices.Values(items))
	left := countdown(3000)
	Sort(items, &left, cmp.Compare)
	assert.GreaterOrEqual(t, left, countdown(-comparisonsPerCall))
	assert.NotEqual(t, sorted, items)
	left = 1 << 20
	Sort(items, &left, cmp.Compare)
	assert.Equal(t, sorted, items)
}

func TestSortPassesOtherPanicsOn(t *testing.T) {
	left := countdown(10)
	assert.PanicsWithValue(t, "fault", func() { Sort([]int{1, 2}, &left, func(int, int) int { panic("fault") }) })
}
