package input

import (
	"io"
	"slices"

	"github.com/gstore-db/gstore/internal/files/ingest"
)

// Content says what a table holds.
type Content uint8

// The contents.
const (
	AnyContent Content = iota // the header tells
	Nodes
	Edges
)

// Source is one input.
type Source struct {
	Name   string    // for messages; also the path to open, if Reader and Graph are nil
	Reader io.Reader // read once, and not closed
	Graph  *ingest.Graph

	Holds  Content
	Labels []string // added to each node
	Type   string   // for each edge that has none
	// Continues says that the source is more rows for the header of the one before it.
	Continues bool
}

// WithLabels returns labels and those that the source adds.
func (s *Source) WithLabels(labels []string) []string {
	if len(s.Labels) == 0 {
		return labels
	}
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(labels, s.Labels))))
}
