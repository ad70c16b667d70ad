package graphfile

import (
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/gstore-db/gstore/internal/files/graphfile/cell"
	"github.com/gstore-db/gstore/schema"
)

// defaultType is the type of an edge that was given none.
const defaultType = "EDGE"

// Content says what a table holds.
type Content uint8

// The contents.
const (
	AnyContent Content = iota // the header tells
	Nodes
	Edges
)

// Graph is a graph that can be gone through more than once.
type Graph struct {
	Nodes iter.Seq[schema.NodeRecord]
	Edges iter.Seq[schema.EdgeRecord]
}

// Source is one input.
type Source struct {
	Name   string    // for messages; also the path to open, if Reader and Graph are nil
	Reader io.Reader // read once, and not closed
	Graph  *Graph

	Holds  Content
	Labels []string // added to each node
	Type   string   // for each edge that has none
	// Continues says that the source is more rows for the header of the one before it.
	Continues bool
}

// Options settles what the content of a source leaves open. Its zero value is the default.
type Options struct {
	// These name columns, in any case. Each applies to the sources that have such a column.
	KeyColumn, LabelColumn, SourceColumn, TargetColumn, TypeColumn string
	IgnoreColumns                                                  []string
	ColumnTypes                                                    map[string]cell.Format

	Encoding       string
	Delimiter      byte // a space stands for any run of spaces and tabs
	ArrayDelimiter string
	NoHeader       bool
	Nulls          []string // texts that stand for an absent value
	Mark           cell.Mark
	Order          cell.Order

	TempDir  string
	Progress schema.ProgressFunc
}

// Report is what was found out about a source.
type Report struct {
	Name                                     string
	Format, Compression, Encoding, Delimiter string
	Columns                                  []Column
	Notes                                    []string // what a user should know, each said once
}

// Column is how one column was read.
type Column struct {
	Name string
	Role string // key, labels, source, target, type, property or ignored
	Type string // of the property, if the column gives one
}

func (r *Report) note(format string, args ...any) {
	const most = 20
	if note := fmt.Sprintf(format, args...); len(r.Notes) < most && !slices.Contains(r.Notes, note) {
		r.Notes = append(r.Notes, note)
	}
}

// withLabels returns labels and those that the source adds.
func (s *Source) withLabels(labels []string) []string {
	if len(s.Labels) == 0 {
		return labels
	}
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(labels, s.Labels))))
}
