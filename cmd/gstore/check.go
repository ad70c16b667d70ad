package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
)

func init() { register(newCheckCommand) }

func newCheckCommand() *cobra.Command {
	var repair bool
	cmd := &cobra.Command{
		Use:   "check DB",
		Short: "Verify a whole database, and rebuild damaged indexes and views",
		Long: `Read the whole file. Verify every page and checksum; that keys, labels, counts and
both directions of the edges agree; and that every index and view equals a rebuild.

With --repair, a damaged file is replaced by a copy of its graph, in which all
constraints, indexes and views are built again. If the graph itself is damaged,
nothing is changed: restore a backup.`,
		Example: `  gstore check social.gstore
  gstore check social.gstore --repair`,
		Args: arguments("DB"),
		RunE: func(cmd *cobra.Command, args []string) error {
			err := check(cmd, args[0])
			if repair && errors.Is(err, gstore.ErrDamaged) {
				err = repairAfter(cmd, args[0], err)
			}
			if err != nil {
				return err
			}
			return printLines(cmd, "ok")
		},
	}
	cmd.Flags().BoolVar(&repair, "repair", false, "if there is damage, rebuild all that follows from the graph")
	return cmd
}

func check(cmd *cobra.Command, path string) error {
	return withReadOnly(path, func(db *gstore.DB) error {
		bar := newProgressBar(cmd)
		defer bar.clear()
		return db.Check(cmd.Context(), gstore.OnProgress(bar.report))
	})
}

func repairAfter(cmd *cobra.Command, path string, damage error) error {
	bar := newProgressBar(cmd)
	err := gstore.Repair(cmd.Context(), path, gstore.OnProgress(bar.report))
	if bar.clear(); err != nil {
		return err
	}
	found := damage.Error()
	if advice := strings.LastIndex(found, "; "); advice >= 0 {
		found = found[:advice]
	}
	notef(cmd, "found: %s", found)
	notef(cmd, "rebuilt the constraints, indexes and views from the graph")
	return check(cmd, path)
}
