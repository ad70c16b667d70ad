package match

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// drawIDs returns sorted ids, which may be consecutive, close together or far apart.
func drawIDs(r *rand.Rand) (ids []uint32) {
	gap := []uint32{1, 2, 5, 5, 3000}[r.IntN(5)]
	for id, n := r.Uint32N(200), r.IntN(1<<r.IntN(10)); n > 0; n-- {
		ids, id = append(ids, id), id+1+r.Uint32N(gap)
	}
	return ids
}

func where(ids []uint32, keep func(uint32) bool) []uint32 {
	return slices.DeleteFunc(slices.Clone(ids), func(id uint32) bool { return !keep(id) })
}

func in(ids []uint32) func(uint32) bool {
	return func(id uint32) bool { _, found := slices.BinarySearch(ids, id); return found }
}

func notIn(ids []uint32) func(uint32) bool { return func(id uint32) bool { return !in(ids)(id) } }

func sameIDs(t *testing.T, want, got []uint32) {
	t.Helper()
	require.Equal(t, append([]uint32{}, want...), append([]uint32{}, got...))
}

// eachSet draws sets in every form, half of them with members removed, and other ids to try on them.
func eachSet(test func(r *rand.Rand, s *Set, members, others []uint32)) {
	r := rand.New(rand.NewPCG(1, 0))
	for i := range 500 {
		members := drawIDs(r)
		s := SetOf(slices.Clone(members))
		if i%2 == 0 {
			removed := where(members, func(uint32) bool { return r.IntN(3) == 0 })
			s.Remove(removed)
			members = where(members, notIn(removed))
		}
		test(r, s, members, drawIDs(r))
	}
}

func TestASetListsItsMembers(t *testing.T) {
	eachSet(func(r *rand.Rand, s *Set, members, _ []uint32) {
		require.Equal(t, len(members), s.Len())
		sameIDs(t, members, s.IDs())
		sameIDs(t, members, slices.Collect(s.Each()))
		var scanned []uint32
		start := r.Uint32N(400)
		for from := start; from != End; {
			scanned, from = s.Scan(scanned, from, 1+r.IntN(100))
		}
		sameIDs(t, where(members, func(id uint32) bool { return id >= start }), scanned)
	})
}

func TestASetTellsItsMembersAmongOtherIDs(t *testing.T) {
	eachSet(func(_ *rand.Rand, s *Set, members, others []uint32) {
		common := where(others, in(members))
		sameIDs(t, common, where(others, s.Has))
		inPlace := slices.Clone(others)
		sameIDs(t, common, s.Keep(&inPlace, inPlace))
		require.Equal(t, min(3, len(common)), s.CountMembers(others, 3))

		counts := slices.Repeat([]uint64{7}, len(others))
		s.ZeroNonMembers(counts, others)
		sameIDs(t, common, where(others, func(id uint32) bool { return counts[LowerBound(others, id)] == 7 }))
		if !s.IsDense() {
			return
		}
		prefix := make([]uint16, len(others))
		s.PrefixCounts(prefix, others)
		for i, id := range others {
			require.Equal(t, LowerBound(common, id+1), int(prefix[i]))
		}
	})
}

func TestMasksFollowPositions(t *testing.T) {
	eachSet(func(r *rand.Rand, s *Set, members, others []uint32) {
		to := r.Uint32N(s.Span() + 1)
		from := r.Uint32N(to + 1)
		between := where(members, func(id uint32) bool { return from <= s.Position(id) && s.Position(id) < to })
		require.Equal(t, len(between), s.CountBetween(from, to))
		if next := s.NextMember(from, to); len(between) > 0 {
			require.Equal(t, between[0], s.At(next))
		} else {
			require.Equal(t, to, next)
		}

		rest := s.Unmasked(s.MaskOf(SetOf(others)))
		sameIDs(t, where(members, notIn(others)), rest.IDs())
		s.RemoveAll(rest)
		sameIDs(t, where(members, in(others)), s.IDs())
	})
}

func TestBuildersCollectAndMerge(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 0))
	for range 300 {
		var builders [2]Builder
		var all []uint32
		for range r.IntN(5) {
			b, ids := &builders[r.IntN(2)], drawIDs(r)
			switch all = append(all, ids...); {
			case len(ids) > 0 && int(ids[len(ids)-1]-ids[0]) == len(ids)-1:
				b.AddRange(ids[0], ids[0]+uint32(len(ids)))
			case r.IntN(2) == 0:
				b.Add(ids)
			default:
				slices.Reverse(ids)
				b.AddUnsorted(ids)
			}
		}
		builders[0].Merge(&builders[1])
		slices.Sort(all)
		sameIDs(t, slices.Compact(all), builders[0].Set().IDs())
	}
}
