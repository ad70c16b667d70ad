package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

// counted returns "1 node" or "2 nodes".
func counted(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// aligned returns rows as indented lines whose cells are in columns.
func aligned(rows [][]string) (lines []string) {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for _, cell := range row {
			fmt.Fprint(table, "\t", safetext.Terminal(cell))
		}
		fmt.Fprintln(table)
	}
	_ = table.Flush() // a strings.Builder does not fail
	for line := range strings.Lines(text.String()) {
		lines = append(lines, strings.TrimRight(line, " \n"))
	}
	return lines
}

func describeImport(summary gstore.ImportSummary, dryRun bool) []string {
	added := counted(summary.Nodes, "node") + " and " + counted(summary.Edges, "edge")
	head := "imported " + added
	if dryRun {
		head = "read " + added + ", and stored nothing"
	}
	if summary.Skipped > 0 {
		head += "; skipped " + counted(summary.Skipped, "bad row")
	}
	return append([]string{head}, aligned(append(countRows("label", summary.Labels), countRows("type", summary.Types)...))...)
}

// countRows lists the largest counts first.
func countRows(kind string, counts map[string]int64) (rows [][]string) {
	names := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(cmp.Compare(counts[b], counts[a]), cmp.Compare(a, b)) })
	for _, name := range names {
		rows = append(rows, []string{kind, schema.QuoteName(name), fmt.Sprint(counts[name])})
	}
	return rows
}

func describeFiles(files []gstore.FileSummary) (lines []string) {
	for _, file := range files {
		facts := []string{cmp.Or(file.Format, "not recognised"), file.Compression, file.Encoding}
		if file.Delimiter != "" {
			facts = append(facts, "separated by "+file.Delimiter)
		}
		facts = slices.DeleteFunc(facts, func(fact string) bool { return fact == "" })
		lines = append(lines, safetext.Terminal(file.Name+": "+strings.Join(facts, ", ")))
		var rows [][]string
		for _, column := range file.Columns {
			rows = append(rows, []string{column.Name, column.Role, column.Type})
		}
		lines = append(lines, aligned(rows)...)
	}
	return lines
}
