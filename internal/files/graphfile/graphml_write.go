package graphfile

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gstore-db/gstore/internal/files/graphfile/cell"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

var graphMLFormat = typedFormat{name: "GraphML", canHold: xmlCanHold, typeOf: graphMLType}

// xmlCanHold reports whether XML 1.0 has a way to write each character.
func xmlCanHold(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, func(r rune) bool {
		return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == '\ufffe' || r == '\uffff'
	})
}

func graphMLType(v schema.Value) (kind cell.Type, list bool) {
	if kind = scalarType(v); kind == cell.Date || kind == cell.DateTime || !xmlCanHold(v.Text()) {
		return cell.JSON, false
	}
	return kind, false
}

// WriteGraphML writes g with its labels and types under the keys that TinkerPop
// uses. It returns notes on the values that GraphML has no type for.
func WriteGraphML(w io.Writer, g Graph) (notes []string, err error) {
	nodes, edges, notes, err := graphMLFormat.plan(g)
	if err != nil {
		return nil, err
	}
	o := &output{w: w}
	o.text(`<?xml version="1.0" encoding="UTF-8"?>` + "\n")
	o.text(`<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:gstore="` + ownNamespace + `">` + "\n")
	if err := nodes.declareKeys(o, "node", labelsKey); err != nil {
		return nil, err
	}
	if err := edges.declareKeys(o, "edge", typeKey); err != nil {
		return nil, err
	}
	o.text(`  <graph edgedefault="directed">` + "\n")
	writeEach(o, g.Nodes, func(dst []byte, n schema.NodeRecord) []byte {
		dst = append(appendXML(append(dst, `    <node id="`...), n.Key), `">`...)
		if len(n.Labels) > 0 {
			dst = appendData(dst, labelsKey, strings.Join(n.Labels, listSeparator))
		}
		return append(nodes.appendGraphMLData(dst, "node", n.Properties), "</node>\n"...)
	})
	writeEach(o, g.Edges, func(dst []byte, e schema.EdgeRecord) []byte {
		dst = appendXML(append(dst, `    <edge source="`...), e.Source)
		dst = append(appendXML(append(dst, `" target="`...), e.Target), `">`...)
		return append(edges.appendGraphMLData(appendData(dst, typeKey, e.Type), "edge", e.Properties), "</edge>\n"...)
	})
	o.text("  </graph>\n</graphml>\n")
	return notes, o.flush()
}

func (t *typedColumns) declareKeys(o *output, domain, classKey string) error {
	if slices.ContainsFunc(t.sorted, func(c typedColumn) bool { return c.name == classKey }) {
		return cannotHold(graphMLFormat.name, "property name", classKey)
	}
	o.buffer = fmt.Appendf(o.buffer, `  <key id="%s" for="%s" attr.name="%[1]s" attr.type="string"/>`+"\n", classKey, domain)
	for i, c := range t.sorted {
		o.buffer = fmt.Appendf(o.buffer, `  <key id="%s%d" for="%[1]s" attr.name="%[3]s" attr.type="%s"`, domain, i, appendXML(nil, c.name), declaredTypes[c.kind])
		if c.kind == cell.JSON {
			o.text(` gstore:encoding="json"`)
		}
		o.text("/>\n")
	}
	return nil
}

func (t *typedColumns) appendGraphMLData(dst []byte, domain string, properties schema.Fields) []byte {
	for _, f := range properties {
		c := t.columnOf(f)
		dst = appendData(dst, domain+strconv.Itoa(t.positions[c]), c.text(f.Value))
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
