package main

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/safetext"
)

// withReadOnly runs work on a database that it shares with other readers.
func withReadOnly(path string, work func(*gstore.DB) error) error {
	return withDatabase(path, false, work)
}

// withWritable runs work on a database that it has to itself.
func withWritable(path string, work func(*gstore.DB) error) error {
	return withDatabase(path, true, work)
}

func withDatabase(path string, writable bool, work func(*gstore.DB) error) error {
	db, err := openDatabase(path, writable)
	if err != nil {
		return err
	}
	err = work(db)
	return cmp.Or(err, db.Close())
}

// openDatabase opens a file that exists.
func openDatabase(path string, writable bool) (*gstore.DB, error) {
	db, err := gstore.Open(path, gstore.Options{ReadOnly: !writable, MustExist: true})
	switch {
	case err != nil && startsAsQuery.MatchString(path):
		return nil, usagef("DB is missing: the database comes before the query")
	case errors.Is(err, gstore.ErrNotFound):
		return nil, fmt.Errorf("database %s %w; check the path, or make one with 'gstore init' or 'gstore import'", path, gstore.ErrNotFound)
	}
	return db, err
}

var startsAsQuery = regexp.MustCompile(`(?i)^\s*(CREATE|MATCH|MERGE|RETURN|SHOW|UNWIND)[\s(]`)

// completeNames completes DB as a file, and after it the names that the database holds.
func completeNames(names func(gstore.Contents) []string) cobra.CompletionFunc {
	return func(cmd *cobra.Command, args []string, _ string) (words []string, _ cobra.ShellCompDirective) {
		if len(args) == 0 {
			return nil, cobra.ShellCompDirectiveDefault
		}
		// Completion has nowhere to show an error.
		_ = withReadOnly(args[0], func(db *gstore.DB) error {
			contents, err := db.Contents(cmd.Context())
			words = slices.DeleteFunc(names(contents), func(name string) bool { return name != safetext.Terminal(name) })
			return err
		})
		return words, cobra.ShellCompDirectiveNoFileComp
	}
}
