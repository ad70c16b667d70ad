package main

import (
	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
)

func init() { register(newBackupCommand) }

func newBackupCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "backup DB PATH",
		Short: "Copy a database to a new file",
		Long: `Copy the database, with its constraints, indexes and views, to a new file, and verify
every checksum on the way. The copy is a database: to restore it, move it into place.

A process that writes excludes all others, so a running program makes its own
backups, with DB.Backup.`,
		Example: "  gstore backup social.gstore monday.gstore",
		Args:    arguments("DB", "PATH"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return withReadOnly(args[0], func(db *gstore.DB) error {
				bar := newProgressBar(cmd)
				defer bar.clear()
				return db.Backup(cmd.Context(), args[1], gstore.OnProgress(bar.report))
			})
		},
	}
}
