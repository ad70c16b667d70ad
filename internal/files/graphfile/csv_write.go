package graphfile

import (
	"cmp"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/gstore-db/gstore/internal/files/graphfile/cell"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

var csvFormat = typedFormat{name: "CSV", canHold: csvCanHold, typeOf: csvType}

// csvCanHold leaves out NUL, which makes a file pass for binary or for UTF-16.
func csvCanHold(text string) bool { return utf8.ValidString(text) && !strings.Contains(text, "\x00") }

func csvType(v schema.Value) (kind cell.Type, list bool) {
	if v.Kind() != schema.KindList {
		if !csvCanHold(v.Text()) {
			return cell.JSON, false
		}
		return scalarType(v), false
	}
	items := v.List()
	if len(items) == 0 || len(items) == 1 && items[0].Kind() == schema.KindString && items[0].Text() == "" {
		return cell.JSON, false
	}
	kind = scalarType(items[0])
	for _, item := range items {
		if kind == cell.JSON || scalarType(item) != kind || !csvCanHold(item.Text()) || strings.Contains(item.Text(), listSeparator) {
			return cell.JSON, false
		}
	}
	return kind, true
}

// WriteCSV writes two files with neo4j-admin headers. It returns notes on the
// values that CSV has no type for.
func WriteCSV(nodeFile, edgeFile io.Writer, g Graph) (notes []string, err error) {
	nodeColumns, edgeColumns, notes, err := csvFormat.plan(g)
	if err != nil {
		return nil, err
	}
	nodes := &output{w: nodeFile, buffer: nodeColumns.appendCSVHeader([]byte(":ID,:LABEL"))}
	writeEach(nodes, g.Nodes, func(dst []byte, n schema.NodeRecord) []byte {
		if dst = append(safetext.AppendCSV(dst, n.Key), ','); len(n.Labels) > 0 {
			dst = safetext.AppendCSV(dst, strings.Join(n.Labels, listSeparator))
		}
		return nodeColumns.appendCSVCells(dst, n.Properties)
	})
	edges := &output{w: edgeFile, buffer: edgeColumns.appendCSVHeader([]byte(":START_ID,:END_ID,:TYPE")), err: nodes.flush()}
	writeEach(edges, g.Edges, func(dst []byte, e schema.EdgeRecord) []byte {
		dst = append(safetext.AppendCSV(dst, e.Source), ',')
		dst = append(safetext.AppendCSV(dst, e.Target), ',')
		return edgeColumns.appendCSVCells(safetext.AppendCSV(dst, e.Type), e.Properties)
	})
	return notes, cmp.Or(nodes.err, edges.flush())
}

func (t *typedColumns) appendCSVHeader(dst []byte) []byte {
	for _, c := range t.sorted {
		header := c.name + ":" + declaredTypes[c.kind]
		switch {
		case c.list:
			header += "[]"
		case c.kind == cell.JSON:
			header += "{encoding:json}"
		}
		if dst = append(dst, ','); c.name == strings.TrimSpace(c.name) {
			dst = safetext.AppendCSV(dst, header)
		} else { // only quotes keep a space before the colon
			dst = safetext.AppendQuotedCSV(dst, header)
		}
	}
	return append(dst, '\n')
}

func (t *typedColumns) appendCSVCells(dst []byte, properties schema.Fields) []byte {
	written := 0
	for _, f := range properties {
		c := t.columnOf(f)
		for position := t.positions[c]; written <= position; written++ {
			dst = append(dst, ',')
		}
		dst = safetext.AppendCSV(dst, c.text(f.Value))
	}
	for ; written < len(t.sorted); written++ {
		dst = append(dst, ',')
	}
	return append(dst, '\n')
}
