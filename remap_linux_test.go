//go:build !race && (amd64 || arm64)

package gstore_test

import (
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

// With too little address space for its spare mapping, the file is mapped anew as it
// grows, as it always is on Windows. The test runs itself in a process with that limit.
func TestWritingWhileAResultIsOpenSurvivesARemap(t *testing.T) {
	const inChild = "GSTORE_TEST_SMALL_ADDRESS_SPACE"
	if os.Getenv(inChild) == "" {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$", "-test.timeout=1m")
		child.Env = append(os.Environ(), inChild+"=1")
		output, err := child.CombinedOutput()
		require.NoError(t, err, "%s", output)
		return
	}
	require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_AS, &syscall.Rlimit{Cur: 6 << 30, Max: 6 << 30}))
	db := testdb.New(t, "UNWIND range(1, 2000) AS i CREATE (:N {i: i})")
	rows, err := db.Query(t.Context(), "MATCH (n:N) RETURN n.i")
	require.NoError(t, err)
	require.Less(t, rows.Stats().Reads.Nodes, int64(2000))
	for range 8 {
		_, err := db.Exec(t.Context(), "CREATE (:N {text: $text})", gstore.Params{"text": strings.Repeat("x", 1<<20)})
		require.NoError(t, err)
	}
	require.EqualValues(t, 2000, rows.Stats().Reads.Nodes, "the commit had to read the result to its end")
	require.Equal(t, 2000, countRows(t, rows))
}
