package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/safetext"
)

func init() { register(newGenerateCommand) }

func newGenerateCommand() *cobra.Command {
	shapes := []string{string(gstore.Films), string(gstore.Social), string(gstore.LSQB)}
	cmd := &cobra.Command{
		Use:   "generate SHAPE",
		Short: "Make a synthetic graph of any size",
		Long: `Write a synthetic graph as export does, or load it into a database. The same
shape, size and seed always give the same graph. The shapes are:

  films    movies, casts and awards, within the constraints that --schema prints
  social   people, posts and comments, with heavy-tailed degrees
  lsqb     the labels and types of the Labelled Subgraph Query Benchmark`,
		Example: `  gstore generate films --db films.gstore
  gstore generate films --schema | gstore query films.gstore
  gstore generate social --edges 10M --format csv -o social-csv`,
		Args:      arguments("SHAPE"),
		ValidArgs: shapes,
	}
	generator := gstore.Generator{Edges: 100_000}
	var database string
	var options gstore.ImportOptions
	cmd.Flags().Var(&quantityValue{&generator.Edges, "100k", 1000}, "edges", "about how many edges, such as 50000 or 10M")
	cmd.Flags().Uint64Var(&generator.Seed, "seed", 1, "the `NUMBER` that picks one graph of this shape and size")
	cmd.Flags().StringVar(&database, "db", "", "import the graph into the database `DB`, which is made if need be")
	addLoadFlags(cmd, &options)
	output := addGraphOutput(cmd, "write the statements for the constraints that the graph satisfies instead")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		generator.Shape = gstore.Shape(args[0])
		switch invalid := options.Validate(); {
		case !slices.Contains(shapes, args[0]):
			return usagef("unknown shape %s: use %s", safetext.Excerpt(args[0]), alternatives(shapes))
		case invalid != nil:
			return usageError{invalid}
		case database != "" && (output.path != "" || output.schema || cmd.Flags().Changed("format")):
			return usagef("--db does not go with -o, --format or --schema")
		case database != "":
			return runImport(cmd, database, options, []gstore.Source{generator.Source()})
		case output.schema:
			return output.writeStatements(generator.Constraints())
		}
		return output.writeGraph(generator.Export)
	}
	return cmd
}
