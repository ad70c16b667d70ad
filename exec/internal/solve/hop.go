package solve

import (
	"fmt"

	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// Hop reads the graph a step at a time, for variable-length edges and shortest paths.
type Hop struct {
	c        *Context
	pattern  *schema.Pattern // one step
	maxSteps int

	epoch, revision uint64
	binding         *source.Binding
	step            func(dst []schema.EdgeID, node uint32, fromLeft bool) []schema.EdgeID
}

// NewHop returns a hop along edges like edge, for searches that start at its left end, at
// a node with these labels.
func NewHop(c *Context, edge schema.PatternEdge, fromLabels []string, maxSteps int) *Hop {
	edge.Left, edge.Right = 0, 1
	h := &Hop{c: c, maxSteps: maxSteps}
	h.pattern = &schema.Pattern{Mode: schema.Plain, Nodes: []schema.PatternNode{{Labels: fromLabels}, {}}, Edges: []schema.PatternEdge{edge}}
	c.hops = append(c.hops, h)
	return h
}

func (h *Hop) demand() index.Demand {
	return index.Demand{Pattern: h.pattern, Steps: max(1, h.maxSteps)}
}

// Prepare reports on one search from one node.
func (h *Hop) Prepare() (Report, error) {
	c := h.c
	h.Close()
	if c.Via == schema.ViaViews {
		return Report{}, refuse("no view covers the variable-length edge "+lower.EdgeText(h.pattern, 0), nil)
	}
	if err := c.Derived.SyncIndexes(c.Meter.Context()); err != nil {
		return Report{}, err
	}
	catalog, err := c.Derived.Catalog()
	if err != nil {
		return Report{}, err
	}
	report := Report{Via: schema.ViaGraph, Rows: unlimited}
	bound, ok := index.Walk(c.Tx, catalog.Indexes, h.pattern.Nodes[0].Labels, &h.pattern.Edges[0], h.maxSteps)
	switch {
	case ok:
		report.Bound, report.Rows, report.RowsMeasured = &bound, saturate.Add(bound.Edges, 1), true
		if c.Via != schema.ViaGraph {
			report.Via = schema.ViaBounded
		}
	case c.Via == schema.ViaBounded:
		return Report{}, refuse(fmt.Sprintf("the variable-length edge %s is bounded only with an upper limit, a constraint on every step and no parallel edges",
			lower.EdgeText(h.pattern, 0)), index.Suggest(c.Tx, catalog.Indexes, h.demand()))
	}
	return report, nil
}

// Close makes the hop let go of what it has read.
func (h *Hop) Close() {
	if h.binding != nil {
		h.binding.Reset()
	}
}

// AppendEdges appends the matching edges at a node: those that it is the left end of, or
// if reversed the right end.
func (h *Hop) AppendEdges(dst []schema.EdgeID, node uint32, reversed bool) []schema.EdgeID {
	tx := h.c.Tx
	if h.epoch != tx.Epoch() {
		h.binding = source.Bind(&h.c.Run, h.pattern)
		h.step = h.binding.Expander(0)
	} else if h.revision != tx.Revision() {
		h.binding.Reset()
	}
	h.epoch, h.revision = tx.Epoch(), tx.Revision()
	return h.step(dst, node, !reversed)
}
