//go:build !race && (amd64 || arm64)

package durability

import (
	"context"
	"fmt"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

// mapped returns the address space that the mappings of a file take, or with no path all mappings.
func mapped(t *testing.T, path string) (bytes uint64) {
	for line := range strings.Lines(string(readFile(t, "/proc/self/maps"))) {
		var start, end uint64
		require.NoError(t, errorOf(fmt.Sscanf(line, "%x-%x", &start, &end)))
		if strings.Contains(line, path) {
			bytes += end - start
		}
	}
	return bytes
}

// leaveAddresses limits the address space to so much more than is in use.
func leaveAddresses(t *testing.T, spare uint64) {
	var limit syscall.Rlimit
	require.NoError(t, syscall.Getrlimit(syscall.RLIMIT_AS, &limit))
	limit.Cur = mapped(t, "") + spare
	require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_AS, &limit))
}

func addMegabyte(ctx context.Context, db *testdb.DB) error {
	return errorOf(db.Exec(ctx, "CREATE (:Large {text: $text})", gstore.Params{"text": strings.Repeat("x", 1<<20)}))
}

func TestAFileTakesLittleMoreAddressSpaceThanItsSize(t *testing.T) {
	db := newPeople(t)
	for range 40 {
		_, finish := openReader(t, db)
		defer finish()
		require.NoError(t, addMegabyte(t.Context(), db))
		require.Less(t, mapped(t, db.Path), uint64(stat(t, db.Path).Size()*5/4+20<<20))
	}
}

func TestReadersAndAGrowingFileNeverWaitForEachOther(t *testing.T) {
	if !inOwnProcess(t) {
		return
	}
	leaveAddresses(t, 2<<30)
	db := newPeople(t)
	rows, finish := openReader(t, db)
	reads, mappedBefore := rows.Stats().Reads, mapped(t, db.Path)
	deadlock := time.AfterFunc(time.Minute, func() { panic("a reader and the writer wait for each other") })
	defer deadlock.Stop()
	require.NoError(t, db.View(t.Context(), func(tx *gstore.Tx) error {
		written := make(chan error, 1)
		go func() {
			var err error
			for i := 0; i < 20 && err == nil; i++ {
				err = addMegabyte(t.Context(), db)
			}
			written <- err
		}()
		for len(written) == 0 {
			require.Len(t, db.Ask("MATCH (p:Person {i: 1}) RETURN p.i").Rows, 1)
		}
		require.NoError(t, <-written)
		for range 20 {
			require.NoError(t, addMegabyte(t.Context(), db))
		}
		answer, err := testdb.Collect(tx.Query(t.Context(), "MATCH (n) RETURN count(n)"))
		require.Equal(t, []string{fmt.Sprint(people)}, answer.Rows)
		return err
	}))
	require.Greater(t, mapped(t, db.Path), mappedBefore)
	require.Equal(t, reads, rows.Stats().Reads)
	finish()
}

func TestACommitThatCannotBeMappedLeavesAWorkingHandle(t *testing.T) {
	if !inOwnProcess(t) {
		return
	}
	leaveAddresses(t, 2<<30)
	db := newPeople(t)
	leaveAddresses(t, 250<<20)
	added, err := -1, error(nil)
	for ; err == nil && added < 300; added++ {
		err = addMegabyte(t.Context(), db)
	}
	require.ErrorContains(t, err, "address space")
	require.NotContains(t, err.Error(), "disk")
	require.Equal(t, []string{fmt.Sprint(added)}, db.Ask("MATCH (l:Large) RETURN count(l)").Rows)
	db.MustExec("MATCH (p:Person {i: 1}) SET p.n = 1")

	leaveAddresses(t, 2<<30)
	require.NoError(t, addMegabyte(t.Context(), db))
	require.NoError(t, db.Check(t.Context()))
}
