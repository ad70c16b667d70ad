package main

import (
	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
)

func init() { register(newCheckCommand) }

func newCheckCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "check DB",
		Short: "Verify a whole database",
		Long: `Read the whole file. Verify every checksum; that keys, labels, counts and both
directions of the edges agree; and that every index and view equals a rebuild.`,
		Example: "  gstore check social.gstore",
		Args:    arguments("DB"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return reading(args[0], func(db *gstore.DB) error {
				bar := newProgressBar(cmd)
				err := db.Check(cmd.Context(), gstore.OnProgress(bar.report))
				if bar.clear(); err != nil {
					return err
				}
				return printLines(cmd, "ok")
			})
		},
	}
}
