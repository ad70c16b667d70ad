package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	_ "github.com/gstore-db/gstore/store/parquet" // lets imports read Parquet
)

func init() { register(newImportCommand) }

func newImportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "import DB [FILE...]",
		Short: "Load graph files into a new or an existing database",
		Long: `Load JSON Lines, CSV, edge lists, GraphML or Parquet, plain or compressed with
gzip or zstd. Each file's format, and whether it holds nodes or edges, is found
from its content. With no file, or with -, standard input is read.

A CSV header names the key (:ID, ~id, id or key), or else the ends of edges
(:START_ID and :END_ID, ~from and ~to, source and target, from and to, src and dst).
With edges only, their ends become nodes.

An import is all or nothing. It works within --memory, and keeps the
constraints, indexes and views of a database that exists.`,
		Example: `  gstore import social.gstore people.csv knows.csv.gz
  gstore import social.gstore --nodes Person=header.csv,people.csv --edges KNOWS=knows.csv
  gstore import mail.gstore mail.csv --source-column sender --target-column recipient
  gstore import social.gstore people.csv --dry-run`,
		Args: arguments("DB", "[FILE...]"),
	}
	flags := addImportFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		options, err := flags.options()
		if err != nil {
			return err
		}
		sources, err := importSources(cmd, args, flags)
		if err != nil {
			return err
		}
		if !flags.skipBadRows && flags.badRowsFile == "" {
			return runImport(cmd, args[0], options, sources)
		}
		return importSkippingBadRows(cmd, args[0], flags.badRowsFile, options, sources)
	}
	return cmd
}

func runImport(cmd *cobra.Command, path string, options gstore.ImportOptions, sources []gstore.Source) error {
	_, statErr := os.Stat(path)
	exists := statErr == nil
	if options.Memory > 0 && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(max(options.Memory, 64<<20)) // makes the collector keep up on a busy machine
	}
	bar := newProgressBar(cmd)
	options.Progress = bar.report
	summary, err := gstore.Import(cmd.Context(), path, options, sources...)
	bar.clear()
	for _, file := range summary.Files {
		for _, note := range file.Notes {
			notef(cmd, "warning: %s: %s", file.Name, note)
		}
	}
	if options.DryRun {
		err = cmp.Or(printLines(cmd, describeFiles(summary.Files)...), err)
	}
	switch {
	case errors.Is(err, gstore.ErrDamaged) && len(summary.Files) == 0:
		return fmt.Errorf("%w; the first argument is the database, and the files to import follow it", err)
	case err != nil:
		return err
	case exists && summary.NodesFromEdges > 0:
		notef(cmd, "warning: %s did not exist, and came from the ends of edges", counted(summary.NodesFromEdges, "node"))
	}
	return printLines(cmd, describeImport(summary, options.DryRun)...)
}

func importSources(cmd *cobra.Command, args []string, flags *importFlags) (sources []gstore.Source, err error) {
	for _, path := range args[1:] {
		sources = append(sources, gstore.Source{Name: path})
	}
	for _, value := range flags.nodes {
		labels, paths := splitSourceFlag(value)
		sources = appendParts(sources, paths, gstore.Source{
			Holds: gstore.NodeTable, Labels: strings.FieldsFunc(labels, func(r rune) bool { return r == ':' }),
		})
	}
	for _, value := range flags.edges {
		edgeType, paths := splitSourceFlag(value)
		sources = appendParts(sources, paths, gstore.Source{Holds: gstore.EdgeTable, Type: edgeType})
	}
	if len(sources) == 0 {
		if isTerminal(cmd.InOrStdin()) {
			return nil, usagef("name the files to import after the database, or pipe one in")
		}
		sources = []gstore.Source{{Name: "-"}}
	}
	if slices.ContainsFunc(sources, func(s gstore.Source) bool { return s.Name == "" }) {
		return nil, usagef("a file's name is empty")
	}
	isStdin := func(s gstore.Source) bool { return s.Name == "-" }
	if i := slices.IndexFunc(sources, isStdin); i >= 0 {
		sources[i].Name, sources[i].Reader = "standard input", interruptible(cmd.Context(), cmd.InOrStdin())
	}
	if slices.ContainsFunc(sources, isStdin) {
		return nil, usagef("standard input can be read only once")
	}
	return sources, nil
}

// splitSourceFlag reads [NAME=]FILE[,FILE...]. The name of a file that exists is never split.
func splitSourceFlag(value string) (name string, paths []string) {
	exists := func(path string) bool {
		_, err := os.Stat(path)
		return err == nil
	}
	if before, after, found := strings.Cut(value, "="); found && !exists(value) {
		name, value = before, after
	}
	if exists(value) {
		return name, []string{value}
	}
	return name, strings.Split(value, ",")
}

func appendParts(sources []gstore.Source, paths []string, part gstore.Source) []gstore.Source {
	for i, path := range paths {
		part.Name, part.Continues = path, i > 0
		sources = append(sources, part)
	}
	return sources
}

// interruptible returns a reader that fails once ctx ends, even while r is blocked.
func interruptible(ctx context.Context, r io.Reader) io.Reader {
	reader, writer := io.Pipe()
	context.AfterFunc(ctx, func() { writer.CloseWithError(ctx.Err()) })
	go func() {
		_, err := io.Copy(writer, r)
		writer.CloseWithError(err)
	}()
	return reader
}
