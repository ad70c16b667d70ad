package gstore

import (
	"fmt"

	"github.com/gstore-db/gstore/internal/files/jsonl"
	"github.com/gstore-db/gstore/schema"
)

// Date is a day of the Gregorian calendar, with no time and no zone. It is declared as
//
//	type Date struct {
//		Year  int
//		Month time.Month
//		Day   int
//	}
//
//	func (Date) Time() time.Time // the start of the day in UTC
//	func (Date) String() string  // as in 2020-03-04
type Date = schema.Date

// Node is a copy of a node.
type Node struct {
	Key        string
	Labels     []string // sorted
	Properties map[string]any
}

// Edge is a copy of an edge. Source and Target are keys.
type Edge struct {
	Source, Type, Target string
	Properties           map[string]any
	// Ordinal tells parallel edges apart. Where an Edge names a stored one, 0 means the oldest.
	Ordinal uint32
}

// Path is a copy of a path. Edges[i] joins Nodes[i] and Nodes[i+1], in either direction.
type Path struct {
	Nodes []Node `json:"nodes"`
	Edges []Edge `json:"edges"`
}

func fieldsOf(properties map[string]any) (schema.Fields, error) {
	fields := make([]schema.Field, 0, len(properties))
	for name, x := range properties {
		v, err := schema.ValueOf(x)
		if err != nil {
			return nil, fmt.Errorf("property %s: %w", schema.QuoteName(name), err)
		}
		fields = append(fields, schema.Field{Name: name, Value: v})
	}
	return schema.SortFields(fields), nil
}

// MarshalJSON writes the node as a graph file does, with its id, labels and properties.
func (n Node) MarshalJSON() ([]byte, error) {
	fields, err := fieldsOf(n.Properties)
	return jsonl.AppendNode(nil, schema.NodeRecord{Key: n.Key, Labels: n.Labels, Properties: fields}), err
}

// MarshalJSON writes the edge as a graph file does, with its label, start, end and properties.
func (e Edge) MarshalJSON() ([]byte, error) {
	fields, err := fieldsOf(e.Properties)
	return jsonl.AppendEdge(nil, schema.EdgeRecord{Source: e.Source, Type: e.Type, Target: e.Target, Properties: fields}), err
}
