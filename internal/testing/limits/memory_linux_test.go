package limits

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

// inChild runs the test again in a process whose collector stops the world, and reports whether this is that one.
// A concurrent collector falls behind on a busy machine, and the heap would then measure the load.
func inChild(t *testing.T) bool {
	skipUnderRace(t)
	const setting = "gcstoptheworld=2"
	if os.Getenv("GODEBUG") == setting {
		return true
	}
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$", fmt.Sprint("-test.v=", testing.Verbose()))
	child.Env = append(os.Environ(), "GODEBUG="+setting, "GOGC=100")
	output, err := child.CombinedOutput()
	t.Log(string(output))
	require.NoError(t, err)
	return false
}

// withinLimit runs a statement, and checks its peak heap against the promise.
func withinLimit(t *testing.T, db *testdb.DB, limit int64, deadline time.Duration, text string, params gstore.Params) error {
	t.Helper()
	const constant = 4 << 20
	// The collector lets garbage grow by as much as is live, and so by the test's own heap too.
	runtime.GC()
	most := 2*limit + constant + heapBytes()
	o := watched(t.Context(), db, deadline, text, params, gstore.MaxMemory(limit))
	t.Logf("%d MiB of %d: %v", o.peakHeap>>20, most>>20, o.err)
	assert.Less(t, o.peakHeap, most)
	if errors.Is(o.err, gstore.ErrRefused) {
		assert.ErrorContains(t, o.err, fmt.Sprintf("memory limit of %d MiB; raise the limit, or ", limit>>20))
	}
	return o.err
}

func TestEverythingKeepsToTheMemoryLimit(t *testing.T) {
	if !inChild(t) {
		return
	}
	db, params := newGraph(t), inputs(512<<10)
	contents := func() []string {
		return db.Ask("MATCH (n) RETURN count(*), count(n.name), count(n.s), sum(COUNT { (n)-->() })").Rows
	}
	before := contents()
	check := func(name, text string, deadline time.Duration, ends ...error) {
		t.Run(nameOf(name), func(t *testing.T) {
			err := withinLimit(t, db, 8<<20, deadline, text, params)
			assert.True(t, slices.ContainsFunc(ends, func(end error) bool { return errors.Is(err, end) }), "it ended with %v", err)
		})
	}
	// Each row gets copies of its own, so that a result which keeps its argument alive shows.
	fresh := strings.NewReplacer("$texts", "$texts", "$text", "($text + '')", "$blank", "($blank + '')", "$list", "($list + [])")
	for _, e := range expressions {
		check(e, forEachRow+"WITH "+fresh.Replace(e)+" AS value RETURN collect([value])", 30*time.Millisecond, gstore.ErrRefused, context.DeadlineExceeded)
	}
	for _, s := range statements {
		if s.fits {
			check(s.text, s.text, 60*time.Millisecond, context.DeadlineExceeded)
		} else {
			check(s.text, s.text, time.Second, gstore.ErrRefused)
		}
	}
	assert.Equal(t, before, contents())
}

// A statement that is refused early says nothing of its later stages.
func TestWhatJustFitsKeepsToTheMemoryLimit(t *testing.T) {
	if !inChild(t) {
		return
	}
	for _, text := range staged {
		t.Run(nameOf(text), func(t *testing.T) {
			const limit, most = 24 << 20, 400_000
			db := testdb.New(t, createIndex)
			n := most
			for ; ; n = n * 3 / 4 {
				err := withinLimit(t, db, limit, never, text, gstore.Params{"n": n})
				if err == nil {
					break
				}
				require.ErrorIs(t, err, gstore.ErrRefused)
				require.Greater(t, n, limit/2000, "a row is thought to take far more than it does")
			}
			assert.Less(t, n, most)
		})
	}
}

func TestWithNoLimitWritesKeepToTheMachine(t *testing.T) {
	if !inChild(t) {
		return
	}
	var pages uint64
	statm, err := os.ReadFile("/proc/self/statm")
	require.NoError(t, err)
	_, err = fmt.Sscan(string(statm), &pages)
	require.NoError(t, err)
	space := pages*uint64(os.Getpagesize()) + 640<<20
	require.NoError(t, unix.Setrlimit(unix.RLIMIT_AS, &unix.Rlimit{Cur: space, Max: space}))

	db := testdb.New(t)
	_, err = db.Exec(t.Context(), manyRows+"CREATE ({s: $text})", gstore.Params{"text": strings.Repeat("a", 500)})
	require.ErrorIs(t, err, gstore.ErrRefused)
	require.ErrorContains(t, err, "on this machine")
	db.MustExec("UNWIND range(1, 50000) AS i CREATE ()")
	assert.Equal(t, []string{"50000"}, db.Ask("MATCH (n) RETURN count(*)").Rows)
}
