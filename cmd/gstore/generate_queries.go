package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
)

func init() { registerUnder("generate", newGenerateQueriesCommand) }

func newGenerateQueriesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "queries DB",
		Short: "Draw random pattern queries for a stored graph",
		Long: `Draw random connected patterns over the labels, types and values of a graph, one to a line.
Each takes its numbers of nodes, edges and conditions from the ranges. The same file, flags
and seed always give the same queries. The output is a workload for 'gstore query',
'gstore index extend' and 'gstore view advise'.`,
		Example: "  gstore generate queries social.gstore --count 20 --nodes 3-5 --conditions 1-2 --non-empty",
		Args:    arguments("DB"),
	}
	generator := gstore.QueryGenerator{Nodes: gstore.Range{Min: 3, Max: 7}, Conditions: gstore.Range{Min: 2, Max: 8}}
	set := cmd.Flags()
	set.IntVar(&generator.Count, "count", 100, "draw `N` queries")
	set.Var((*rangeValue)(&generator.Nodes), "nodes", "how many nodes a pattern has")
	set.Var((*rangeValue)(&generator.Edges), "edges", "how many edges it has (default from n-1 to 1.5n, for n nodes)")
	set.Var((*rangeValue)(&generator.Conditions), "conditions", "how many conditions it has, as far as its nodes have properties")
	mode := choiceFlag(cmd, "mode", "the mode of the MATCH", "plain", "isomorphic", "simulation", "dual")
	set.BoolVar(&generator.NonEmpty, "non-empty", false, "copy each pattern from a part of the graph, so that it has a match")
	set.Uint64Var(&generator.Seed, "seed", 1, "the `NUMBER` that picks one set of queries")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		generator.Mode = *mode
		if generator.Nodes.Max == 0 || set.Changed("edges") && generator.Edges.Max == 0 {
			return usagef("a pattern has at least 2 nodes and 1 edge")
		}
		if err := generator.Validate(); err != nil {
			return usageError{err}
		}
		return withReadOnly(args[0], func(db *gstore.DB) error {
			queries, err := withProgress(cmd, func(progress gstore.OnProgress) ([]string, error) {
				return db.GenerateQueries(cmd.Context(), generator, progress)
			})
			for i := 0; err == nil && i < len(queries); i++ {
				err = printLines(cmd, queries[i]+";")
			}
			return err
		})
	}
	return cmd
}

// rangeValue is a flag that takes a number, or a range of them.
type rangeValue gstore.Range

func (s *rangeValue) Type() string { return "MIN-MAX" }

func (s *rangeValue) String() string {
	if s.Max == 0 {
		return ""
	}
	return fmt.Sprintf("%d-%d", s.Min, s.Max)
}

func (s *rangeValue) Set(text string) error {
	from, to, isRange := strings.Cut(strings.Replace(text, "..", "-", 1), "-")
	if !isRange {
		to = from
	}
	least, badLeast := strconv.Atoi(from)
	most, badMost := strconv.Atoi(to)
	if badLeast != nil || badMost != nil || least > most {
		return errors.New("write a number such as 5, or a range such as 3-7")
	}
	*s = rangeValue{least, most}
	return nil
}
