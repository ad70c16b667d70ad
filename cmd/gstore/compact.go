package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/cmd/gstore/internal/render"
)

func init() { register(newCompactCommand) }

func newCompactCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "compact DB",
		Short: "Give a database's free space back",
		Long: `Replace the file with a copy that has no free space. There must be room for the copy.
A failure or a crash leaves the database as it was.`,
		Example: "  gstore compact social.gstore",
		Args:    arguments("DB"),
		RunE: func(cmd *cobra.Command, args []string) error {
			var before gstore.Contents
			err := withReadOnly(args[0], func(db *gstore.DB) (err error) {
				before, err = db.Contents(cmd.Context())
				return err
			})
			if err != nil {
				return err
			}
			bar := newProgressBar(cmd)
			err = gstore.Compact(cmd.Context(), args[0], gstore.OnProgress(bar.report))
			if bar.clear(); err != nil {
				return err
			}
			after, err := os.Stat(args[0])
			if err != nil {
				return err
			}
			return printLines(cmd, fmt.Sprintf("compacted from %s to %s", render.Count(before.Bytes, "byte"), render.Count(after.Size(), "byte")))
		},
	}
}
