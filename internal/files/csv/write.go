package csv

import (
	"io"
	"strings"
	"unicode/utf8"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/output"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

var columnFormat = output.Format{Name: "CSV", CanHold: canHold, TypeOf: typeOf}

// canHold leaves out NUL, which makes a file pass for binary or for UTF-16.
func canHold(text string) bool { return utf8.ValidString(text) && !strings.Contains(text, "\x00") }

func typeOf(v schema.Value) (kind cell.Type, list bool) {
	if v.Kind() != schema.KindList {
		if !canHold(v.Text()) {
			return cell.JSON, false
		}
		return output.ScalarType(v), false
	}
	items := v.List()
	if len(items) == 0 || len(items) == 1 && items[0].Kind() == schema.KindString && items[0].Text() == "" {
		return cell.JSON, false
	}
	kind = output.ScalarType(items[0])
	for _, item := range items {
		if kind == cell.JSON || output.ScalarType(item) != kind || !canHold(item.Text()) || strings.Contains(item.Text(), output.ListSeparator) {
			return cell.JSON, false
		}
	}
	return kind, true
}

// Write writes two files with neo4j-admin headers. It returns notes on the
// values that CSV has no type for.
func Write(nodeFile, edgeFile io.Writer, g ingest.Graph) (notes []string, err error) {
	nodeColumns, edgeColumns, notes, err := columnFormat.Plan(g)
	if err != nil {
		return nil, err
	}
	nodes, edges := output.NewWriter(nodeFile), output.NewWriter(edgeFile)
	nodes.Append(headerOf(":ID,:LABEL", nodeColumns))
	output.Each(nodes, g.Nodes, func(dst []byte, n schema.NodeRecord) []byte {
		if dst = append(safetext.AppendCSV(dst, n.Key), ','); len(n.Labels) > 0 {
			dst = safetext.AppendCSV(dst, strings.Join(n.Labels, output.ListSeparator))
		}
		return appendCells(dst, nodeColumns, n.Properties)
	})
	if err := nodes.Flush(); err != nil {
		return notes, err
	}
	edges.Append(headerOf(":START_ID,:END_ID,:TYPE", edgeColumns))
	output.Each(edges, g.Edges, func(dst []byte, e schema.EdgeRecord) []byte {
		dst = append(safetext.AppendCSV(dst, e.Source), ',')
		dst = append(safetext.AppendCSV(dst, e.Target), ',')
		return appendCells(safetext.AppendCSV(dst, e.Type), edgeColumns, e.Properties)
	})
	return notes, edges.Flush()
}

func headerOf(roles string, t *output.Columns) string {
	dst := []byte(roles)
	for _, c := range t.Sorted {
		header := c.Name + ":" + c.TypeName()
		switch {
		case c.List:
			header += "[]"
		case c.Kind == cell.JSON:
			header += "{encoding:json}"
		}
		if dst = append(dst, ','); c.Name == strings.TrimSpace(c.Name) {
			dst = safetext.AppendCSV(dst, header)
		} else { // only quotes keep a space before the colon
			dst = safetext.AppendQuotedCSV(dst, header)
		}
	}
	return string(dst) + "\n"
}

func appendCells(dst []byte, t *output.Columns, properties schema.Fields) []byte {
	written := 0
	for _, f := range properties {
		c := t.ColumnOf(f)
		for position := t.Positions[c]; written <= position; written++ {
			dst = append(dst, ',')
		}
		dst = safetext.AppendCSV(dst, c.Text(f.Value))
	}
	for ; written < len(t.Sorted); written++ {
		dst = append(dst, ',')
	}
	return append(dst, '\n')
}
