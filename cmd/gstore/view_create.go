package main

import (
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

func init() { registerUnder("view", newViewCreateCommand) }

func newViewCreateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "create DB [NAME QUERY | STATEMENTS | -f FILE]",
		Short: "Create views",
		Long: `Create one view from a name and a query, or many from CREATE VIEW statements in the
argument, a file or standard input. They are built together on all cores, and either
all are created or none is.`,
		Example: `  gstore view create social.gstore friends 'MATCH (a:Person)-[:KNOWS]->(b:Person)'
  gstore view create social.gstore -f views.cypher`,
		Args: arguments("DB", "[NAME]", "[QUERY]"),
	}
	input, format := scriptFlag(cmd, "statements, or the query,"), formatFlag(cmd, "text", "json")
	deferred := cmd.Flags().Bool("deferred", false, "with NAME: let a write mark the view stale, and not bring it up to date")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		script, err := viewScript(input, args[1:], *deferred)
		if err != nil {
			return input.locate(err)
		}
		return withWritable(args[0], func(db *gstore.DB) error {
			before, err := db.Contents(cmd.Context())
			if err != nil {
				return err
			}
			bar := newProgressBar(cmd)
			err = db.CreateViews(cmd.Context(), script, gstore.OnProgress(bar.report))
			if bar.clear(); err != nil {
				return input.locate(err)
			}
			return listViews(cmd, db, *format, "no view is new", func(v gstore.ViewInfo) bool {
				return !slices.ContainsFunc(before.Views, func(old gstore.ViewInfo) bool { return old.Name == v.Name })
			})
		})
	}
	return cmd
}

// viewScript returns the CREATE VIEW statements that the arguments stand for.
func viewScript(input *scriptInput, args []string, deferred bool) (io.Reader, error) {
	named := len(args) == 2 || len(args) == 1 && (input.file != "" || isBareName(args[0]) && !isFile(args[0]))
	if !named && deferred {
		return nil, usagef("--deferred goes with NAME and QUERY; in a statement, write CREATE DEFERRED VIEW")
	}
	if !named {
		script, err := input.text(args)
		return strings.NewReader(script), err
	}
	query, err := input.text(args[1:])
	if err != nil {
		return nil, err
	}
	match, err := parseViewQuery(query)
	if err != nil {
		return nil, err
	}
	head := "CREATE VIEW "
	if deferred {
		head = "CREATE DEFERRED VIEW "
	}
	return strings.NewReader(head + schema.QuoteName(args[0]) + " AS " + syntax.Print(match)), nil
}

// isBareName tells a name from a statement, which has spaces.
func isBareName(arg string) bool { return arg != "-" && len(strings.Fields(arg)) == 1 }

// parseViewQuery reads one MATCH, and passes over a RETURN after it.
func parseViewQuery(text string) (*syntax.Match, error) {
	if statement, err := syntax.Parse(text); err == nil {
		if query, ok := statement.(*syntax.Query); ok && len(query.Parts) == 1 && len(query.Parts[0]) == 2 && !query.Writes() {
			if match, ok := query.Parts[0][0].(*syntax.Match); ok {
				return match, nil
			}
		}
	}
	return syntax.ParseMatch(text)
}
