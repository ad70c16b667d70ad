package graphml

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/output"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

var columnFormat = output.Format{Name: "GraphML", CanHold: canHold, TypeOf: typeOf}

// canHold reports whether XML 1.0 has a way to write each character.
func canHold(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, func(r rune) bool {
		return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == '\ufffe' || r == '\uffff'
	})
}

func typeOf(v schema.Value) (kind cell.Type, list bool) {
	if kind = output.ScalarType(v); kind == cell.Date || kind == cell.DateTime || !canHold(v.Text()) {
		return cell.JSON, false
	}
	return kind, false
}

// Write writes g with its labels and types under the keys that TinkerPop
// uses. It returns notes on the values that GraphML has no type for.
func Write(w io.Writer, g ingest.Graph) (notes []string, err error) {
	nodes, edges, notes, err := columnFormat.Plan(g)
	if err != nil {
		return nil, err
	}
	o := output.NewWriter(w)
	o.Append(`<?xml version="1.0" encoding="UTF-8"?>` + "\n")
	o.Append(`<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:gstore="` + ownNamespace + `">` + "\n")
	if err := declareKeys(o, nodes, "node", labelsKey); err != nil {
		return nil, err
	}
	if err := declareKeys(o, edges, "edge", typeKey); err != nil {
		return nil, err
	}
	o.Append(`  <graph edgedefault="directed">` + "\n")
	output.Each(o, g.Nodes, func(dst []byte, n schema.NodeRecord) []byte {
		dst = append(appendXML(append(dst, `    <node id="`...), n.Key), `">`...)
		if len(n.Labels) > 0 {
			dst = appendData(dst, labelsKey, strings.Join(n.Labels, output.ListSeparator))
		}
		return append(appendProperties(dst, nodes, "node", n.Properties), "</node>\n"...)
	})
	output.Each(o, g.Edges, func(dst []byte, e schema.EdgeRecord) []byte {
		dst = appendXML(append(dst, `    <edge source="`...), e.Source)
		dst = append(appendXML(append(dst, `" target="`...), e.Target), `">`...)
		return append(appendProperties(appendData(dst, typeKey, e.Type), edges, "edge", e.Properties), "</edge>\n"...)
	})
	o.Append("  </graph>\n</graphml>\n")
	return notes, o.Flush()
}

func declareKeys(o *output.Writer, t *output.Columns, domain, classKey string) error {
	if slices.ContainsFunc(t.Sorted, func(c output.Column) bool { return c.Name == classKey }) {
		return output.CannotHold(columnFormat.Name, "property name", classKey)
	}
	o.Append(fmt.Sprintf(`  <key id="%s" for="%s" attr.name="%[1]s" attr.type="string"/>`+"\n", classKey, domain))
	for i, c := range t.Sorted {
		o.Append(fmt.Sprintf(`  <key id="%s%d" for="%[1]s" attr.name="%[3]s" attr.type="%s"`, domain, i, appendXML(nil, c.Name), c.TypeName()))
		if c.Kind == cell.JSON {
			o.Append(` gstore:encoding="json"`)
		}
		o.Append("/>\n")
	}
	return nil
}

func appendProperties(dst []byte, t *output.Columns, domain string, properties schema.Fields) []byte {
	for _, f := range properties {
		c := t.ColumnOf(f)
		dst = appendData(dst, domain+strconv.Itoa(t.Positions[c]), c.Text(f.Value))
	}
	return dst
}

func appendData(dst []byte, key, text string) []byte {
	dst = append(append(append(dst, `<data key="`...), key...), `">`...)
	return append(appendXML(dst, text), "</data>"...)
}

// appendXML appends text for an attribute or an element. Unlike xml.EscapeText,
// it also escapes what a terminal would act on.
func appendXML(dst []byte, text string) []byte {
	for _, r := range text {
		if r == '<' || r == '>' || r == '&' || r == '"' || safetext.IsControl(r) {
			dst = append(strconv.AppendInt(append(dst, "&#"...), int64(r), 10), ';')
		} else {
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}
