package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/cmd/gstore/internal/render"
)

func init() {
	registerUnder("view", newViewCoverCommand)
	registerUnder("view", newViewContainsCommand)
}

func newViewCoverCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cover DB [QUERY | -f FILE]",
		Short: "Say whether the views can answer a query, and which serve",
		Long: `Say whether a query of one MATCH is contained in the stored views. Choose among them the
cheapest, as the planner does; a minimal set, of which none can be left out; or a
minimum one, with as few as a greedy search finds.`,
		Example: "  gstore view cover social.gstore 'MATCH (a:Person)-[k:KNOWS]->(b:Person)' --select minimum",
		Args:    arguments("DB", "[QUERY]"),
	}
	input, format, values := scriptFlag(cmd, "query"), formatFlag(cmd, "text", "json"), paramFlag(cmd)
	selected := choiceFlag(cmd, "select", "how to choose among the views", "cheapest", "minimal", "minimum")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		selection := map[string]gstore.Selection{"cheapest": gstore.Cheapest, "minimal": gstore.Minimal, "minimum": gstore.Minimum}[*selected]
		return withReadOnly(args[0], func(db *gstore.DB) error {
			query, err := input.text(args[1:])
			if err != nil {
				return err
			}
			cover, err := db.Cover(cmd.Context(), query, selection, values)
			if err != nil {
				return input.locate(err)
			}
			if *format == "json" {
				return printJSON(cmd, cover)
			}
			lines := []string{"contained: " + yesOrNo(cover.Contained)}
			if len(cover.Views) > 0 {
				lines = append(lines, "views: "+render.Names(cover.Views))
			}
			if len(cover.Uncovered) > 0 {
				lines = append(lines, "uncovered: "+strings.Join(cover.Uncovered, ", "))
			}
			for _, step := range cover.Steps {
				lines = append(lines, "  "+step)
			}
			return printLines(cmd, lines...)
		})
	}
	return cmd
}

func newViewContainsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "contains QUERY1 QUERY2",
		Short: "Say whether the matches of one query lie among those of another",
		Long: `Say whether, on every graph, the matches of QUERY1 lie among those of QUERY2 (contained);
whether they can be computed from those alone (strongly); and whether each query is
contained in the other (equivalent). A yes is proved. It needs no database.`,
		Example: "  gstore view contains 'MATCH (a:Person)-->(b) WHERE a.age > 30' 'MATCH (a:Person)-->(b)'",
		Args:    arguments("QUERY1", "QUERY2"),
	}
	format := formatFlag(cmd, "text", "json")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		found, err := gstore.Contains(args[0], args[1])
		if err != nil {
			return err
		}
		if *format == "json" {
			return printJSON(cmd, found)
		}
		return printLines(cmd, "contained: "+yesOrNo(found.Contained), "strongly: "+yesOrNo(found.Strongly), "equivalent: "+yesOrNo(found.Equivalent))
	}
	return cmd
}

func yesOrNo(b bool) string {
	if b {
		return "yes"
	}
	return "no"
}
