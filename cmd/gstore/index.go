package main

import "github.com/spf13/cobra"

func init() { register(newIndexCommand) }

func newIndexCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "index",
		Short: "Create, list and propose constraints and indexes",
		Long: `Constraints and indexes give a query a bound on its reads. A constraint has a
declared limit, and refuses any write that would pass it. An index measures its own.`,
		Example: `  gstore index create social.gstore 'FOR (p:Person) ON (p.name)'
  gstore index list social.gstore`,
	}
}
