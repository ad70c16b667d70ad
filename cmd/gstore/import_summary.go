package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/cmd/gstore/internal/render"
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

func describeImport(summary gstore.ImportSummary, dryRun bool) []string {
	added := counted(summary.Nodes, "node") + " and " + counted(summary.Edges, "edge")
	head := "imported " + added
	if dryRun {
		head = "read " + added + ", and stored nothing"
	}
	if summary.Skipped > 0 {
		head += "; skipped " + counted(summary.Skipped, "bad row")
	}
	return append([]string{head}, render.Indented(append(countRows("label", summary.Labels), countRows("type", summary.Types)...))...)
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
		lines = append(lines, render.Indented(rows)...)
	}
	return lines
}
