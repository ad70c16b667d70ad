package ingest

import (
	"fmt"
	"slices"

	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

// File names an input, and the columns that later errors may have to point at.
type File struct {
	Name                                  string
	KeyColumn, SourceColumn, TargetColumn string
}

// Origin is where in its file a record stands.
type Origin struct {
	Line int64
	Text string // the row as it was written, where the format has rows
}

// Node is a node and its origin. Its labels are sorted, with none twice.
type Node struct {
	schema.NodeRecord
	Origin
	// Implied marks what an edge says about one of its ends. It may be said many
	// times, and it counts only if the input has no nodes of its own.
	Implied bool
}

// Edge is an edge and its origin.
type Edge struct {
	schema.EdgeRecord
	Origin
}

// Batch is consecutive records of one file.
type Batch struct {
	File  *File
	Nodes []Node
	Edges []Edge
	Bad   []*RowError // the rows that gave no record
}

// Feed calls yield for each batch of an input in turn, and stops at its first
// error. The batch and its three slices are reused afterwards. What the records
// point to is not, but it may keep a much larger piece of the input in memory.
type Feed func(yield func(*Batch) error) error

// Reset empties the batch for use with file.
func (b *Batch) Reset(file *File) { *b = Batch{File: file, Nodes: b.Nodes[:0], Edges: b.Edges[:0]} }

// Reject records a bad row.
func (b *Batch) Reject(at Origin, column string, cause error) {
	b.Bad = append(b.Bad, b.File.ErrorAt(at, column, cause))
}

// AddNode adds a node, or rejects it if no database could hold it.
func (b *Batch) AddNode(n Node) {
	if err := checkName("key", n.Key); err != nil {
		b.Reject(n.Origin, b.File.KeyColumn, err)
		return
	}
	for i, label := range n.Labels {
		if err := checkName("label", label); err != nil {
			b.Reject(n.Origin, "", err)
			return
		}
		if i > 0 && n.Labels[i-1] >= label {
			n.Labels = slices.Compact(slices.Sorted(slices.Values(n.Labels)))
			b.AddNode(n)
			return
		}
	}
	if err := checkPropertyNames(n.Properties); err != nil {
		b.Reject(n.Origin, "", err)
		return
	}
	b.Nodes = append(b.Nodes, n)
}

// AddEdge adds an edge, or rejects it if no database could hold it.
// It takes the parts, as copying a whole Edge costs a third of the time to parse one.
func (b *Batch) AddEdge(source, edgeType, target string, properties schema.Fields, at Origin) {
	if err := checkName("source", source); err != nil {
		b.Reject(at, b.File.SourceColumn, err)
	} else if err := checkName("target", target); err != nil {
		b.Reject(at, b.File.TargetColumn, err)
	} else if err := checkName("type", edgeType); err != nil {
		b.Reject(at, "", err)
	} else if err := checkPropertyNames(properties); err != nil {
		b.Reject(at, "", err)
	} else {
		b.Edges = slices.Grow(b.Edges, 1)[:len(b.Edges)+1]
		e := &b.Edges[len(b.Edges)-1]
		e.Source, e.Type, e.Target, e.Properties, e.Origin = source, edgeType, target, properties, at
	}
}

func checkPropertyNames(properties schema.Fields) error {
	for i := range properties {
		if properties[i].Name == schema.KeyProperty {
			return fmt.Errorf("no property may be called %s, as queries read a node's key by that name", schema.KeyProperty)
		}
		if err := checkName("property name", properties[i].Name); err != nil {
			return err
		}
	}
	return nil
}

func checkName(what, name string) error {
	if name != "" && len(name) <= schema.MaxKeyBytes {
		return nil
	}
	return nameError(what, name)
}

func nameError(what, name string) error {
	if name == "" {
		return fmt.Errorf("the %s is missing or empty", what)
	}
	return fmt.Errorf("%w: the %s %s is longer than %d bytes", schema.ErrLimit, what, safetext.Excerpt(name), schema.MaxKeyBytes)
}
