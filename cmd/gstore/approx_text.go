package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/cmd/gstore/internal/render"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

func printBracket(cmd *cobra.Command, b *gstore.Bracket, shown int64) (err error) {
	if b.Exact {
		err = printAnswer(cmd, "Views answer the query exactly.", b.Upper, shown)
	} else {
		err = cmp.Or(printAnswer(cmd, upperHeading(b.Upper), b.Upper, shown), printAnswer(cmd, lowerHeading(b.Lower), b.Lower, shown))
	}
	var lines []string
	for _, v := range b.Variables {
		lines = append(lines, safetext.Terminal(schema.QuoteVariable(v.Variable))+": "+verdict(v))
	}
	switch {
	case b.Upper == nil && b.Lower == nil:
		lines = append(lines, "No view was found to serve any part of the query. 'gstore view advise' proposes some.")
	case len(lines) == 0:
		lines = append(lines, "The pattern has no variables, and so no rows. Name the nodes that you want to see.")
	}
	return cmp.Or(err, printLines(cmd, append(lines, accuracyLines(b.Accuracy)...)...))
}

func closeness(x *gstore.Approximation) string {
	if x.Closest {
		return fmt.Sprintf("closeness %d", x.Closeness)
	}
	return fmt.Sprintf("closeness %d, perhaps not the closest", x.Closeness)
}

func upperHeading(x *gstore.Approximation) string {
	switch {
	case x == nil:
		return "No upper approximation."
	case x.Complete:
		return "Upper approximation (complete, " + closeness(x) + "): no match is missing from it."
	}
	return "Upper approximation (not complete, " + closeness(x) + "): it says nothing of the nodes that it drops."
}

func lowerHeading(x *gstore.Approximation) string {
	switch {
	case x == nil:
		return "No lower approximation."
	case x.Complete:
		return "Lower approximation (complete, " + closeness(x) + "): all that it finds for the query's variables is a match."
	}
	return "Lower approximation (not complete, " + closeness(x) + "): its rows match only a part of the query, and may be no match of the whole."
}

func printAnswer(cmd *cobra.Command, heading string, x *gstore.Approximation, shown int64) error {
	if x == nil {
		return printLines(cmd, heading, "")
	}
	lines := []string{heading, "  " + safetext.Terminal(x.Query)}
	add := func(what string, items ...string) {
		for _, item := range items {
			lines = append(lines, "  "+what+" "+safetext.Terminal(item))
		}
	}
	if x.Part != "" {
		add("the part is", x.Part)
	}
	add("drops", x.Drops...)
	add("adds", x.Adds...)
	add(render.Count(int64(len(x.Rows)), "row")+" from", render.Names(x.Views))
	if err := printLines(cmd, lines...); err != nil {
		return err
	}
	rows := x.Rows[:min(int64(len(x.Rows)), shown)]
	if len(rows) == 0 {
		return printLines(cmd, "")
	}
	table := newTable(cmd, "variable", "node", "target")
	for _, row := range rows {
		table.Add(row.Variable, row.Node, row.Target)
	}
	end := []string{""}
	if more := int64(len(x.Rows) - len(rows)); more > 0 {
		end = []string{fmt.Sprintf("and %s more; --rows shows them", render.Number(more)), ""}
	}
	return cmp.Or(table.Close(), printLines(cmd, end...))
}

// verdict says in plain words what is known of a variable.
func verdict(v gstore.VariableRange) string {
	noun := "node"
	if v.Edge {
		noun = "pair"
	}
	match := func(n int64) string {
		if n == 1 {
			return "matches"
		}
		return "match"
	}
	switch {
	case v.Possible != nil && *v.Possible == 0:
		return "no " + noun + " matches"
	case (v.Certain == nil || *v.Certain == 0) && v.Possible == nil:
		return "nothing is known"
	case v.Certain == nil || *v.Certain == 0:
		return fmt.Sprintf("%s may match, and no other does; none is known for sure", render.Count(*v.Possible, noun))
	}
	certain := render.Count(*v.Certain, noun) + " certainly " + match(*v.Certain)
	switch {
	case v.Possible == nil:
		return certain + "; nothing is known of the others"
	case *v.Possible == *v.Certain:
		return certain + ", and no other does"
	}
	return fmt.Sprintf("%s, and %s more may", certain, render.Number(*v.Possible-*v.Certain))
}

func accuracyLines(a *gstore.Accuracy) (lines []string) {
	if a == nil {
		return nil
	}
	lines = []string{"", "The exact answer has " + render.Count(a.Rows, "row") + "."}
	add := func(side string, s *gstore.Score) {
		if s != nil {
			lines = append(lines, fmt.Sprintf("%s: precision %.3f, recall %.3f, F %.3f", side, s.Precision, s.Recall, s.F))
		}
	}
	add("upper", a.Upper)
	if add("lower", a.Lower); a.StrongF != nil {
		lines = append(lines, fmt.Sprintf("strong F %.3f, weak F %.3f", *a.StrongF, *a.WeakF))
	}
	return lines
}
