package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/cmd/gstore/internal/render"
)

func init() { register(newExplainCommand) }

func newExplainCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "explain DB [QUERY | -f FILE]",
		Short: "Show how a query would be answered, and its bound",
		Long: `Show the plan of a query without running it: each step with its estimated rows, what is
scanned, the index or view that serves the rest, and the most that it can read. With a value
for each parameter, show its quote: the most work of one run. Show also the
indexes that would give it a bound or save it much work, as 'gstore advise' finds them.`,
		Example: `  gstore explain social.gstore 'MATCH (a {_key: $who})-[:KNOWS]->(b:Person) RETURN b'
  gstore explain social.gstore -f friends.cypher --format dot | dot -Tsvg > plan.svg`,
		Args: arguments("DB", "[QUERY]"),
	}
	format, via, values, input := formatFlag(cmd, "text", "json", "dot"), viaFlag(cmd), paramFlag(cmd), scriptFlag(cmd, "query")
	profile := cmd.Flags().Bool("profile", false, "run a query that only reads, and show the rows, work and time of each step")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return withReadOnly(args[0], func(db *gstore.DB) error {
			query, err := input.text(args[1:])
			if err != nil {
				return err
			}
			plan, err := withProgress(cmd, func(progress gstore.OnProgress) (gstore.Plan, error) {
				if *profile {
					return db.Profile(cmd.Context(), query, via(), values, progress)
				}
				return db.Explain(cmd.Context(), query, via(), values, progress)
			})
			if *profile && errors.Is(err, gstore.ErrReadOnly) {
				return errors.New("--profile runs only a query that reads; to run and profile one that writes, put PROFILE before it in 'gstore query'")
			}
			if err != nil {
				return input.locate(err)
			}
			printWarnings(cmd, plan.Warnings)
			switch *format {
			case "json":
				return printJSON(cmd, plan)
			case "dot":
				_, err = io.WriteString(cmd.OutOrStdout(), render.PlanDOT(plan))
				return err
			default:
				return printLines(cmd, plan.String())
			}
		})
	}
	return cmd
}
