package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/store"
)

func init() { register(newExportCommand) }

func newExportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export DB",
		Short: "Write the graph as JSON Lines, CSV, GraphML or DOT",
		Long: `Write one snapshot of the graph. JSON Lines holds every value exactly. CSV is a
folder with nodes.csv and edges.csv, which have neo4j-admin headers. Where CSV or
GraphML has no type for a value, a warning says so, and the value is JSON text.`,
		Example: `  gstore export social.gstore > social.jsonl
  gstore export social.gstore --format csv -o social-csv
  gstore export social.gstore -o social.graphml.gz
  gstore export social.gstore --schema`,
		Args: arguments("DB"),
	}
	output := addGraphOutput(cmd, "write the statements that recreate the constraints, indexes and views instead")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return withReadOnly(args[0], func(db *gstore.DB) error {
			if !output.schema {
				return output.writeGraph(db.Export)
			}
			statements, err := db.Schema(cmd.Context())
			if err != nil {
				return err
			}
			return output.writeStatements(statements)
		})
	}
	return cmd
}

// graphOutput is where, and in which format, a command writes a graph.
type graphOutput struct {
	cmd    *cobra.Command
	format *string
	path   string
	schema bool
}

type exportFunc func(context.Context, io.Writer, gstore.ExportOptions) (gstore.ExportSummary, error)

func addGraphOutput(cmd *cobra.Command, schemaUsage string) *graphOutput {
	o := &graphOutput{cmd: cmd, format: formatFlag(cmd, "jsonl", "csv", "graphml", "dot")}
	cmd.Flags().StringVarP(&o.path, "output", "o", "", "write to a new file at `PATH`, whose extension may give the format and .gz or .zst")
	cmd.Flags().BoolVar(&o.schema, "schema", false, schemaUsage)
	return o
}

var formatsByExtension = map[string]gstore.FileFormat{".csv": gstore.CSV, ".graphml": gstore.GraphML, ".dot": gstore.DOT, ".gv": gstore.DOT}

func (o *graphOutput) toStdout() bool { return o.path == "" || o.path == "-" }

func (o *graphOutput) chosenFormat() gstore.FileFormat {
	name := strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(o.path), ".gz"), ".zst")
	if format, ok := formatsByExtension[filepath.Ext(name)]; ok && !o.cmd.Flags().Changed("format") {
		return format
	}
	return gstore.FileFormat(*o.format)
}

func (o *graphOutput) writeStatements(statements []string) error {
	if o.cmd.Flags().Changed("format") {
		return usagef("--schema writes statements, which have no --format")
	}
	return o.write(func(w io.Writer) error {
		for _, statement := range statements {
			if _, err := fmt.Fprintf(w, "%s;\n", statement); err != nil {
				return err
			}
		}
		return nil
	})
}

func (o *graphOutput) writeGraph(export exportFunc) error {
	options, bar := gstore.ExportOptions{Format: o.chosenFormat()}, newProgressBar(o.cmd)
	if !o.toStdout() || !isTerminal(o.cmd.OutOrStdout()) {
		options.Progress = bar.report
	}
	var summary gstore.ExportSummary
	run := func(w, edges io.Writer) (err error) {
		defer bar.clear()
		options.Edges = edges
		summary, err = export(o.cmd.Context(), w, options)
		return err
	}
	var err error
	switch {
	case options.Format != gstore.CSV:
		err = o.write(func(w io.Writer) error { return run(w, nil) })
	case o.toStdout():
		err = usagef("CSV is two files, nodes.csv and edges.csv: name their folder with -o")
	default:
		err = writeCSVFolder(o.path, run)
	}
	if err != nil {
		return err
	}
	if printWarnings(o.cmd, summary.Notes); !o.toStdout() {
		notef(o.cmd, "wrote %s and %s to %s", counted(summary.Nodes, "node"), counted(summary.Edges, "edge"), o.path)
	}
	return nil
}

func (o *graphOutput) write(content func(io.Writer) error) error {
	if o.toStdout() {
		return content(o.cmd.OutOrStdout())
	}
	return writeNewFile(o.path, func(file io.Writer) (err error) {
		var packed io.WriteCloser
		switch strings.ToLower(filepath.Ext(o.path)) {
		case ".gz":
			packed = gzip.NewWriter(file)
		case ".zst":
			if packed, err = zstd.NewWriter(file); err != nil {
				return err
			}
		default:
			return content(file)
		}
		return cmp.Or(content(packed), packed.Close())
	})
}

func writeNewFile(path string, content func(io.Writer) error) error {
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s %w, and is left as it is: remove it, or choose another name", path, gstore.ErrExists)
	}
	return store.WriteNewFile(path, content)
}

// writeCSVFolder makes the folder if need be, and takes it away again after a failure.
func writeCSVFolder(folder string, content func(nodes, edges io.Writer) error) error {
	mkdirErr := os.Mkdir(folder, 0o700)
	if mkdirErr != nil && !errors.Is(mkdirErr, fs.ErrExist) {
		return mkdirErr
	}
	err := writeNewFile(filepath.Join(folder, "nodes.csv"), func(nodes io.Writer) error {
		return writeNewFile(filepath.Join(folder, "edges.csv"), func(edges io.Writer) error { return content(nodes, edges) })
	})
	if err != nil && mkdirErr == nil {
		_ = os.Remove(folder) // it stays if anything has been put in it
	}
	return err
}
