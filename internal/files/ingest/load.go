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
		c.AddNodes(label, 1)
	}
}

// AddNodes counts n nodes under a label, or with no label towards the total.
func (c *Counts) AddNodes(label string, n int64) {
	if label == "" {
		c.Nodes += n
	} else {
		add(c.Labels, label, n)
	}
}

// AddEdge counts an edge.
func (c *Counts) AddEdge(edgeType string) { c.AddEdges(edgeType, 1) }

// AddEdges counts n edges of a type.
func (c *Counts) AddEdges(edgeType string, n int64) {
	c.Edges += n
	add(c.Types, edgeType, n)
}

// add copies the name, which may be a piece of a much larger text.
func add(counts map[string]int64, name string, n int64) {
	if n > 0 {
		counts[strings.Clone(name)] += n
	}
}
