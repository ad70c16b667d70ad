package output

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/jsonvalue"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

// ListSeparator stands between labels, and between the items of a list, in what is written.
const ListSeparator = ";"

var declaredTypes = [...]string{
	cell.Text: "string", cell.Int: "long", cell.Float: "double", cell.Bool: "boolean",
	cell.Date: "date", cell.DateTime: "datetime", cell.JSON: "string",
}

// Column is a property's values of one type. Formats that declare types
// ahead of the data get a column for each type that a property has, and one of
// JSON text for the values that fit none.
type Column struct {
	Name string
	Kind cell.Type
	List bool
}

// Columns is the columns of the nodes, or those of the edges.
type Columns struct {
	// typeOf returns the format's type for v.
	typeOf    func(v schema.Value) (kind cell.Type, list bool)
	Positions map[Column]int
	Sorted    []Column
}

// ColumnOf returns the column that holds a property.
func (t *Columns) ColumnOf(f schema.Field) Column {
	kind, list := t.typeOf(f.Value)
	return Column{f.Name, kind, list}
}

func (t *Columns) add(properties schema.Fields) {
	if t.Positions == nil {
		t.Positions = map[Column]int{}
	}
	for _, f := range properties {
		t.Positions[t.ColumnOf(f)] = 0
	}
}

// number puts the columns in the order of their names, which is that of any element's properties.
func (t *Columns) number() {
	t.Sorted = slices.SortedFunc(maps.Keys(t.Positions), func(a, b Column) int {
		return cmp.Or(strings.Compare(a.Name, b.Name), strings.Compare(a.String(), b.String()))
	})
	for i, c := range t.Sorted {
		t.Positions[c] = i
	}
}

// notes says what other programs will not read as it was stored.
func (t *Columns) notes(format, element string) (notes []string) {
	for i, c := range t.Sorted {
		property := element + " property " + safetext.Excerpt(c.Name)
		if c.Kind == cell.JSON {
			notes = append(notes, fmt.Sprintf("%s cannot hold some values of the %s, so they are JSON text; gstore reads them back exactly", format, property))
		}
		if i > 0 && t.Sorted[i-1].Name == c.Name {
			notes = append(notes, fmt.Sprintf("the %s has values of several types, so it is declared once for each; other programs may refuse that", property))
		}
	}
	return notes
}

// TypeName names the type of the column's values, or of their items, as both neo4j-admin and GraphML do.
func (c Column) TypeName() string { return declaredTypes[c.Kind] }

func (c Column) String() string { return cell.Format{Type: c.Kind, List: c.List}.String() }

// ScalarType returns the type whose text gives v back, or JSON.
func ScalarType(v schema.Value) cell.Type {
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

// Text returns v as it stands in column c.
func (c Column) Text(v schema.Value) string {
	switch {
	case c.Kind == cell.JSON:
		return string(jsonvalue.Append(nil, v, nil))
	case c.List:
		items := make([]string, len(v.List()))
		for i, item := range v.List() {
			items[i] = cell.PlainText(item)
		}
		return strings.Join(items, ListSeparator)
	}
	return cell.PlainText(v)
}

// checkLabels refuses the labels that would not come back from one cell.
func checkLabels(format string, labels []string, canHold func(string) bool) error {
	for _, label := range labels {
		if !canHold(label) || strings.Contains(label, ListSeparator) || strings.HasPrefix(label, ":") || label != strings.TrimSpace(label) {
			return CannotHold(format, "label", label)
		}
	}
	return nil
}

// Format is a format that declares its columns.
type Format struct {
	Name    string
	CanHold func(text string) bool
	TypeOf  func(schema.Value) (cell.Type, bool)
}

// Plan goes through g to find its columns, and to refuse it before anything is written.
func (f Format) Plan(g ingest.Graph) (nodes, edges *Columns, notes []string, err error) {
	nodes, edges = &Columns{typeOf: f.TypeOf}, &Columns{typeOf: f.TypeOf}
	for n := range g.Nodes {
		if !f.CanHold(n.Key) {
			return nil, nil, nil, CannotHold(f.Name, "key", n.Key)
		}
		if err := checkLabels(f.Name, n.Labels, f.CanHold); err != nil {
			return nil, nil, nil, err
		}
		nodes.add(n.Properties)
	}
	for e := range g.Edges {
		if !f.CanHold(e.Type) {
			return nil, nil, nil, CannotHold(f.Name, "type", e.Type)
		}
		edges.add(e.Properties)
	}
	nodes.number()
	edges.number()
	for _, c := range slices.Concat(nodes.Sorted, edges.Sorted) {
		if !f.CanHold(c.Name) {
			return nil, nil, nil, CannotHold(f.Name, "property name", c.Name)
		}
	}
	return nodes, edges, slices.Compact(append(nodes.notes(f.Name, "node"), edges.notes(f.Name, "edge")...)), nil
}
