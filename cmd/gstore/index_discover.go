package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/cmd/gstore/internal/render"
)

func init() { registerUnder("index", newIndexDiscoverCommand) }

func newIndexDiscoverCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "discover DB",
		Short: "Propose constraints that the data satisfies",
		Long: `Propose constraints from label counts, unique and nearly unique properties, functional
dependencies, degree bounds, and pairs of labels that occur together. Each has the least N
that holds now, and once created refuses any write that would pass it; with --indexes
nothing is ever refused. Those that growth will break are marked as fragile, and --headroom
raises their N. The output is a script that 'gstore query' runs.

To make queries cheap and bounded, use 'gstore advise', which creates no constraint.`,
		Example: `  gstore index discover social.gstore --max 100 > constraints.cypher
  gstore index discover social.gstore --headroom 2 --apply
  gstore index discover social.gstore --indexes --apply`,
		Args: arguments("DB"),
	}
	format := formatFlag(cmd, "text", "json")
	var goal gstore.DiscoverOptions
	cmd.Flags().Var(&quantityValue{&goal.Max, "1000", 1000}, "max", "the greatest N, `M`, that a proposal may have")
	cmd.Flags().BoolVar(&goal.Indexes, "indexes", false, "propose indexes, which refuse no write, in the place of constraints")
	cmd.Flags().Var((*factorValue)(&goal.Headroom), "headroom", "raise the N of each fragile constraint by a `FACTOR` such as 2, or a share such as 50%")
	apply := cmd.Flags().Bool("apply", false, "create all that is proposed")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if cmd.Flags().Changed("max") && goal.Max == 0 {
			return usagef("--max is at least 1")
		}
		return withDatabase(args[0], *apply, func(db *gstore.DB) error {
			found, err := withProgress(cmd, func(progress gstore.OnProgress) (gstore.Discovery, error) {
				return db.DiscoverConstraints(cmd.Context(), goal, progress)
			})
			if err == nil && *apply {
				printWarnings(cmd, fragilityWarnings(found))
				err = runStatements(cmd, db, found.Statements)
			}
			if err != nil {
				return err
			}
			if *format == "json" {
				return printJSON(cmd, found)
			}
			return printLines(cmd, discoveryScript(found, goal.Indexes, *apply)...)
		})
	}
	return cmd
}

// discoveryScript returns the statements, and all else as comments.
func discoveryScript(d gstore.Discovery, indexes, applied bool) (lines []string) {
	if len(d.Findings) == 0 {
		return []string{fmt.Sprintf("// Nothing new has an N of at most %s; try a greater --max.", render.Number(d.Max))}
	}
	for _, f := range d.Findings {
		if f.Fragile {
			lines = append(lines, "// Fragile: growth will break the next one.")
		}
		lines = append(lines, fmt.Sprintf("%s; // %s, N = %s, %s", f.Statement, f.Kind, render.Number(f.N), render.Count(f.Entries, "entry")))
	}
	lines = append(lines, fmt.Sprintf("// No N among these is above %s; %s.", render.Number(d.Max), nextStep(applied)))
	if !indexes {
		lines = append(lines, "// A constraint refuses writes that would pass its N. For data that grows, see --headroom and --indexes,", "// or 'gstore advise', which proposes only what your queries need.")
	}
	return lines
}

func fragilityWarnings(d gstore.Discovery) []string {
	var fragile int64
	for _, f := range d.Findings {
		if f.Fragile {
			fragile++
		}
	}
	if fragile == 0 {
		return nil
	}
	return []string{fmt.Sprintf("growth will break %s of %s, and writes will then be refused; --headroom puts that off, and 'gstore advise' bounds queries with no constraint",
		render.Number(fragile), render.Count(int64(len(d.Findings)), "constraint"))}
}

// factorValue is a flag that takes a factor of at least 1, or the percentage that it adds.
type factorValue float64

func (f *factorValue) Type() string { return "FACTOR" }

func (f *factorValue) String() string {
	if *f == 0 {
		return ""
	}
	return fmt.Sprint(float64(*f))
}

func (f *factorValue) Set(text string) error {
	number, isShare := strings.CutSuffix(text, "%")
	factor, err := strconv.ParseFloat(number, 64)
	if isShare {
		factor = 1 + factor/100
	}
	if err != nil || !(factor >= 1) {
		return errors.New("write a factor of at least 1, such as 2, or a share to add, such as 50%")
	}
	*f = factorValue(factor)
	return nil
}
