package main

import (
	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
)

func init() { register(newApproxCommand) }

func newApproxCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "approx DB [QUERY | -f FILE]",
		Short: "Answer from views alone: exactly, or between an upper and a lower approximation",
		Long: `Answer a query of one MATCH from views alone, as if it ended in RETURN MATCHES. Where the
views do not suffice, answer the closest looser query and the closest stricter one that
they can, and say for each variable how many nodes certainly match and how many may.`,
		Example: "  gstore approx social.gstore 'MATCH (a:Person)-[:KNOWS]->(b:Person)-[:LIKES]->(p:Post)' --measure",
		Args:    arguments("DB", "[QUERY]"),
	}
	input, format, values := scriptFlag(cmd, "query"), formatFlag(cmd, "text", "json"), paramFlag(cmd)
	var how gstore.ApproximateOptions
	var timeout durationValue
	shown, maxMemory := int64(10), int64(1<<30)
	cmd.Flags().BoolVar(&how.Measure, "measure", false, "also run the query itself, and report precision, recall and F-measures")
	cmd.Flags().Var(&quantityValue{&shown, "10", 1000}, "rows", "show at most `N` rows of each answer as text; JSON has them all")
	cmd.Flags().Var(&quantityValue{&maxMemory, "1GiB", 1 << 10}, "max-memory", "stop if an answer takes more than `SIZE`; 0 is no limit")
	cmd.Flags().Var(&timeout, "timeout", "stop after a time such as 500ms, 10s or 2m")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return withReadOnly(args[0], func(db *gstore.DB) error {
			query, err := input.text(args[1:])
			if err != nil {
				return err
			}
			b, err := db.Approximate(cmd.Context(), query, how, values, gstore.MaxMemory(maxMemory), gstore.Timeout(timeout))
			if err != nil {
				return input.locate(err)
			}
			if printWarnings(cmd, b.Warnings); *format == "json" {
				return printJSON(cmd, b)
			}
			return printBracket(cmd, &b, shown)
		})
	}
	return cmd
}
