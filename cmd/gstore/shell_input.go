package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"sync"
	"syscall"

	"github.com/peterh/liner"
	"github.com/spf13/cobra"
)

// lineSource gives the shell its lines.
type lineSource interface {
	// prompt returns a line without its end, io.EOF, or liner.ErrPromptAborted for Ctrl-C.
	prompt(text string) (string, error)
	remember(entry string)
}

// pipedLines reads what is not a terminal, with no prompt and no history.
type pipedLines struct{ in *bufio.Reader }

func newPipedLines(r io.Reader) pipedLines { return pipedLines{bufio.NewReader(asUTF8(r))} }

func (pipedLines) remember(string) {}

func (p pipedLines) prompt(string) (string, error) {
	line, err := p.in.ReadString('\n')
	if line != "" && errors.Is(err, io.EOF) {
		err = nil
	}
	return strings.TrimSuffix(line, "\n"), err
}

// lineEditor reads a terminal, and keeps its history in a file.
type lineEditor struct {
	cmd     *cobra.Command
	state   *liner.State
	history string // the path, or empty if none is kept

	mode sync.Mutex // held by whoever may set the terminal's mode
}

func newLineEditor(cmd *cobra.Command, names *completer) *lineEditor {
	e := &lineEditor{cmd: cmd, state: liner.NewLiner(), history: historyPath()}
	e.state.SetCtrlCAborts(true)
	e.state.SetMultiLineMode(true)
	e.state.SetTabCompletionStyle(liner.TabPrints)
	e.state.SetWordCompleter(names.complete)
	// The history is a convenience: what cannot be read of it is done without.
	saved, _ := os.ReadFile(e.history)
	for line := range strings.Lines(strings.ToValidUTF8(string(saved), "")) {
		e.state.AppendHistory(strings.TrimSuffix(line, "\n"))
	}
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go e.watch(signals)
	return e
}

// watch keeps a stray Ctrl-C from ending the shell, and leaves the terminal usable
// if the shell is told to end.
func (e *lineEditor) watch(signals <-chan os.Signal) {
	for received := range signals {
		if received == syscall.SIGTERM {
			e.close()
			os.Exit(statusFailed)
		}
		e.wakeOutput()
	}
}

// wakeOutput resumes a write that waits for room on the terminal. Ctrl-C discards the pending
// output, and with echo off Linux then tells no writer that there is room. Setting the mode does.
func (e *lineEditor) wakeOutput() {
	if !e.mode.TryLock() {
		return // at the prompt, no result is being written
	}
	defer e.mode.Unlock()
	if mode, err := liner.TerminalMode(); err == nil {
		_ = mode.ApplyMode() // a terminal that has gone fails the write too
	}
}

func historyPath() string {
	if path, set := os.LookupEnv("GSTORE_HISTORY"); set {
		return path
	}
	if home, err := os.UserHomeDir(); err == nil {
		return filepath.Join(home, ".gstore_history")
	}
	return ""
}

func (e *lineEditor) prompt(text string) (string, error) {
	e.mode.Lock()
	defer e.mode.Unlock()
	line, err := e.state.Prompt(text)
	if errors.Is(err, io.EOF) {
		fmt.Fprintln(e.cmd.OutOrStdout())
	}
	return line, err
}

// remember keeps a statement as one line, unless a comment would then swallow the rest of it.
func (e *lineEditor) remember(entry string) {
	var lines []string
	for line := range strings.Lines(strings.TrimSpace(entry)) {
		lines = append(lines, strings.TrimSpace(line))
	}
	if len(lines) > 1 && !strings.Contains(entry, "//") {
		lines = []string{strings.Join(lines, " ")}
	}
	for _, line := range lines {
		e.state.AppendHistory(line)
		if err := e.save(line); err != nil {
			notef(e.cmd, "warning: the history is not saved: %v; GSTORE_HISTORY names another file", err)
			e.history = ""
		}
	}
}

// save appends, so that shells which run at once lose none of each other's lines.
func (e *lineEditor) save(line string) error {
	if e.history == "" {
		return nil
	}
	file, err := os.OpenFile(e.history, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(file, line)
	return errors.Join(err, file.Close())
}

func (e *lineEditor) close() { _ = e.state.Close() }
