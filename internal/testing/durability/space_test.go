package durability

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

func stat(t *testing.T, path string) os.FileInfo {
	info, err := os.Stat(path)
	require.NoError(t, err)
	return info
}

func TestABackupIsOneSnapshotWhateverIsWrittenMeanwhile(t *testing.T) {
	db := testdb.Open(t, newFile(t, template(t)))
	path, written := db.Path+".new", 0
	require.NoError(t, db.Backup(t.Context(), path, gstore.OnProgress(func(gstore.Progress) {
		for ; written < 10; written++ {
			require.NoError(t, writeBatch(t.Context(), db.DB, written))
		}
	})))
	require.Equal(t, afterWrites(0).Batches, batchesAt(t, path))
	require.Equal(t, afterWrites(written).Batches, batchesIn(t, db.DB))
	require.ErrorIs(t, db.Backup(t.Context(), path), gstore.ErrExists)
}

func TestCopiesKeepEveryFeature(t *testing.T) {
	db := testdb.Open(t, newFile(t, fixture(t)))
	path := db.Path + ".new"
	require.NoError(t, db.Backup(t.Context(), path))
	require.NoError(t, readDamaged(t, path, keptAnswers(t)))
	require.NoError(t, gstore.Compact(t.Context(), path))
	require.NoError(t, readDamaged(t, path, keptAnswers(t)))
	require.NoError(t, writeDamaged(t, path))
}

func TestACancelledCopyLeavesNothing(t *testing.T) {
	path := newFile(t, fixture(t))
	for _, work := range []func(context.Context, string, ...gstore.QueryOption) error{gstore.Compact, gstore.Repair,
		func(ctx context.Context, path string, options ...gstore.QueryOption) error {
			return testdb.Open(t, path).Backup(ctx, path+".copy", options...)
		},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		require.ErrorIs(t, work(ctx, path, gstore.OnProgress(func(gstore.Progress) { cancel() })), context.Canceled)
		requireAlone(t, path)
		require.True(t, bytes.Equal(fixture(t), readFile(t, path)))
	}
}

func TestCompactLeavesAboutWhatAFreshFileTakes(t *testing.T) {
	const create = "UNWIND range(1, 9000, %d) AS i CREATE (:A {_key: toString(i), i: i})-[:T {i: i}]->(:B {_key: 'b' + toString(i)})"
	fresh := testdb.New(t, fmt.Sprintf(create, 3))
	// Every block stays a third full, which is too much for it to be merged.
	worn := testdb.New(t, fmt.Sprintf(create, 1), "MATCH (a:A)-->(b) WHERE a.i % 3 <> 1 DETACH DELETE a, b")
	require.NoError(t, worn.Close())
	require.Greater(t, stat(t, worn.Path).Size(), 2*stat(t, fresh.Path).Size())
	require.NoError(t, gstore.Compact(t.Context(), worn.Path))
	require.Less(t, stat(t, worn.Path).Size(), stat(t, fresh.Path).Size()*5/4)
	worn.Reopen()
	const all = "MATCH (a)-[e]->(b) RETURN a, e.i, b"
	require.Equal(t, fresh.Ask(all).Rows, worn.Ask(all).Rows)
}

// A lock belongs to an open file, so a second handle waits just as another process does.
func TestWhoeverWaitsForACompactionGetsTheNewFile(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there the compaction fails instead")
	}
	for _, readOnly := range []bool{true, false} {
		waiter := site{path: newFile(t, template(t))}
		requireLocked := func() {
			_, err := gstore.Open(waiter.path, gstore.Options{LockTimeout: time.Millisecond})
			require.ErrorIs(t, err, gstore.ErrLocked)
		}
		opened := make(chan error)
		require.NoError(t, gstore.Compact(t.Context(), waiter.path, gstore.OnProgress(func(gstore.Progress) {
			requireLocked()
			go func() {
				var err error
				waiter.DB, err = gstore.Open(waiter.path, gstore.Options{ReadOnly: readOnly, LockTimeout: time.Minute})
				opened <- err
			}()
			time.Sleep(100 * time.Millisecond) // for it to open the old file
		})))
		require.NoError(t, <-opened)
		requireLocked()
		written := 0
		if !readOnly {
			require.NoError(t, writeBatch(t.Context(), waiter.DB, written))
			written++
		}
		require.NoError(t, waiter.Close())
		require.Equal(t, afterWrites(written).Batches, batchesAt(t, waiter.path))
	}
}

func TestALockNamesWhoHoldsIt(t *testing.T) {
	path := newFile(t, template(t))
	refusal := func(readOnly bool) string {
		_, err := gstore.Open(filepath.Dir(path)+"/./"+filepath.Base(path), gstore.Options{ReadOnly: readOnly, LockTimeout: time.Millisecond})
		require.ErrorIs(t, err, gstore.ErrLocked)
		return err.Error()
	}
	for _, c := range []struct{ first, second bool }{{false, false}, {false, true}, {true, false}} {
		db, err := gstore.Open(path, gstore.Options{ReadOnly: c.first})
		require.NoError(t, err)
		require.Contains(t, refusal(c.second), "this process has it open")
		require.NoError(t, db.Close())
	}
	child, _ := startChild(t, jobs[0], path)
	require.Contains(t, refusal(true), "another process has it open")
	require.NoError(t, child.Process.Kill())
	require.Error(t, child.Wait())
}

func TestNoWaitForTheFileOrItsWriterOutlastsItsContext(t *testing.T) {
	db := testdb.Open(t, newFile(t, template(t)))
	for name, wait := range map[string]func(context.Context) error{
		"Import": func(ctx context.Context) error {
			return errorOf(gstore.Import(ctx, db.Path, gstore.ImportOptions{}, batchFile(0, 0)))
		},
		"Compact": func(ctx context.Context) error { return gstore.Compact(ctx, db.Path) },
		"Repair":  func(ctx context.Context) error { return gstore.Repair(ctx, db.Path) },
		"Exec":    func(ctx context.Context) error { return writeBatch(ctx, db.DB, 0) },
	} {
		require.NoError(t, db.Update(t.Context(), func(*gstore.Tx) error {
			ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
			defer cancel()
			require.ErrorIs(t, wait(ctx), context.DeadlineExceeded, name)
			return nil
		}))
	}
}

func TestCompactWaitsForAReader(t *testing.T) {
	path := newFile(t, template(t))
	reader, err := gstore.Open(path, gstore.Options{ReadOnly: true})
	require.NoError(t, err)
	before := stat(t, path)
	require.Error(t, gstore.Compact(t.Context(), path, gstore.Timeout(100*time.Millisecond)))
	require.True(t, os.SameFile(before, stat(t, path)))
	require.NoError(t, reader.Close())
	require.NoError(t, gstore.Compact(t.Context(), path))
}

func TestNewFilesArePrivateAndReplacedOnesKeepTheirModeAndLinks(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("it has no modes")
	}
	db := testdb.New(t)
	backup, imported, link := db.Path+".backup", db.Path+".imported", filepath.Join(t.TempDir(), "link")
	require.NoError(t, db.Backup(t.Context(), backup))
	require.NoError(t, errorOf(gstore.Import(t.Context(), imported, gstore.ImportOptions{}, batchFile(0, 0))))
	for _, path := range []string{db.Path, backup, imported} {
		require.Equal(t, os.FileMode(0o600), stat(t, path).Mode())
	}
	require.NoError(t, errors.Join(os.Chmod(backup, 0o640), os.Symlink(backup, link)))
	require.NoError(t, gstore.Compact(t.Context(), link))
	require.True(t, os.SameFile(stat(t, link), stat(t, backup)))
	require.Equal(t, os.FileMode(0o640), stat(t, backup).Mode())
}

func TestEndlessInsertAndDeleteDoesNotGrowTheFile(t *testing.T) {
	db, n := testdb.Open(t, newFile(t, template(t))), 0
	churn := func(rounds int) int64 {
		for end := n + rounds; n < end; n++ {
			require.NoError(t, writeBatch(t.Context(), db.DB, n))
			if n%10 == 0 {
				db.MustExec("CREATE VIEW v AS MATCH (:Item)-->(:Hub); DROP VIEW v")
			}
		}
		return stat(t, db.Path).Size()
	}
	settled := churn(shortened(40))
	require.LessOrEqual(t, churn(shortened(360)), settled*5/4)
}
