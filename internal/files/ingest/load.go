package ingest

import (
	"strings"

	"github.com/gstore-db/gstore/schema"
)

// Options configures the loading of a feed.
type Options struct {
	Memory   int64 // the most heap to use, in bytes
	TempDir  string
	Reject   Rejecter
	Progress schema.ProgressFunc
}

// Counts is what an import added.
type Counts struct {
	Nodes, Edges  int64
	Labels, Types map[string]int64
	Ends          int64 // the nodes that exist only because an edge named them
}

// NewCounts returns the counts of nothing.
func NewCounts() Counts { return Counts{Labels: map[string]int64{}, Types: map[string]int64{}} }

// AddNode counts a node.
func (c *Counts) AddNode(labels []string) {
	c.Nodes++
	for _, label := range labels {
		increment(c.Labels, label)
	}
}

// AddEdge counts an edge.
func (c *Counts) AddEdge(edgeType string) {
	c.Edges++
	increment(c.Types, edgeType)
}

// increment copies the name, which may be a piece of a much larger text.
func increment(counts map[string]int64, name string) { counts[strings.Clone(name)]++ }
