package index

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/schema"
)

func TestTheLongestRowFollowsTheDataDown(t *testing.T) {
	var s state
	s.resize(0, 7)
	s.resize(0, 7)
	s.resize(0, 2)
	require.Equal(t, summary{longest: 7, rows: 3, entries: 16}, s.summary())
	s.resize(7, 3)
	require.Equal(t, summary{longest: 7, rows: 3, entries: 12}, s.summary())
	s.resize(7, 0)
	require.Equal(t, summary{longest: 3, rows: 2, entries: 5}, s.summary())
}

func TestAStateIsStoredAsTheFormatSays(t *testing.T) {
	for _, c := range []struct {
		orderBy []string
		want    []byte
	}{
		{nil, []byte{5, 3, 7, 4, 1, 2, 5, 1}},
		{[]string{"x"}, []byte{5, 3, 7, 4, 9, 1, 2, 5, 1}},
	} {
		x := &Index{Access: schema.Access{OrderBy: c.orderBy}}
		s := x.newState()
		s.irregular, s.edges = 4, 9
		for _, length := range []int{1, 5, 1} {
			s.resize(0, length)
		}
		require.Equal(t, c.want, s.encode())
		require.Equal(t, c.want, x.decodeState(c.want).encode())
	}
}

func TestAStateThatIsStoredBetweenChangesEqualsOneMadeAtOnce(t *testing.T) {
	x, r, lengths := new(Index), rand.New(rand.NewPCG(1, 1)), make([]int, 400)
	stored := x.newState().encode()
	for range 500 {
		changed, whole := x.decodeState(stored), x.newState()
		for range r.IntN(6) {
			row, length := r.IntN(len(lengths)), r.IntN([]int{1, 2, 2, 300, 40_000}[r.IntN(5)])
			if r.IntN(8) == 0 {
				row = slices.Index(lengths, slices.Max(lengths))
			}
			changed.resize(lengths[row], length)
			lengths[row] = length
		}
		for _, length := range lengths {
			whole.resize(0, length)
		}
		stored = changed.encode()
		require.Equal(t, whole.encode(), stored)
		require.EqualValues(t, slices.Max(lengths), changed.summary().longest)
	}
}

func TestAPassedLimitIsNotReliedOn(t *testing.T) {
	x := &Index{Access: schema.Access{Declared: true, Limit: 3}}
	for longest, want := range map[uint64]uint64{2: 3, 3: 3, 4: 4} {
		n, declared := x.limit(summary{longest: longest})
		require.Equal(t, want, n)
		require.Equal(t, longest <= 3, declared)
	}
}
