package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/cmd/gstore/internal/render"
	"github.com/gstore-db/gstore/internal/safetext"
)

func init() { register(newAdviseCommand) }

func newAdviseCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "advise DB [QUERIES | -f WORKLOAD]",
		Short: "Propose the indexes and views that a workload should have",
		Long: `Propose the indexes and views that save the queries of a workload the most work, and the
tables that give them a bound, within a budget. It proposes no constraint, so no write is
ever refused. It tries the candidates on the data, in a transaction that it rolls back, and
so needs the database to itself. The output is a script that 'gstore query' runs.`,
		Example: `  gstore advise social.gstore -f workload.cypher --param who=ann
  gstore advise social.gstore -f workload.cypher --budget 64MiB --timeout 2s --apply`,
		Args: arguments("DB", "[QUERIES]"),
	}
	input, format, values := scriptFlag(cmd, "workload"), formatFlag(cmd, "text", "json"), paramFlag(cmd)
	var goal gstore.AdviseOptions
	var timeout durationValue
	cmd.Flags().Var(&quantityValue{&goal.Budget, "", 1 << 10}, "budget", "the `SIZE` that the proposals may take, such as 64MiB (default the size of the file, and at least 16MiB)")
	cmd.Flags().Var(&timeout, "timeout", "give up a run of one query after a time such as 500ms, 10s or 2m, and go on")
	apply := cmd.Flags().Bool("apply", false, "create all that is proposed")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if cmd.Flags().Changed("budget") && goal.Budget == 0 {
			return usagef("--budget is at least 1 byte; leave it out for the size of the file")
		}
		workload, err := input.text(args[1:])
		if err != nil {
			return err
		}
		return withWritable(args[0], func(db *gstore.DB) error {
			advice, err := withProgress(cmd, func(progress gstore.OnProgress) (gstore.Advice, error) {
				return db.Advise(cmd.Context(), strings.NewReader(workload), goal, values, gstore.Timeout(timeout), progress)
			})
			if err != nil {
				return input.locate(err)
			}
			if *apply {
				if err := runStatements(cmd, db, advice.Statements); err != nil {
					return err
				}
			}
			if *format == "json" {
				return printJSON(cmd, advice)
			}
			return printLines(cmd, adviceScript(advice, *apply)...)
		})
	}
	return cmd
}

// adviceScript returns the statements, and all else as comments.
func adviceScript(a gstore.Advice, applied bool) (lines []string) {
	for _, p := range a.Proposals {
		verb := "serves"
		if p.Kind == "bound" {
			verb = "bounds"
		}
		lines = append(lines, fmt.Sprintf("// About %s; %s %s", render.Count(p.Bytes, "byte"), verb, queriesAt(p.Serves)), p.Statement+";")
	}
	for i, q := range a.Queries {
		lines = append(lines, fmt.Sprintf("// Query %d: %s", i+1, safetext.Terminal(strings.Join(strings.Fields(outcomeText(q)), " "))))
	}
	if len(a.Proposals) == 0 {
		return append(lines, fmt.Sprintf("// Nothing new within %s would save much work or give a bound.", render.Count(a.Budget, "byte")))
	}
	return append(lines, fmt.Sprintf("// These take %s of %s; %s.", render.Number(a.Bytes), render.Count(a.Budget, "byte"), nextStep(applied)))
}

func outcomeText(q gstore.AdvisedQuery) string {
	bound := "no bound"
	switch {
	case q.BoundedAfter && q.BoundedBefore:
		bound = "bounded"
	case q.BoundedAfter:
		bound = "becomes bounded"
	}
	switch {
	case q.WorkAfter == nil:
		return fmt.Sprintf("%s; not measured: %s", bound, q.Note)
	case q.WorkBefore == nil:
		return fmt.Sprintf("%s; work %s, where before %s", bound, render.Number(*q.WorkAfter), q.Note)
	}
	return fmt.Sprintf("%s; work %s before, %s after", bound, render.Number(*q.WorkBefore), render.Number(*q.WorkAfter))
}

// queriesAt lists positions in a workload.
func queriesAt(positions []int) string {
	texts := make([]string, len(positions))
	for i, position := range positions {
		texts[i] = strconv.Itoa(position)
	}
	return render.Count(int64(len(positions)), "query") + ": " + strings.Join(texts, ", ")
}

// nextStep ends the summary of some proposals.
func nextStep(applied bool) string {
	if applied {
		return "they have been created"
	}
	return "--apply creates them"
}
