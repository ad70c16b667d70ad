package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/cmd/gstore/internal/render"
)

func init() { registerUnder("index", newIndexDiscoverCommand) }

func newIndexDiscoverCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "discover DB",
		Short: "Propose constraints that the data satisfies",
		Long: `Propose constraints from label counts, unique and nearly unique properties, functional
dependencies, degree bounds, and pairs of labels that occur together. Each has the least N
that holds now, and once created refuses any write that would pass it; with --indexes
nothing is ever refused. The output is a script that 'gstore query' runs.`,
		Example: `  gstore index discover social.gstore --max 100 > constraints.cypher
  gstore index discover social.gstore --indexes --apply`,
		Args: arguments("DB"),
	}
	format := formatFlag(cmd, "text", "json")
	var goal gstore.DiscoverOptions
	cmd.Flags().Var(&quantityValue{&goal.Max, "1000", 1000}, "max", "the greatest N, `M`, that a proposal may have")
	cmd.Flags().BoolVar(&goal.Indexes, "indexes", false, "propose indexes, which refuse no write, in the place of constraints")
	apply := cmd.Flags().Bool("apply", false, "create all that is proposed")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if cmd.Flags().Changed("max") && goal.Max == 0 {
			return usagef("--max is at least 1")
		}
		return withDatabase(args[0], *apply, func(db *gstore.DB) error {
			found, err := withProgress(cmd, func(progress gstore.OnProgress) (gstore.Discovery, error) {
				return db.DiscoverConstraints(cmd.Context(), goal, progress)
			})
			if err == nil && *apply {
				err = runStatements(cmd, db, found.Statements)
			}
			if err != nil {
				return err
			}
			if *format == "json" {
				return printJSON(cmd, found)
			}
			return printLines(cmd, discoveryScript(found, goal.Indexes, *apply)...)
		})
	}
	return cmd
}

// discoveryScript returns the statements, and all else as comments.
func discoveryScript(d gstore.Discovery, indexes, applied bool) (lines []string) {
	if len(d.Findings) == 0 {
		return []string{fmt.Sprintf("// Nothing new has an N of at most %s; try a greater --max.", render.Number(d.Max))}
	}
	for _, f := range d.Findings {
		lines = append(lines, fmt.Sprintf("%s; // %s, N = %s, %s", f.Statement, f.Kind, render.Number(f.N), render.Count(f.Entries, "entry")))
	}
	next := "--apply creates them"
	if applied {
		next = "they have been created"
	}
	lines = append(lines, fmt.Sprintf("// No N among these is above %s; %s.", render.Number(d.Max), next))
	if !indexes {
		lines = append(lines, "// A constraint refuses writes that would pass its N. For data that grows, see --indexes.")
	}
	return lines
}
