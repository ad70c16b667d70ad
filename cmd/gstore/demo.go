package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/cmd/gstore/internal/render"
)

func init() { register(newDemoCommand) }

func newDemoCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "demo [DB]",
		Short: "Answer two queries three ways, on a small graph and a large one",
		Long: `Generate two film graphs, add constraints and views, and answer queries from the graph,
by a bounded plan and from the views. With DB, keep the larger graph there. A file that
is already there is left as it is.`,
		Example: "  gstore demo\n  gstore demo films.gstore",
		Args:    arguments("[DB]"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return runDemo(cmd, strings.Join(args, ""))
		},
	}
}

func runDemo(cmd *cobra.Command, keep string) error {
	if _, err := os.Lstat(keep); err == nil {
		return fmt.Errorf("%s %w, and the demo overwrites nothing; give another name, or none", keep, gstore.ErrExists)
	}
	folder, err := os.MkdirTemp("", "gstore-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	small, err := measureFilms(cmd, filepath.Join(folder, "small.gstore"), demoEdges)
	if err != nil {
		return err
	}
	large, err := measureFilms(cmd, cmp.Or(keep, filepath.Join(folder, "large.gstore")), 10*demoEdges)
	if err != nil {
		return err
	}
	if err := checkClaims(small, large); err != nil {
		return err
	}
	return cmp.Or(printComparison(cmd, small, large), printLines(cmd, nextCommands(keep)...))
}

func printComparison(cmd *cobra.Command, small, large demoGraph) error {
	bound := large.prize[gstore.ViaBounded].stats.Bound
	return cmp.Or(
		printLines(cmd,
			fmt.Sprintf("Two generated film graphs: the small has %s edges, the large %s.", render.Number(small.edges), render.Number(large.edges)),
			fmt.Sprintf("The rows of all ways were compared, and are equal. Each time is the best of %d.", demoRuns),
			"", "Which actor and actress from one country shared a prize film in 2011 to 2013?"),
		printAnswers(cmd, small.prize, large.prize),
		printLines(cmd,
			fmt.Sprintf("At any size, constraints hold the plan to %s and %s.", render.Count(bound.Nodes, "node"), render.Count(bound.Edges, "edge")),
			"", "Which actor and actress born since 1990 shared a film of 170 minutes or more?"),
		printAnswers(cmd, small.epic, large.epic),
		printLines(cmd, fmt.Sprintf("This one has no bound. Two views, %.1f%% of the graph, are joined to answer it.", 100*large.epicShare)))
}

func printAnswers(cmd *cobra.Command, small, large demoAnswers) error {
	table := newTable(cmd, "via", "small: rows", "reads", "time", "large: rows", "reads", "time")
	for _, via := range demoWays {
		row := []any{via.String()}
		for _, answers := range []demoAnswers{small, large} {
			if a, answered := answers[via]; answered {
				row = append(row, render.Number(int64(len(a.rows))), render.Number(a.reads()), render.Duration(a.stats.Elapsed))
			} else {
				row = append(row, "refused", "", "")
			}
		}
		table.Add(row...)
	}
	return table.Close()
}

func nextCommands(kept string) []string {
	program, path := "  gstore ", shellWord(cmp.Or(kept, "films.gstore"))
	if strings.Contains(os.Args[0], "go-build") {
		program = "  go run ./cmd/gstore "
	}
	lines := []string{"", "Try next:"}
	if kept == "" {
		lines = append(lines, program+"demo "+path)
	} else {
		lines = append(lines, program+"view list "+path)
	}
	return append(lines,
		program+"explain "+path+` "MATCH (:Movie {_key: 'm1'})-[:CAST]->(a:Actor) RETURN a"`,
		program+"shell "+path)
}

var plainWord = regexp.MustCompile(`^[\w./:\\-]+$`)

func shellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
