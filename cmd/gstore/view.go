package main

import "github.com/spf13/cobra"

func init() { register(newViewCommand) }

func newViewCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "view",
		Short: "Create, list and reason about materialised views",
		Long: `A view stores the matches of one pattern. Queries never name a view: the planner
finds those that serve.`,
		Example: `  gstore view create social.gstore friends 'MATCH (a:Person)-[:KNOWS]->(b:Person)'
  gstore view list social.gstore`,
	}
}
