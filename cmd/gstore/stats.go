package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/cmd/gstore/internal/render"
)

func init() { register(newStatsCommand) }

func newStatsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "stats DB",
		Short: "Count what a database holds",
		Long: `Count the nodes by label and the edges by type, from stored statistics. With --format dot,
read the whole graph and draw which types of edge join which labels.`,
		Example: `  gstore stats social.gstore
  gstore stats social.gstore --format dot | dot -Tsvg > labels.svg`,
		Args: arguments("DB"),
	}
	format := formatFlag(cmd, "text", "json", "dot")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return withReadOnly(args[0], func(db *gstore.DB) error {
			contents, err := db.Contents(cmd.Context())
			switch {
			case err != nil:
				return err
			case *format == "json":
				return printJSON(cmd, contents)
			case *format == "text":
				return printContents(cmd, contents)
			}
			connections, err := readConnections(cmd.Context(), cmd, db)
			if err == nil {
				_, err = io.WriteString(cmd.OutOrStdout(), render.LabelsDOT(contents.Labels, connections))
			}
			return err
		})
	}
	return cmd
}

func readConnections(ctx context.Context, cmd *cobra.Command, db *gstore.DB) ([]gstore.Connection, error) {
	return withProgress(cmd, func(progress gstore.OnProgress) ([]gstore.Connection, error) { return db.Connections(ctx, progress) })
}

func printContents(cmd *cobra.Command, c gstore.Contents) error {
	var constraints int64
	for _, x := range c.Indexes {
		if x.Constraint {
			constraints++
		}
	}
	err := printLines(cmd,
		fmt.Sprintf("%s and %s in %s", render.Count(c.Nodes, "node"), render.Count(c.Edges, "edge"), render.Bytes(c.Bytes)),
		fmt.Sprintf("%s, %s and %s", render.Count(constraints, "constraint"), render.Count(int64(len(c.Indexes))-constraints, "index"), render.Count(int64(len(c.Views)), "view")))
	err = cmp.Or(err, printCounts(cmd, "label", "nodes", c.Labels), printCounts(cmd, "type", "edges", c.Types))
	if err == nil && len(c.Properties) > 0 {
		err = printLines(cmd, "", "properties: "+render.Names(c.Properties))
	}
	return err
}

func printCounts(cmd *cobra.Command, kind, unit string, counts map[string]int64) error {
	if len(counts) == 0 {
		return nil
	}
	fmt.Fprintln(cmd.OutOrStdout())
	table := newTable(cmd, kind, unit)
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		table.Add(name, render.Number(counts[name]))
	}
	return table.Close()
}
