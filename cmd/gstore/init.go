package main

import (
	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
)

func init() { register(newInitCommand) }

func newInitCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "init DB",
		Short:   "Make an empty database",
		Long:    "Make an empty database. A file that is already there is left as it is.",
		Example: "  gstore init social.gstore",
		Args:    arguments("DB"),
		RunE:    func(_ *cobra.Command, args []string) error { return gstore.Create(args[0]) },
	}
}
