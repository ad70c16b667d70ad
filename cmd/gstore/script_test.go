package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"gstore": main}) }

// TestScripts runs testdata/script/*.txtar. Beside the commands of testscript there are:
//
//	gstore ARGS...            runs the program, which must succeed
//	status N gstore ARGS...   runs it, and requires the exit status N
//	damage FILE TEXT          flips a bit wherever the file has the text, which is a Go string literal
//
// A script that writes ends with "gstore check".
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  "testdata/script",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": requireStatus, "damage": damage},
	})
}

func requireStatus(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N program args...")
	}
	status := 0
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); errors.As(err, &exit) {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("the exit status is %d, not %s", status, args[0])
	}
}

func damage(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 2 {
		ts.Fatalf("usage: damage file text")
	}
	text, err := strconv.Unquote(args[1])
	ts.Check(err)
	file := []byte(ts.ReadFile(args[0]))
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), bytes.ReplaceAll(file, []byte(text), append([]byte{text[0] ^ 1}, text[1:]...)), 0o600))
}
