package main

import (
	"context"
	"errors"
	"fmt"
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

// report prints the error that a command ended with, if any, and returns the exit status.
func report(cmd *cobra.Command, err error) int {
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
	fmt.Fprintln(cmd.ErrOrStderr(), "gstore:", safeLines(message))
}

// safeLines escapes all that a terminal would act on, but for the ends of lines.
func safeLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = safetext.Terminal(line)
	}
	return strings.Join(lines, "\n")
}
