package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/store"
)

// shownBadRows is how many bad rows are also named on standard error.
const shownBadRows = 5

var errNoRejects = errors.New("no row was rejected")

// importSkippingBadRows imports without the bad rows. Their file appears only if the import succeeds and has some.
func importSkippingBadRows(cmd *cobra.Command, path, rejectsPath string, options gstore.ImportOptions, sources []gstore.Source) error {
	var first []string
	var count int64
	importInto := func(file io.Writer) error {
		rejects := bufio.NewWriter(file)
		options.SkipBadRow = func(bad *gstore.RowError) error {
			if count++; count <= shownBadRows {
				first = append(first, bad.Error())
			}
			_, err := fmt.Fprintf(rejects, "# %s\n%s\n", safetext.Terminal(bad.Error()), bad.Text)
			return err
		}
		if err := runImport(cmd, path, options, sources); err != nil {
			return err
		}
		if printWarnings(cmd, first); count == 0 {
			return errNoRejects
		}
		return rejects.Flush()
	}
	var err error
	if rejectsPath == "" && options.DryRun {
		err = importInto(io.Discard)
	} else {
		if rejectsPath == "" {
			rejectsPath = unusedBadRowsPath(path)
		}
		if err = store.WriteNewFile(rejectsPath, importInto); err == nil {
			notef(cmd, "warning: skipped %s; see %s", counted(count, "bad row"), rejectsPath)
		}
	}
	if errors.Is(err, errNoRejects) {
		return nil
	}
	return err
}

// unusedBadRowsPath leaves the files of earlier imports alone.
func unusedBadRowsPath(database string) string {
	path := database + ".rejected.txt"
	for n := 2; ; n++ {
		if _, err := os.Lstat(path); err != nil {
			return path
		}
		path = fmt.Sprintf("%s.rejected-%d.txt", database, n)
	}
}
