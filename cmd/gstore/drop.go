package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/schema"
)

func init() {
	registerUnder("view", func() *cobra.Command {
		return newDropCommand("views", "  gstore view drop social.gstore friends", viewNames, func(gstore.Contents, string) string { return "VIEW" })
	})
	registerUnder("index", func() *cobra.Command {
		return newDropCommand("constraints or indexes", "  gstore index drop social.gstore by_name", indexNames, indexKeyword)
	})
}

func viewNames(contents gstore.Contents) (names []string) {
	for _, v := range contents.Views {
		names = append(names, v.Name)
	}
	return names
}

func indexNames(contents gstore.Contents) (names []string) {
	for _, x := range contents.Indexes {
		names = append(names, x.Name)
	}
	return names
}

func indexKeyword(contents gstore.Contents, name string) string {
	if slices.ContainsFunc(contents.Indexes, func(x gstore.IndexInfo) bool { return x.Name == name && x.Constraint }) {
		return "CONSTRAINT"
	}
	return "INDEX"
}

// newDropCommand makes a command that drops things by name. keyword says what follows DROP.
func newDropCommand(things, example string, names func(gstore.Contents) []string, keyword func(contents gstore.Contents, name string) string) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "drop DB NAME...",
		Short:   "Drop " + things,
		Long:    "Drop the named " + things + ": all of them or, after an error, none.",
		Example: example,
		Args:    arguments("DB", "NAME..."),
	}
	cmd.ValidArgsFunction = completeNames(names)
	ifExists := cmd.Flags().Bool("if-exists", false, "pass over a name that does not exist")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return withWritable(args[0], func(db *gstore.DB) error {
			contents, err := db.Contents(cmd.Context())
			if err != nil {
				return err
			}
			script := "BEGIN;"
			for _, name := range args[1:] {
				if script += "DROP " + keyword(contents, name) + " "; *ifExists {
					script += "IF EXISTS "
				}
				script += schema.QuoteName(name) + ";"
			}
			_, err = db.Exec(cmd.Context(), script+"COMMIT")
			return err
		})
	}
	return cmd
}
