package gstore

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// rewritten is a database whose nodes a test rewrites, to see whether their old pages are reused.
type rewritten struct {
	*DB
	t    *testing.T
	path string
}

func newRewritten(t *testing.T) rewritten {
	path := filepath.Join(t.TempDir(), "g.gstore")
	db, err := Open(path, Options{NoSync: true})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	_, err = db.Exec(t.Context(), "UNWIND range(1, 2000) AS i CREATE (:N {i: i})")
	require.NoError(t, err)
	return rewritten{db, t, path}
}

// rewrite returns the size of the file afterwards.
func (db rewritten) rewrite() int64 {
	for _, letter := range []string{"a", "b", "c"} {
		_, err := db.Exec(db.t.Context(), "MATCH (n:N) SET n.text = $text", Params{"text": strings.Repeat(letter, 200)})
		require.NoError(db.t, err)
	}
	info, err := os.Stat(db.path)
	require.NoError(db.t, err)
	return info.Size()
}

func (db rewritten) stream(ctx context.Context, options ...QueryOption) *Rows {
	rows, err := db.Query(ctx, "MATCH (n:N) RETURN n.i", options...)
	require.NoError(db.t, err)
	require.True(db.t, rows.Next())
	return rows
}

func (db rewritten) awaitRelease() {
	require.Eventually(db.t, func() bool {
		runtime.GC()
		db.streams.mu.Lock()
		defer db.streams.mu.Unlock()
		return len(db.streams.open) == 0
	}, 10*time.Second, time.Millisecond)
}

func TestRowsThatNobodyCanFinishReleaseTheirSnapshot(t *testing.T) {
	for name, c := range map[string]struct {
		abandon func(db rewritten) *Rows
		err     error
	}{
		"cancelled": {func(db rewritten) *Rows {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			return db.stream(ctx)
		}, context.Canceled},
		"timed out":   {func(db rewritten) *Rows { return db.stream(t.Context(), Timeout(time.Second)) }, ErrRefused},
		"unreachable": {func(db rewritten) *Rows { db.stream(t.Context(), Timeout(time.Hour)); return nil }, nil},
	} {
		t.Run(name, func(t *testing.T) {
			db := newRewritten(t)
			settled := db.rewrite()
			rows := c.abandon(db)
			db.awaitRelease()
			require.Less(t, db.rewrite(), settled*9/8)
			if rows != nil {
				for rows.Next() {
					require.NoError(t, rows.Err(), "the rows that were ready come first")
				}
				require.ErrorIs(t, rows.Close(), c.err)
			}
		})
	}
}

func TestRowsThatAreInUseKeepTheirSnapshot(t *testing.T) {
	db := newRewritten(t)
	settled := db.rewrite()
	rows, n := db.stream(t.Context()), 1
	runtime.GC()
	require.Greater(t, db.rewrite(), settled*9/8)
	for ; rows.Next(); n++ {
		if n%500 == 0 {
			runtime.GC()
		}
	}
	require.NoError(t, rows.Err())
	require.Equal(t, 2000, n)
}

func TestClosingRowsAfterTheirContextIsNoError(t *testing.T) {
	db := newRewritten(t)
	ctx, cancel := context.WithCancel(t.Context())
	rows := db.stream(ctx)
	cancel()
	db.awaitRelease()
	require.NoError(t, rows.Close())
	require.False(t, rows.Next())
	require.NoError(t, rows.Err())
}
