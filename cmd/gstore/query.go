package main

import (
	"cmp"

	"github.com/spf13/cobra"
)

func init() { register(newQueryCommand) }

func newQueryCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "query DB [STATEMENTS | -f FILE]",
		Short: "Run statements and print their results",
		Long: `Run statements from the argument, a file or standard input. A semicolon separates them.
Each commits by itself, unless BEGIN and COMMIT group it with others. The first error
ends the run. The file is shared with other readers until a statement writes.`,
		Example: `  gstore query social.gstore "CREATE (:Person {name: 'Ann'})-[:KNOWS]->(:Person {name: 'Bob'})"
  gstore query social.gstore 'MATCH (a {name: $who})-[:KNOWS]->(b) RETURN b.name' --param who=Ann
  gstore query social.gstore -f report.cypher --format csv --via bounded --max-reads 10000`,
		Args: arguments("DB", "[STATEMENTS]"),
	}
	flags, input := addQueryFlags(cmd, false), scriptFlag(cmd, "statements")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		r := &statementRunner{cmd: cmd, flags: flags, path: args[0]}
		if err := r.open(false); err != nil {
			return err
		}
		script, err := input.open(args[1:])
		if err == nil {
			defer script.Close()
			err = input.locate(r.runScript(cmd.Context(), script))
		}
		return cmp.Or(err, r.close())
	}
	return cmd
}
