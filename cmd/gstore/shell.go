package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"

	"github.com/peterh/liner"
	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore/internal/lang/syntax"
)

func init() { register(newShellCommand) }

func newShellCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "shell DB",
		Short: "Type statements, with history and completion",
		Long: `Run statements as they are typed. Each ends with a semicolon, and may take several lines.
Type :help for the keys and commands. Outside a transaction the file is open only while
a statement runs, so an idle shell holds nobody up.`,
		Example: "  gstore shell social.gstore",
		Args:    arguments("DB"),
	}
	flags := addQueryFlags(cmd, true)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s := &shell{statementRunner: statementRunner{cmd: cmd, flags: flags, path: args[0]}}
		if err := cmp.Or(s.open(false), s.learnNames(cmd.Context()), s.close()); err != nil {
			return err
		}
		if s.interactive = isTerminal(cmd.InOrStdin()) && isTerminal(cmd.OutOrStdout()); s.interactive {
			editor := newLineEditor(cmd, &s.names)
			defer editor.close()
			s.input = editor
			notef(cmd, "End a statement with ; and type :help for help. Ctrl-D leaves.")
		} else {
			s.input = newPipedLines(interruptible(cmd.Context(), cmd.InOrStdin()))
		}
		return cmp.Or(s.loop(), s.close())
	}
	return cmd
}

// shell reads statements and commands, and goes on after an error.
type shell struct {
	statementRunner
	input       lineSource
	interactive bool
	names       completer
	failures    int
}

var errQuit = errors.New("quit")

func (s *shell) loop() error {
	for {
		text, err := s.read()
		if errors.Is(err, liner.ErrPromptAborted) {
			continue
		}
		ended := errors.Is(err, io.EOF)
		if err != nil && !ended {
			return err
		}
		if err = s.execute(text); errors.Is(err, errQuit) {
			ended = true
		} else if err != nil {
			printError(s.cmd, err)
			s.failures++
		}
		switch {
		case ended && s.failures > 0 && !s.interactive:
			return fmt.Errorf("%d of the statements and commands failed, as shown above", s.failures)
		case ended && s.inTransaction() && s.interactive:
			return errors.New("the transaction had no COMMIT, and is rolled back")
		case ended:
			return nil
		}
	}
}

// read returns a command, or whole statements. With io.EOF it returns what a pipe had left.
func (s *shell) read() (string, error) {
	prompt, text := "gstore> ", ""
	if s.inTransaction() {
		prompt = "gstore*> "
	}
	for {
		line, err := s.input.prompt(prompt)
		if err != nil && s.interactive {
			return "", err
		} else if err != nil {
			return text, err
		}
		if text == "" && isShellCommand(line) {
			return line, nil
		}
		if text += line + "\n"; !syntax.Incomplete(text) {
			return text, nil
		}
		prompt = "   ...> "
	}
}

func (s *shell) execute(text string) error {
	ctx := s.cmd.Context()
	if s.interactive {
		// Ctrl-C ends this statement, and not the program's context.
		var stop context.CancelFunc
		ctx, stop = signal.NotifyContext(context.WithoutCancel(ctx), os.Interrupt)
		defer stop()
	}
	s.input.remember(text)
	var err error
	if s.printed = false; isShellCommand(text) {
		err = s.command(ctx, text)
	} else {
		err = s.runScript(ctx, strings.NewReader(text))
	}
	if s.inTransaction() {
		return err
	}
	return cmp.Or(err, s.learnNames(ctx), s.close())
}

// learnNames reads the names for completion, if the file is open.
func (s *shell) learnNames(ctx context.Context) error {
	if s.db == nil {
		return nil
	}
	contents, err := s.db.Contents(context.WithoutCancel(ctx))
	s.names = newCompleter(contents)
	return err
}
