package graphfile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/gstore-db/gstore/internal/files/graphfile/cell"
	"github.com/gstore-db/gstore/internal/files/jsonvalue"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

// listSeparator stands between labels, and between the items of a list, in what is written.
const listSeparator = ";"

// declaredTypes names the types as both neo4j-admin and GraphML do.
var declaredTypes = [...]string{
	cell.Text: "string", cell.Int: "long", cell.Float: "double", cell.Bool: "boolean",
	cell.Date: "date", cell.DateTime: "datetime", cell.JSON: "string",
}

// typedColumn is a property's values of one type. Formats that declare types
// ahead of the data get a column for each type that a property has, and one of
// JSON text for the values that fit none.
type typedColumn struct {
	name string
	kind cell.Type
	list bool
}

// typedColumns is the columns of the nodes, or those of the edges.
type typedColumns struct {
	// typeOf returns the format's type for v.
	typeOf    func(v schema.Value) (kind cell.Type, list bool)
	positions map[typedColumn]int
	sorted    []typedColumn
}

func (t *typedColumns) columnOf(f schema.Field) typedColumn {
	kind, list := t.typeOf(f.Value)
	return typedColumn{f.Name, kind, list}
}

func (t *typedColumns) add(properties schema.Fields) {
	if t.positions == nil {
		t.positions = map[typedColumn]int{}
	}
	for _, f := range properties {
		t.positions[t.columnOf(f)] = 0
	}
}

// number puts the columns in the order of their names, which is that of any element's properties.
func (t *typedColumns) number() {
	t.sorted = slices.SortedFunc(maps.Keys(t.positions), func(a, b typedColumn) int {
		return cmp.Or(strings.Compare(a.name, b.name), strings.Compare(a.String(), b.String()))
	})
	for i, c := range t.sorted {
		t.positions[c] = i
	}
}

// notes says what other programs will not read as it was stored.
func (t *typedColumns) notes(format, element string) (notes []string) {
	for i, c := range t.sorted {
		property := element + " property " + safetext.Excerpt(c.name)
		if c.kind == cell.JSON {
			notes = append(notes, fmt.Sprintf("%s cannot hold some values of the %s, so they are JSON text; gstore reads them back exactly", format, property))
		}
		if i > 0 && t.sorted[i-1].name == c.name {
			notes = append(notes, fmt.Sprintf("the %s has values of several types, so it is declared once for each; other programs may refuse that", property))
		}
	}
	return notes
}

func (c typedColumn) String() string { return cell.Format{Type: c.kind, List: c.list}.String() }

// scalarType returns the type whose text gives v back, or JSON.
func scalarType(v schema.Value) cell.Type {
	const day, lastYear = 24 * 60 * 60, 9999
	switch v.Kind() {
	case schema.KindString:
		return cell.Text
	case schema.KindInt:
		return cell.Int
	case schema.KindFloat:
		return cell.Float
	case schema.KindBool:
		return cell.Bool
	case schema.KindDate:
		if year := v.Date().Year; year >= 0 && year <= lastYear {
			return cell.Date
		}
	case schema.KindDateTime:
		t := v.DateTime()
		if _, offset := t.Zone(); t.Year() >= 0 && t.Year() <= lastYear && offset%60 == 0 && max(offset, -offset) < day {
			return cell.DateTime
		}
	}
	return cell.JSON
}

// text returns v as it stands in column c.
func (c typedColumn) text(v schema.Value) string {
	switch {
	case c.kind == cell.JSON:
		return string(jsonvalue.Append(nil, v, nil))
	case c.list:
		items := make([]string, len(v.List()))
		for i, item := range v.List() {
			items[i] = PlainText(item)
		}
		return strings.Join(items, listSeparator)
	}
	return PlainText(v)
}

// PlainText returns a string as it is, a date or a number as programs write it,
// and a list or a map as JSON.
func PlainText(v schema.Value) string {
	switch v.Kind() {
	case schema.KindString:
		return v.Text()
	case schema.KindFloat:
		return schema.FormatFloat(v.Float())
	case schema.KindDate:
		return v.Date().String()
	case schema.KindDateTime:
		return v.DateTime().Format(time.RFC3339Nano)
	}
	return string(jsonvalue.Append(nil, v, nil))
}

// checkLabels refuses the labels that would not come back from one cell.
func checkLabels(format string, labels []string, canHold func(string) bool) error {
	for _, label := range labels {
		if !canHold(label) || strings.Contains(label, listSeparator) || strings.HasPrefix(label, ":") || label != strings.TrimSpace(label) {
			return cannotHold(format, "label", label)
		}
	}
	return nil
}

// typedFormat is a format that declares its columns.
type typedFormat struct {
	name    string
	canHold func(text string) bool
	typeOf  func(schema.Value) (cell.Type, bool)
}

// plan goes through g to find its columns, and to refuse it before anything is written.
func (f typedFormat) plan(g Graph) (nodes, edges *typedColumns, notes []string, err error) {
	nodes, edges = &typedColumns{typeOf: f.typeOf}, &typedColumns{typeOf: f.typeOf}
	for n := range g.Nodes {
		if !f.canHold(n.Key) {
			return nil, nil, nil, cannotHold(f.name, "key", n.Key)
		}
		if err := checkLabels(f.name, n.Labels, f.canHold); err != nil {
			return nil, nil, nil, err
		}
		nodes.add(n.Properties)
	}
	for e := range g.Edges {
		if !f.canHold(e.Type) {
			return nil, nil, nil, cannotHold(f.name, "type", e.Type)
		}
		edges.add(e.Properties)
	}
	nodes.number()
	edges.number()
	for _, c := range slices.Concat(nodes.sorted, edges.sorted) {
		if !f.canHold(c.name) {
			return nil, nil, nil, cannotHold(f.name, "property name", c.name)
		}
	}
	return nodes, edges, slices.Compact(append(nodes.notes(f.name, "node"), edges.notes(f.name, "edge")...)), nil
}
