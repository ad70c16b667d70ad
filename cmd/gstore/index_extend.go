package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/cmd/gstore/internal/render"
	"github.com/gstore-db/gstore/internal/safetext"
)

func init() { registerUnder("index", newIndexExtendCommand) }

func newIndexExtendCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "extend DB [QUERIES | -f WORKLOAD]",
		Short: "Propose indexes that bound a workload",
		Long: `Propose a small set of indexes that bounds the queries of a workload, on the data as it is.
With --max, no index has a greater N. Without it, find the least such limit for the whole
workload, or for a share of it. The output is a script that 'gstore query' runs.`,
		Example: `  gstore index extend social.gstore -f workload.cypher --max 1000
  gstore index extend social.gstore -f workload.cypher --share 0.9 --apply`,
		Args: arguments("DB", "[QUERIES]"),
	}
	input, format, values := scriptFlag(cmd, "workload"), formatFlag(cmd, "text", "json"), paramFlag(cmd)
	var goal gstore.ExtendOptions
	cmd.Flags().Var(&quantityValue{&goal.Max, "", 1000}, "max", "the greatest N, `M`, that a new index may have")
	cmd.Flags().Float64Var(&goal.Share, "share", 1, "without --max: the `SHARE` of the queries that must become bounded, up to 1")
	apply := cmd.Flags().Bool("apply", false, "create the indexes")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		switch given := cmd.Flags().Changed; {
		case given("max") && given("share"):
			return usagef("give either --max or --share, not both")
		case given("max") && goal.Max == 0:
			return usagef("--max is at least 1; leave it out to find the least that serves")
		case !(goal.Share > 0 && goal.Share <= 1):
			return usagef("--share is above 0 and at most 1, as in 0.9")
		}
		workload, err := input.text(args[1:])
		if err != nil {
			return err
		}
		return withDatabase(args[0], *apply, func(db *gstore.DB) error {
			extension, err := withProgress(cmd, func(progress gstore.OnProgress) (gstore.Extension, error) {
				return db.ExtendIndexes(cmd.Context(), strings.NewReader(workload), goal, values, progress)
			})
			if err == nil && *apply {
				err = runStatements(cmd, db, extension.Statements)
			}
			if err != nil {
				return input.locate(err)
			}
			if *format == "json" {
				return printJSON(cmd, extension)
			}
			return printLines(cmd, extensionScript(extension, *apply)...)
		})
	}
	return cmd
}

// extensionScript returns the statements, and the verdict as comments.
func extensionScript(e gstore.Extension, applied bool) (lines []string) {
	for _, statement := range e.Statements {
		lines = append(lines, statement+";")
	}
	if len(lines) > 0 {
		lines = append(lines, fmt.Sprintf("// No N among these is above %s; %s.", render.Number(e.Max), nextStep(applied)))
	}
	if e.Bounded {
		return append(lines, "// Every query is bounded.")
	}
	lines = append(lines, "// Left without a bound ('gstore explain' says why):")
	for _, query := range e.Unbounded {
		lines = append(lines, "//   "+safetext.Terminal(query))
	}
	return lines
}
