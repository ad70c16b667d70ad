package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/cmd/gstore/internal/render"
)

func init() { registerUnder("index", newIndexListCommand) }

func newIndexListCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "list DB",
		Short: "List the constraints and indexes",
		Long: `List each constraint and index with the N that plans rely on, the greatest count that the
data has now, the number of its entries, and its definition.`,
		Example: "  gstore index list social.gstore",
		Args:    arguments("DB"),
	}
	format := formatFlag(cmd, "text", "json")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return withReadOnly(args[0], func(db *gstore.DB) error {
			return listIndexes(cmd, db, *format, "there are no constraints or indexes; 'gstore advise' proposes some for your queries", nil)
		})
	}
	return cmd
}

// listIndexes prints the constraints and indexes but for some or, if that leaves none, a note.
func listIndexes(cmd *cobra.Command, db *gstore.DB, format, note string, except []gstore.IndexInfo) error {
	contents, err := db.Contents(cmd.Context())
	indexes := slices.DeleteFunc(contents.Indexes, func(x gstore.IndexInfo) bool { return slices.Contains(except, x) })
	switch {
	case err != nil:
		return err
	case format == "json":
		return printJSON(cmd, map[string][]gstore.IndexInfo{"indexes": indexes})
	case len(indexes) == 0:
		notef(cmd, "%s", note)
		return nil
	}
	return printIndexes(cmd, indexes)
}

func printIndexes(cmd *cobra.Command, indexes []gstore.IndexInfo) error {
	table := newTable(cmd, "name", "kind", "n", "measured", "entries", "definition")
	for _, x := range indexes {
		kind := "index"
		if x.Constraint {
			kind = "constraint"
		}
		table.Add(x.Name, kind, render.Number(x.N), render.Number(x.Measured), render.Number(x.Entries), x.Definition)
	}
	return table.Close()
}
