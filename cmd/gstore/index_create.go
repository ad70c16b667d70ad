package main

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

func init() { registerUnder("index", newIndexCreateCommand) }

func newIndexCreateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "create DB [[NAME] DEFINITION | STATEMENTS | -f FILE]",
		Short: "Create constraints and indexes",
		Long: `Create a constraint or an index from its definition, or many from CREATE CONSTRAINT and
CREATE INDEX statements in the argument, a file or standard input. A definition that
states a limit makes a constraint. Each commits by itself.`,
		Example: `  gstore index create social.gstore by_name 'FOR (p:Person) ON (p.name)'
  gstore index create social.gstore 'FOR (:Person)-[:KNOWS]->(p:Person) REQUIRE count(p) <= 500'
  gstore index create social.gstore -f indexes.cypher`,
		Args: arguments("DB", "[NAME]", "[DEFINITION]"),
	}
	input, format := scriptFlag(cmd, "statements"), formatFlag(cmd, "text", "json")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		statements, err := indexStatements(input, args[1:])
		if err != nil {
			return input.locate(err)
		}
		return withWritable(args[0], func(db *gstore.DB) error {
			before, err := db.Contents(cmd.Context())
			if err != nil {
				return err
			}
			if err := runStatements(cmd, db, statements); err != nil {
				return err
			}
			return listIndexes(cmd, db, *format, "no constraint or index is new", before.Indexes)
		})
	}
	return cmd
}

// indexStatements returns the statements that the arguments stand for, once all are known to be well formed.
func indexStatements(input *scriptInput, args []string) (statements []string, err error) {
	var name string
	if len(args) == 2 {
		if startsAsQuery.MatchString(args[1]) {
			return nil, usagef("a statement has its own name; give either NAME and DEFINITION, or the statement alone")
		}
		name, args = schema.QuoteName(args[0])+" ", args[1:]
	}
	script, err := input.text(args)
	if err != nil {
		return nil, err
	}
	if len(args) == 1 && args[0] != "-" {
		script = completeDefinition(name, script)
	}
	for statement, err := range gstore.ParseScript(strings.NewReader(script)) {
		if err != nil {
			return nil, err
		}
		text := statement.String()
		if !slices.ContainsFunc([]string{"CREATE CONSTRAINT ", "CREATE INDEX "}, func(head string) bool { return strings.HasPrefix(text, head) }) {
			return nil, usagef("%s creates no constraint or index; run it with 'gstore query'", safetext.Excerpt(text))
		}
		statements = append(statements, text)
	}
	return statements, nil
}

var (
	definitionHead = regexp.MustCompile("(?is)^\\s*(?:(CONSTRAINT|INDEX)\\s+)?((?:(?:\\w+|`[^`]*`)\\s+)?(?:FOR\\s*)?\\(.*)")
	statesLimit    = regexp.MustCompile(`(?i)\bREQUIRE\b|,\s*\d+\s*\)[\s;]*$`)
)

// completeDefinition puts before a bare definition the words that make it a statement.
func completeDefinition(name, text string) string {
	parts := definitionHead.FindStringSubmatch(text)
	if parts == nil || startsAsQuery.MatchString(text) {
		return text
	}
	kind := "INDEX"
	if statesLimit.MatchString(text) {
		kind = "CONSTRAINT"
	}
	return "CREATE " + cmp.Or(parts[1], kind) + " " + name + parts[2]
}

// runStatements runs statements that return nothing, and commits each.
func runStatements(cmd *cobra.Command, db *gstore.DB, statements []string) error {
	_, err := withProgress(cmd, func(progress gstore.OnProgress) (gstore.Changes, error) {
		return db.Exec(cmd.Context(), strings.Join(statements, ";\n"), progress)
	})
	return err
}
