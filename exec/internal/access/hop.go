package access

import (
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
)

// Hop reads the graph a step at a time, for variable-length edges and shortest paths.
type Hop struct {
	c        *Context
	pattern  *schema.Pattern // one step
	maxSteps int
	obstacle string // empty until needed

	epoch, revision uint64
	binding         *source.Binding
	expander        *source.Expander

	route   *index.Route
	bound   index.Bound
	routeAt snapshot
	// The answer of LeadsOnlyTo.
	leads   bool
	leadsAt snapshot
}

// snapshot names a state of the graph and its indexes.
type snapshot struct {
	catalog  *Catalog
	revision uint64
}

// NewHop returns a hop along edges like edge, for searches that start at its left end, at
// a node with these labels.
func NewHop(c *Context, edge schema.PatternEdge, fromLabels []string, maxSteps int) *Hop {
	edge.Left, edge.Right = 0, 1
	h := &Hop{c: c, maxSteps: maxSteps}
	h.pattern = &schema.Pattern{Mode: schema.Plain, Nodes: []schema.PatternNode{{Labels: fromLabels}, {}}, Edges: []schema.PatternEdge{edge}}
	return h
}

// Demand returns what must be bounded for a search to be.
func (h *Hop) Demand() index.Demand {
	return index.Demand{Pattern: h.pattern, Steps: max(1, h.maxSteps)}
}

// Prepare reports on one search from one node.
func (h *Hop) Prepare() (Report, error) {
	c := h.c
	h.Close()
	if c.Via == schema.ViaViews {
		return Report{}, refuse("no view covers the variable-length edge "+lower.EdgeText(h.pattern, 0), nil)
	}
	bound, err := h.Bound()
	switch {
	case err != nil:
		return Report{}, err
	case bound != nil:
		return Report{Via: c.BoundedVia(), Bound: bound}, nil
	}
	if h.obstacle == "" {
		h.obstacle = "the variable-length edge " + lower.EdgeText(h.pattern, 0) +
			" is bounded only with an upper limit, or at most one such edge from each node, and a constraint or index on every step"
	}
	if c.Via != schema.ViaBounded {
		return Report{Via: schema.ViaGraph, Obstacle: h.obstacle}, nil
	}
	catalog, err := c.Derived.Catalog()
	if err != nil {
		return Report{}, err
	}
	return Report{}, refuse(h.obstacle, index.Suggest(c.Tx, catalog.Indexes, h.Demand()))
}

// Close makes the hop let go of what it has read.
func (h *Hop) Close() {
	if h.binding != nil {
		h.binding.Reset()
	}
}

// Edges returns the reader of the edges as they are now.
func (h *Hop) Edges() *source.Expander {
	tx := h.c.Tx
	if h.epoch != tx.Epoch() || h.binding == nil {
		h.binding = source.Bind(&h.c.Run, h.pattern)
		h.expander = h.binding.Expander(0)
	} else if h.revision != tx.Revision() {
		h.binding.Reset()
	}
	h.epoch, h.revision = tx.Epoch(), tx.Revision()
	return h.expander
}

// Links returns the types and directions that the hop reads.
func (h *Hop) Links() []source.Link { return source.LinksOf(h.c.Tx, &h.pattern.Edges[0]) }

// ParallelPairs returns the most parallel pairs that the degree of one node reads.
func (h *Hop) ParallelPairs() (n uint64) {
	for _, link := range h.Links() {
		n += uint64(h.c.Tx.TypeStats(link.Type).ParallelPairs)
	}
	return n
}

func (h *Hop) snapshot() (snapshot, error) {
	catalog, err := h.c.Derived.Catalog()
	if err == nil {
		err = h.c.Derived.SyncIndexes(h.c.Meter.Context())
	}
	return snapshot{catalog, h.c.Tx.Revision()}, err
}

// Bound returns the most that one search reads, or nil. It refuses nothing.
func (h *Hop) Bound() (*index.Bound, error) {
	now, err := h.snapshot()
	if err == nil && now != h.routeAt {
		h.route, h.routeAt = index.NewRoute(h.c.Tx, now.catalog.Indexes, h.pattern.Nodes[0].Labels, &h.pattern.Edges[0], h.maxSteps), now
		if h.route != nil {
			h.bound = index.Bound{Edges: h.route.Tally(1, 1).TrailReads, Measured: true}
		}
	}
	if err != nil || h.route == nil {
		return nil, err
	}
	return &h.bound, nil
}

// Route returns the tables behind the last bound.
func (h *Hop) Route() *index.Route { return h.route }

// LeadsOnlyTo reports whether tables prove that one step leads only to nodes with some labels, which must be the same each time.
func (h *Hop) LeadsOnlyTo(labels []string) (bool, error) {
	now, err := h.snapshot()
	if err == nil && now != h.leadsAt {
		h.leads, h.leadsAt = index.LeadsOnlyTo(h.c.Tx, now.catalog.Indexes, h.pattern.Nodes[0].Labels, &h.pattern.Edges[0], labels), now
	}
	return h.leads, err
}
