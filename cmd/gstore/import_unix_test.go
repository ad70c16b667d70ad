//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCtrlCDuringAnImportLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	cmd := exec.CommandContext(t.Context(), "gstore", "import", filepath.Join(dir, "g.gstore"), "--skip-bad-rows")
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdin, err := cmd.StdinPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	// This is more than a pipe holds, so the import is under way once it is written. Then it waits for more.
	_, err = stdin.Write([]byte(strings.Repeat("1 2\n", 1<<20)))
	require.NoError(t, err)
	during, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.NotEmpty(t, during)

	require.NoError(t, cmd.Process.Signal(os.Interrupt))
	require.Error(t, cmd.Wait())
	assert.Equal(t, "gstore: interrupted\n", stderr.String())
	after, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Empty(t, after)
}
