package page

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func anyRecord(r *rand.Rand, commit uint64) CommitRecord {
	return CommitRecord{Commit: commit, Root: 2 + r.Uint64N(70_000), FreeList: 2 + r.Uint64N(70_000), Pages: 70_002 + r.Uint64N(300)}
}

// headAt returns a head after a commit. One of release 1 has no trailers.
func headAt(r *rand.Rand, commit uint64, ofRelease1 bool) (h Head, latest CommitRecord) {
	for c := commit - 3; c <= commit; c++ {
		latest = anyRecord(r, c)
		if p := h.Put(latest); ofRelease1 {
			clear(p[recordSize:])
		}
	}
	return h, latest
}

// torn returns a head of which only the bytes that landed have been written.
func torn(before, after Head, landed func(inPage int) bool) Head {
	for i := range before {
		if before[i] != after[i] && landed(i%Size) {
			before[i] = after[i]
		}
	}
	return before
}

// tears returns every cut through the record and the trailer, from both sides, and some scattered tears.
func tears(r *rand.Rand) (all []func(int) bool) {
	for cut := range Size + 1 {
		if cut <= recordSize || cut >= trailerAt && cut%8 == 0 {
			all = append(all, func(i int) bool { return i < cut }, func(i int) bool { return i >= cut })
		}
	}
	for range 50 {
		all = append(all, func(int) bool { return r.IntN(2) == 0 }, func(i int) bool { return i > recordSize || r.IntN(2) == 0 })
	}
	return all
}

func TestATornRecordGivesItsCommitOrTheOneBefore(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	for round, commit := range []uint64{4, 255, 256, 65_535} {
		before, last := headAt(r, commit, round%2 == 0)
		after, next := before, anyRecord(r, commit+1)
		if p := after.Put(next); round == 2 {
			clear(p[recordSize:])
		}
		all := tears(r)
		for _, landed := range all {
			h := torn(before, after, landed)
			latest, err := h.Latest()
			require.NoError(t, err)
			require.Contains(t, []CommitRecord{last, next}, latest)

			mended := h
			mended.ClearTornWrite(latest)
			require.True(t, mended.Holds(latest))
			h = torn(h, mended, all[r.IntN(len(all))])
			again, err := h.Latest()
			require.NoError(t, err)
			require.Contains(t, []CommitRecord{latest, next}, again, "nothing has been written over the pages of either")

			// The commit that follows must not be taken for the one that was torn.
			following, other := mended, anyRecord(r, latest.Commit+1)
			following.Put(other)
			h = torn(mended, following, all[r.IntN(len(all))])
			again, err = h.Latest()
			require.NoError(t, err)
			require.Contains(t, []CommitRecord{latest, other}, again)
		}
	}
}

func TestDamageToTheLastRecordNeverPassesForAnEarlierCommit(t *testing.T) {
	r := rand.New(rand.NewPCG(8, 8))
	for _, ofRelease1 := range []bool{false, true} {
		sound, last := headAt(r, 301, ofRelease1)
		harms, reported := 0, 0
		try := func(harm func(page []byte)) {
			h := sound
			harm(h.pageOf(last.Commit))
			if latest, err := h.Latest(); err == nil {
				require.Equal(t, last, latest)
			} else {
				require.ErrorIs(t, err, ErrRecordDamaged)
				reported++
			}
			harms++
		}
		for at := magicAt; at < recordSize; at++ {
			for bit := range 8 {
				try(func(p []byte) { p[at] ^= 1 << bit })
			}
			if !ofRelease1 {
				try(func(p []byte) { order.PutUint64(p[at:], r.Uint64()) })
			}
		}
		try(func(p []byte) { clear(p) })
		try(func(p []byte) { clear(p[:512]) })
		if require.Greater(t, reported, harms/2); !ofRelease1 {
			require.Greater(t, reported, harms*98/100)
		}
	}
}
