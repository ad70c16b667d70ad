package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/cmd/gstore/internal/render"
)

func init() { registerUnder("view", newViewAdviseCommand) }

func newViewAdviseCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "advise DB [QUERIES | -f WORKLOAD]",
		Short: "Propose the views that save a workload the most reads",
		Long: `Propose the views that save the queries of a workload the most reads, within a budget.
It tries each candidate on the data, in a transaction that it rolls back, and so needs the
database to itself. The output is a script that 'gstore query' runs. 'gstore advise' proposes
indexes as well.`,
		Example: `  gstore view advise social.gstore -f workload.cypher
  gstore view advise social.gstore -f workload.cypher --budget 64MiB --apply`,
		Args: arguments("DB", "[QUERIES]"),
	}
	input, format, values := scriptFlag(cmd, "workload"), formatFlag(cmd, "text", "json"), paramFlag(cmd)
	var goal gstore.AdviseOptions
	cmd.Flags().Var(&quantityValue{&goal.Budget, "", 1 << 10}, "budget", "the `SIZE` that the new views may take, such as 64MiB (default a quarter of the file)")
	apply := cmd.Flags().Bool("apply", false, "create the views")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if cmd.Flags().Changed("budget") && goal.Budget == 0 {
			return usagef("--budget is at least 1 byte; leave it out for a quarter of the file")
		}
		workload, err := input.text(args[1:])
		if err != nil {
			return err
		}
		return withWritable(args[0], func(db *gstore.DB) error {
			advice, err := withProgress(cmd, func(progress gstore.OnProgress) (gstore.ViewAdvice, error) {
				advice, err := db.AdviseViews(cmd.Context(), strings.NewReader(workload), goal, values, progress)
				if err == nil && *apply && len(advice.Statements) > 0 {
					err = db.CreateViews(cmd.Context(), strings.NewReader(strings.Join(advice.Statements, ";\n")), progress)
				}
				return advice, err
			})
			if err != nil {
				return input.locate(err)
			}
			if *format == "json" {
				return printJSON(cmd, advice)
			}
			return printLines(cmd, viewAdviceScript(advice, *apply)...)
		})
	}
	return cmd
}

// viewAdviceScript returns the statements, and all else as comments.
func viewAdviceScript(a gstore.ViewAdvice, applied bool) (lines []string) {
	if len(a.Views) == 0 {
		return []string{fmt.Sprintf("// No view within %s would cut the workload's %s by much.", render.Count(a.Budget, "byte"), render.Count(a.ReadsBefore, "read"))}
	}
	for _, v := range a.Views {
		lines = append(lines, fmt.Sprintf("// %s and %s, about %s; serves %s", render.Count(v.Nodes, "node"), render.Count(v.Edges, "edge"),
			render.Count(v.Bytes, "byte"), queriesAt(v.Serves)), v.Statement+";")
	}
	return append(lines, fmt.Sprintf("// These take %s of %s, and cut the reads from %s to %s; %s.",
		render.Number(a.Bytes), render.Count(a.Budget, "byte"), render.Number(a.ReadsBefore), render.Number(a.ReadsAfter), nextStep(applied)))
}
