package gstore

import (
	"fmt"
	"strings"

	"github.com/gstore-db/gstore/internal/files/graphfile"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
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
	return graphfile.AppendNodeJSON(nil, schema.NodeRecord{Key: n.Key, Labels: n.Labels, Properties: fields}), err
}

// MarshalJSON writes the edge as a graph file does, with its label, start, end and properties.
func (e Edge) MarshalJSON() ([]byte, error) {
	fields, err := fieldsOf(e.Properties)
	return graphfile.AppendEdgeJSON(nil, schema.EdgeRecord{Source: e.Source, Type: e.Type, Target: e.Target, Properties: fields}), err
}

// elementReader copies nodes, edges and paths out of a transaction.
type elementReader struct {
	tx      *store.Tx
	records int64
}

func goProperties(p store.Properties) map[string]any {
	fields := p.All()
	properties := make(map[string]any, len(fields))
	for _, f := range fields {
		properties[f.Name] = f.Value.Go(nil)
	}
	return properties
}

func (r *elementReader) record(id uint32) store.Node {
	r.records++
	return r.tx.NodeAsLastSeen(id)
}

func (r *elementReader) node(id uint32) Node {
	record := r.record(id)
	return Node{strings.Clone(record.Key()), record.Labels(), goProperties(record.Properties())}
}

func (r *elementReader) edge(id schema.EdgeID) Edge {
	r.records++
	return Edge{
		Source: strings.Clone(r.record(id.Source).Key()), Type: r.tx.Types().All()[id.Type], Target: strings.Clone(r.record(id.Target).Key()),
		Properties: goProperties(r.tx.EdgeProperties(id)), Ordinal: id.Ordinal,
	}
}

func (r *elementReader) element(v schema.Value) any {
	switch v.Kind() {
	case schema.KindNode:
		return r.node(v.Node())
	case schema.KindEdge:
		return r.edge(v.Edge())
	default:
		path := Path{Edges: []Edge{}}
		for i, element := range v.List() {
			if i%2 == 0 {
				path.Nodes = append(path.Nodes, r.node(element.Node()))
			} else {
				path.Edges = append(path.Edges, r.edge(element.Edge()))
			}
		}
		return path
	}
}
