package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/gstore-db/gstore/cmd/gstore/internal/render"
	"github.com/gstore-db/gstore/internal/safetext"
)

// isTerminal reports whether a reader or a writer is a terminal.
func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// outputStyle says what standard output can show.
func outputStyle(cmd *cobra.Command) render.Style {
	terminal := isTerminal(cmd.OutOrStdout())
	// The Windows console sets no TERM, and may print escape sequences as they are.
	kind := os.Getenv("TERM")
	return render.Style{Terminal: terminal, Colour: terminal && os.Getenv("NO_COLOR") == "" && kind != "" && kind != "dumb"}
}

// newTable starts a table on standard output.
func newTable(cmd *cobra.Command, headings ...string) *render.Table {
	return render.NewTable(cmd.OutOrStdout(), outputStyle(cmd), headings...)
}

// printJSON writes v to standard output, on one line.
func printJSON(cmd *cobra.Command, v any) error {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(v); err != nil {
		return err
	}
	// The escapes of the characters that JSON leaves alone are valid in its strings.
	return printLines(cmd, string(bytes.TrimSpace(text.Bytes())))
}

// printLines writes lines to standard output, with escapes for what a terminal would act on.
func printLines(cmd *cobra.Command, lines ...string) error {
	for _, line := range lines {
		if _, err := fmt.Fprintln(cmd.OutOrStdout(), safeLines(line)); err != nil {
			return err
		}
	}
	return nil
}

// notef writes a line that is no result to standard error.
func notef(cmd *cobra.Command, format string, args ...any) {
	fmt.Fprintln(cmd.ErrOrStderr(), safetext.Terminal(fmt.Sprintf(format, args...)))
}

func printWarnings(cmd *cobra.Command, warnings []string) {
	for _, warning := range warnings {
		notef(cmd, "warning: %s", warning)
	}
}
