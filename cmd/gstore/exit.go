package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/safetext"
)

// The exit statuses.
const (
	statusDone = iota
	statusFailed
	statusUsage
	statusRefused
)

// reportOutcome prints the error that a command ended with, if any, and returns the exit status.
func reportOutcome(cmd *cobra.Command, err error) int {
	if err == nil {
		return statusDone
	}
	printError(cmd, err)
	switch {
	case errors.As(err, new(usageError)):
		fmt.Fprintf(cmd.ErrOrStderr(), "Usage: %s\nRun '%s --help' for an example.\n", cmd.UseLine(), cmd.CommandPath())
		return statusUsage
	case errors.Is(err, gstore.ErrSyntax):
		return statusUsage
	case errors.Is(err, gstore.ErrRefused):
		return statusRefused
	default:
		return statusFailed
	}
}

func printError(cmd *cobra.Command, err error) {
	message := err.Error()
	if errors.Is(err, context.Canceled) {
		message = "interrupted"
	}
	if step := adviceFor(err); step != "" {
		message += "\n" + step
	}
	fmt.Fprintln(cmd.ErrOrStderr(), "gstore:", safeLines(message))
}

var namesSchemaObject = regexp.MustCompile(`^(view|index|constraint) `)

// adviceFor says, in terms of the command line, what to do about an error of the library. A
// message that has advice of its own gives it after a semicolon, and needs no more.
func adviceFor(err error) string {
	var fault *gstore.SyntaxError
	switch {
	case errors.As(err, &fault) && strings.HasSuffix(fault.Message, "has no value"):
		return "Give it one with --param NAME=VALUE, or in the shell with :param."
	case errors.Is(err, gstore.ErrRefused) && strings.Contains(err.Error(), "memory limit"):
		return "Set it with --max-memory, as in --max-memory 4GiB."
	case errors.Is(err, gstore.ErrRefused) && strings.Contains(err.Error(), "limit of") && strings.Contains(err.Error(), "of work"):
		return "Raise --max-work, or see with 'gstore explain --profile' where the work goes."
	case strings.Contains(err.Error(), "; "):
		return ""
	case errors.As(err, new(*gstore.RowError)):
		return "Nothing was imported. Mend the file, or see 'gstore import --help' for ways to read it or to skip bad rows."
	case errors.Is(err, fs.ErrNotExist):
		return "Check the path, and that its folder exists."
	case errors.Is(err, fs.ErrPermission):
		return "Check the permissions of the file and of its folder."
	case errors.Is(err, gstore.ErrNotFound) && namesSchemaObject.MatchString(err.Error()):
		return "Check the name: 'gstore view list' and 'gstore index list' show what there is."
	case errors.Is(err, context.DeadlineExceeded):
		return "Raise --timeout, or see with 'gstore explain' what would make it faster."
	case errors.Is(err, gstore.ErrRefused) && strings.Contains(err.Error(), "the query's quote is"):
		return "A quote is a worst case. Raise --max-quote, or use --max-work to stop the statement only if it does that much."
	case errors.Is(err, gstore.ErrRefused):
		return "Change --via or --max-reads, or see with 'gstore explain' what the query needs."
	case errors.Is(err, gstore.ErrExists):
		return "Choose another name, or remove what has this one."
	case errors.Is(err, gstore.ErrLocked):
		return "Try again when the other process has finished."
	case errors.Is(err, gstore.ErrDamaged):
		return "Check that this is the right file. If it is, see 'gstore check --help', or restore a backup."
	}
	return ""
}

// safeLines escapes all that a terminal would act on, but for the ends of lines.
func safeLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = safetext.Terminal(line)
	}
	return strings.Join(lines, "\n")
}
