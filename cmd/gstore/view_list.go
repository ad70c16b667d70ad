package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/cmd/gstore/internal/render"
)

func init() {
	registerUnder("view", newViewListCommand)
	registerUnder("view", newViewRefreshCommand)
}

func newViewListCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "list DB",
		Short: "List the views, with their size and freshness",
		Long: `List each view with the nodes and edges that it stores, their share of the graph's, its
state and its definition. A live view is exact after every commit. A deferred one is
fresh or stale, and a stale view is never used.`,
		Example: "  gstore view list social.gstore",
		Args:    arguments("DB"),
	}
	format := formatFlag(cmd, "text", "json")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return withReadOnly(args[0], func(db *gstore.DB) error {
			return listViews(cmd, db, *format, "there are no views; make one with 'gstore view create'", func(gstore.ViewInfo) bool { return true })
		})
	}
	return cmd
}

func newViewRefreshCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "refresh DB [NAME...]",
		Short: "Compute views again",
		Long:  "Compute the named views again, or else all that are stale, on all cores and in one transaction.",
		Example: `  gstore view refresh social.gstore
  gstore view refresh social.gstore friends`,
		Args:              arguments("DB", "[NAME...]"),
		ValidArgsFunction: completeNames(viewNames),
	}
	format := formatFlag(cmd, "text", "json")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return withWritable(args[0], func(db *gstore.DB) error {
			before, err := db.Contents(cmd.Context())
			if err != nil {
				return err
			}
			names := slices.Clone(args[1:])
			for _, v := range before.Views {
				if v.Stale && len(args) == 1 {
					names = append(names, v.Name)
				}
			}
			bar := newProgressBar(cmd)
			err = db.RefreshViews(cmd.Context(), names, gstore.OnProgress(bar.report))
			if bar.clear(); err != nil {
				return err
			}
			return listViews(cmd, db, *format, "no view is stale", func(v gstore.ViewInfo) bool { return slices.Contains(names, v.Name) })
		})
	}
	return cmd
}

// listViews prints the views that are wanted or, if there are none, a note.
func listViews(cmd *cobra.Command, db *gstore.DB, format, note string, wanted func(gstore.ViewInfo) bool) error {
	contents, err := db.Contents(cmd.Context())
	views := slices.DeleteFunc(contents.Views, func(v gstore.ViewInfo) bool { return !wanted(v) })
	switch {
	case err != nil:
		return err
	case format == "json":
		return printJSON(cmd, map[string][]gstore.ViewInfo{"views": views})
	case len(views) == 0:
		notef(cmd, "%s", note)
		return nil
	}
	return printViews(cmd, views)
}

func printViews(cmd *cobra.Command, views []gstore.ViewInfo) error {
	table := newTable(cmd, "view", "nodes", "edges", "share", "state", "definition")
	for _, v := range views {
		state := "live"
		if v.Stale {
			state = "stale"
		} else if v.Deferred {
			state = "fresh"
		}
		table.Add(v.Name, render.Number(v.Nodes), render.Number(v.Edges), render.Figure(fmt.Sprintf("%.1f%%", 100*v.Share)), state, v.Definition)
	}
	return table.Close()
}
