package graphml

import (
	"cmp"
	"encoding/xml"
	"slices"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/internal/files/table"
	"github.com/gstore-db/gstore/schema"
)

// element is what a <node> or an <edge> holds.
type element struct {
	start   xml.StartElement
	at      ingest.Origin
	data    []datum
	caption string
}

type datum struct {
	key  *keyDeclaration
	text string
}

func (g *reader) add(record *element) {
	e := record.start
	domain := g.keys.domain(e.Name.Local, g.in.Options)
	// APOC repeats labels and types as attributes, and a type under the key "label".
	class, apocType := attribute(e, "labels"), ""
	if e.Name.Local == "edge" {
		apocType = attribute(e, "label")
		class = apocType
	}
	var all []datum
	for _, key := range domain.defaults {
		all = append(all, datum{key, key.byDefault})
	}
	var fields []schema.Field
	if record.caption != "" {
		fields = append(fields, schema.Field{Name: "label", Value: schema.StringValue(record.caption)})
	}
	for _, data := range append(all, record.data...) {
		switch {
		case data.key == domain.class && apocType == "":
			if class = data.text; input.FoldName(data.key.Name) == "type" && table.IsDirection(class) {
				class = ""
			}
		case apocType != "" && data.key.Name == "label" && data.text == apocType:
		default:
			v, err := data.key.Format.Parse(data.text)
			if err != nil {
				g.batch.Reject(record.at, data.key.Name, err)
				return
			}
			fields = append(fields, schema.Field{Name: data.key.Name, Value: v})
		}
	}
	properties := slices.DeleteFunc(schema.SortFields(fields), func(f schema.Field) bool { return f.Value.IsNull() })
	if e.Name.Local == "node" {
		labels := g.in.WithLabels(table.SplitLabels(class, g.in.Options.ArrayDelimiter))
		g.batch.AddNode(ingest.Node{Origin: record.at, NodeRecord: schema.NodeRecord{Key: attribute(e, "id"), Labels: labels, Properties: properties}})
		return
	}
	g.batch.AddEdge(attribute(e, "source"), cmp.Or(class, g.in.Type, ingest.DefaultType), attribute(e, "target"), properties, record.at)
}
