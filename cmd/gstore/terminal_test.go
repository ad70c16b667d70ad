//go:build unix

package main

import (
	"bufio"
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/creack/pty"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
)

const (
	endlessRows = "UNWIND range(1, 100000) AS i UNWIND range(1, 100000) AS j RETURN i, j"
	// earlyRow is in the result of endlessRows, and not in the echo of its text.
	earlyRow = " 999\r\n"

	up, ctrlC, ctrlD, prompt = "\x1b[A", "\x03", "\x04", "gstore> "
)

// emptyDatabase returns the path of a database that is checked when the test ends.
func emptyDatabase(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "g.gstore")
	require.NoError(t, gstore.Create(path))
	t.Cleanup(func() { assert.NoError(t, exec.Command("gstore", "check", path).Run()) })
	return path
}

// terminal is a pseudo-terminal with the program on it.
type terminal struct {
	t       *testing.T
	program *exec.Cmd
	keys    io.Writer

	mu     sync.Mutex
	screen []byte // what has not been awaited yet
}

func startOnTerminal(t *testing.T, env []string, args ...string) *terminal {
	program := exec.CommandContext(t.Context(), "gstore", args...)
	program.Env = append(append(os.Environ(), "TERM=xterm", "NO_COLOR="), env...)
	device, err := pty.StartWithSize(program, &pty.Winsize{Rows: 40, Cols: 200})
	require.NoError(t, err)
	t.Cleanup(func() { device.Close() })
	term := &terminal{t: t, program: program, keys: device}
	go func() { _, _ = io.Copy(term, device) }()
	return term
}

func (term *terminal) Write(p []byte) (int, error) {
	term.mu.Lock()
	defer term.mu.Unlock()
	term.screen = append(term.screen, p...)
	return len(p), nil
}

// await waits for texts to appear, in order.
func (term *terminal) await(texts ...string) {
	term.t.Helper()
	for _, text := range texts {
		require.EventuallyWithT(term.t, func(c *assert.CollectT) {
			term.mu.Lock()
			defer term.mu.Unlock()
			_, rest, found := bytes.Cut(term.screen, []byte(text))
			if assert.True(c, found, "%q is not in %q", text, term.screen[max(0, len(term.screen)-2000):]) {
				term.screen = rest
			}
		}, time.Minute, 5*time.Millisecond)
	}
}

func (term *terminal) press(keys string, awaited ...string) {
	term.t.Helper()
	_, err := io.WriteString(term.keys, keys)
	require.NoError(term.t, err)
	term.await(awaited...)
}

func TestShellOnATerminal(t *testing.T) {
	path := emptyDatabase(t)
	env := []string{"GSTORE_HISTORY=" + filepath.Join(t.TempDir(), "history")}
	term := startOnTerminal(t, env, "shell", path)
	term.await(prompt)
	term.press("CREATE (:Person {name: 'Ann'})\r", "...> ")
	term.press("-[:KNOWS]->();\r", "2 nodes created", "done in", prompt)
	term.press("matc\t (p:Pe\t)-[:K\t]->() RETURN toUpper(p.na\t);\r", "ANN", "1 row in", prompt)

	// An idle shell does not hold the file.
	require.NoError(t, exec.Command("gstore", "query", path, "CREATE ()").Run())

	// Ctrl-C ends a statement, each time, and neither the shell nor its transaction.
	term.press("BEGIN; CREATE (:Kept);\r", "gstore*> ")
	// It takes many rounds for one to meet a write that is waiting for the terminal.
	for range 30 {
		term.press(endlessRows+";\r", earlyRow)
		term.press(ctrlC, "interrupted", "gstore*> ")
	}
	term.press("RETURN\r", "...> ")
	term.press("~", "~") // the prompt is printed before the editor takes over the keys
	term.press(ctrlC, "^C", "gstore*> ")
	term.press("COMMIT;\r", "done in", prompt)
	term.press("MATCH (k:Kept)\r", "...> ")
	term.press("RETURN count(k) + 41;\r", "42", "1 row in", prompt)
	term.press(ctrlD)
	require.NoError(t, term.program.Wait())

	// The next shell recalls the whole of the last statement.
	term = startOnTerminal(t, env, "shell", path)
	term.await(prompt)
	term.press(up+"\r", "42", "1 row in", prompt)
	term.press(":quit\r")
	require.NoError(t, term.program.Wait())
}

func TestColourOnlyWhereItIsWanted(t *testing.T) {
	path := emptyDatabase(t)
	for setting, want := range map[string]string{"NO_COLOR=": "\x1b[1mword\x1b[0m\r\n", "NO_COLOR=1": "word\r\n----\r\nhi\r\n"} {
		term := startOnTerminal(t, []string{setting}, "query", path, "RETURN 'hi' AS word")
		term.await(want)
		require.NoError(t, term.program.Wait())
	}
}

func TestRowsStreamUntilThePipeCloses(t *testing.T) {
	path := emptyDatabase(t)
	for _, format := range []string{"table", "csv", "json"} {
		var complaints strings.Builder
		program := exec.CommandContext(t.Context(), "gstore", "query", path, endlessRows, "--format", format)
		program.Stderr = &complaints
		output, err := program.StdoutPipe()
		require.NoError(t, err)
		require.NoError(t, program.Start())
		_, err = io.CopyN(io.Discard, output, 200_000)
		require.NoError(t, err)
		require.NoError(t, output.Close())
		require.ErrorContains(t, program.Wait(), "broken pipe")
		assert.Empty(t, complaints.String())
	}
}

func TestQuerySharesTheFileUntilItWrites(t *testing.T) {
	path := emptyDatabase(t)
	program := exec.CommandContext(t.Context(), "gstore", "query", path, "--format", "json")
	input, err := program.StdinPipe()
	require.NoError(t, err)
	output, err := program.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, program.Start())
	answers := bufio.NewScanner(output)
	openAfter := func(statement string) error {
		_, err := io.WriteString(input, statement)
		require.NoError(t, err)
		require.True(t, answers.Scan())
		db, err := gstore.Open(path, gstore.Options{ReadOnly: true, LockTimeout: time.Millisecond})
		if err != nil {
			return err
		}
		return db.Close()
	}
	require.NoError(t, openAfter("RETURN 1;"))
	require.ErrorIs(t, openAfter("CREATE ();"), gstore.ErrLocked)

	// Ctrl-C is heard while it waits for more.
	require.NoError(t, program.Process.Signal(os.Interrupt))
	require.ErrorContains(t, program.Wait(), "exit status 1")
}
