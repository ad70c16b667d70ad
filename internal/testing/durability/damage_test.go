package durability

import (
	"bytes"
	"encoding/binary"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
)

var damages = flag.Int("damages", 60, "how many seeded damages to try")

// The parts of bbolt's layout that damage is aimed at.
const (
	pageSize    = 4096
	elementSize = 16 // also that of a page's header
	branchKind  = 0x01
	leafKind    = 0x02
	freeKind    = 0x10
)

var order = binary.NativeEndian

// pagesOf returns the pages of one kind, in use or not.
func pagesOf(file []byte, kind uint16) (pages [][]byte) {
	for id := range len(file) / pageSize {
		if p := file[id*pageSize:][:pageSize]; order.Uint64(p) == uint64(id) && order.Uint16(p[8:]) == kind && count(p) > 0 {
			pages = append(pages, p)
		}
	}
	return pages
}

func count(page []byte) int { return int(order.Uint16(page[10:])) }

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

func flipBit(r *rand.Rand, in []byte) { in[r.IntN(len(in))] ^= 1 << r.IntN(8) }

func anyPage(r *rand.Rand, file []byte) []byte {
	return file[r.IntN(len(file)/pageSize)*pageSize:][:pageSize]
}

func treePage(r *rand.Rand, file []byte) []byte {
	return pick(r, pagesOf(file, pick(r, []uint16{branchKind, leafKind})))
}

// Most of a file is blocks and free space, so most harms aim at the little that is neither.
var harms = []struct {
	name string
	do   func(r *rand.Rand, file []byte)
}{
	{"any bit", flipBit},
	{"a bit of a leaf", func(r *rand.Rand, file []byte) { flipBit(r, pick(r, pagesOf(file, leafKind))[:pageSize/2]) }},
	{"a bit of a page header", func(r *rand.Rand, file []byte) { flipBit(r, treePage(r, file)[:elementSize]) }},
	{"a bit of an element", func(r *rand.Rand, file []byte) {
		p := treePage(r, file)
		flipBit(r, p[elementSize:][:count(p)*elementSize])
	}},
	{"a bit of a key", func(r *rand.Rand, file []byte) {
		p := treePage(r, file)
		flipBit(r, p[(1+count(p))*elementSize:][:24])
	}},
	{"a bit of a commit record", func(r *rand.Rand, file []byte) { flipBit(r, file[r.IntN(2)*pageSize:][:80]) }},
	{"a bit of each free list", func(r *rand.Rand, file []byte) {
		for _, p := range pagesOf(file, freeKind) {
			flipBit(r, p[:elementSize+8*count(p)])
		}
	}},
	{"an entry of each free list", func(r *rand.Rand, file []byte) {
		for _, p := range pagesOf(file, freeKind) {
			entry := p[elementSize+8*r.IntN(count(p)):]
			order.PutUint64(entry, order.Uint64(entry)+uint64(r.IntN(5))-2)
		}
	}},
	{"a child that is its parent, or any other page", func(r *rand.Rand, file []byte) {
		p := pick(r, pagesOf(file, branchKind))
		copy(p[(1+r.IntN(count(p)))*elementSize+8:], pick(r, [][]byte{p, treePage(r, file), treePage(r, file)})[:8])
	}},
	{"a zeroed page", func(r *rand.Rand, file []byte) { clear(anyPage(r, file)) }},
	{"a page written to the wrong place", func(r *rand.Rand, file []byte) { copy(anyPage(r, file), treePage(r, file)) }},
	{"a sector of noise", func(r *rand.Rand, file []byte) {
		sector := anyPage(r, file)[512*r.IntN(3):][:512]
		for i := range sector {
			sector[i] = byte(r.Uint32())
		}
	}},
}

func allocated() uint64 {
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	return memory.TotalAlloc
}

func TestDamageIsFoundAndNeverChangesAnAnswer(t *testing.T) {
	whole, answers, outcomes := fixture(t), keptAnswers(t), map[string]int{}
	for seed := range shortened(*damages) {
		r, file, name := rand.New(rand.NewPCG(uint64(seed), 0)), slices.Clone(whole), "cut short"
		if kind := seed % (len(harms) + 1); kind < len(harms) {
			harms[kind].do(r, file)
			name = harms[kind].name
		} else {
			file = file[:r.IntN(len(file))]
		}
		t.Run(fmt.Sprint(seed, " ", name), func(t *testing.T) {
			before := allocated()
			outcomes[tryDamaged(t, file, answers)]++
			require.Less(t, allocated()-before, uint64(64<<20))
		})
	}
	t.Log(outcomes)
}

// shortened is for the race detector.
func shortened(n int) int {
	if testing.Short() {
		return n / 4
	}
	return n
}

func requireDamage(t *testing.T, err error) {
	t.Helper()
	require.ErrorIs(t, err, gstore.ErrDamaged)
	require.Regexp(t, "--repair|restore a backup", err.Error())
	require.NotContains(t, err.Error(), "runtime error", "it was caught only by the last resort")
}

// readDamaged requires each answer to be right or refused, and returns what Check says.
func readDamaged(t *testing.T, path string, answers []string) error {
	db, err := gstore.Open(path, gstore.Options{ReadOnly: true})
	if err != nil {
		return err
	}
	defer db.Close()
	verdict := db.Check(t.Context())
	for i, want := range answers {
		if answer, err := ask(t, db, i); err == nil {
			require.Equal(t, want, answer, probes[i].query)
		} else {
			requireDamage(t, err)
			require.Error(t, verdict, "Check missed %v", err)
		}
	}
	return verdict
}

func writeDamaged(t *testing.T, path string) error {
	db, err := gstore.Open(path, gstore.Options{NoSync: true})
	if err != nil {
		return err
	}
	defer db.Close()
	if _, err := db.Exec(t.Context(), fixtureWrites); err != nil {
		return err
	}
	return db.Check(t.Context())
}

func tryDamaged(t *testing.T, file []byte, answers []string) (outcome string) {
	path := newFile(t, file)
	verdict := readDamaged(t, path, answers)
	if err := writeDamaged(t, newFile(t, file)); err != nil {
		requireDamage(t, err)
		require.Error(t, verdict, "Check missed %v", err)
	}
	if verdict == nil {
		return "harmless"
	}
	requireDamage(t, verdict)
	if err := gstore.Repair(t.Context(), path); err != nil {
		requireDamage(t, err)
		require.True(t, bytes.Equal(file, readFile(t, path)), "a failed repair changed the file")
		requireAlone(t, path)
		return "found"
	}
	require.NoError(t, readDamaged(t, path, answers))
	return "repaired"
}

func TestADamagedLastCommitIsNotDroppedUnnoticed(t *testing.T) {
	path := newFile(t, fixture(t))
	require.NoError(t, writeDamaged(t, path))
	file := readFile(t, path)
	const commitAt = 64
	newer := 0
	if order.Uint64(file[pageSize+commitAt:]) > order.Uint64(file[commitAt:]) {
		newer = pageSize
	}
	file[newer+commitAt]++
	require.NoError(t, os.WriteFile(path, file, 0o600))
	for _, readOnly := range []bool{true, false} {
		_, err := gstore.Open(path, gstore.Options{ReadOnly: readOnly})
		require.ErrorContains(t, err, "may lose the last commit")
	}
	requireDamage(t, gstore.Compact(t.Context(), path))
	require.NoError(t, gstore.Repair(t.Context(), path))
	require.NoError(t, readDamaged(t, path, keptAnswers(t)))
}
