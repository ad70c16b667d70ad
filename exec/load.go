package exec

import (
	"context"
	"slices"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/schema"
)

// Load adds the records of a feed within the memory that options allow. It must be the first
// write of its transaction, and only a commit may follow. Programs reach it through the root package's Import.
func (tx *Tx) Load(ctx context.Context, feed ingest.Feed, options ingest.Options) (ingest.Counts, error) {
	return tx.Store.LoadWithin(ctx, feed, options, func(counts ingest.Counts) (rebuilds []func() error, err error) {
		catalog, err := tx.derived.Catalog()
		if err != nil {
			return nil, err
		}
		added := additions(counts)
		for _, x := range catalog.Indexes {
			if added.affectIndex(x.Access) {
				rebuilds = append(rebuilds, func() error { return x.Rebuild(ctx, tx.Store, options.Progress) })
			}
		}
		for _, v := range catalog.Views {
			if !v.Stale && added.affectPattern(v.Pattern) {
				rebuilds = append(rebuilds, func() error { return v.Rebuild(ctx, tx.Store, options.Progress) })
			}
		}
		return rebuilds, nil
	})
}

// additions tells, from their labels and types alone, what new nodes and edges may change.
type additions ingest.Counts

// hasNode takes the empty label for any, as hasEdge does the empty type.
func (a additions) hasNode(label string) bool {
	return a.Labels[label] > 0 || label == "" && a.Nodes > 0
}

func (a additions) hasEdge(edgeType string) bool {
	return a.Types[edgeType] > 0 || edgeType == "" && a.Edges > 0
}

// affectIndex relies on a new node being nobody's neighbour without a new edge.
func (a additions) affectIndex(x schema.Access) bool {
	if x.Type != "" {
		return a.hasEdge(x.Type)
	}
	if len(x.Members) == 0 {
		return a.hasNode(x.Label)
	}
	return slices.ContainsFunc(x.Members, func(m schema.Member) bool { return a.hasEdge(m.Type) })
}

func (a additions) affectPattern(p *schema.Pattern) bool {
	return slices.ContainsFunc(p.Nodes, func(n schema.PatternNode) bool {
		return a.Nodes > 0 && !slices.ContainsFunc(n.Labels, func(label string) bool { return !a.hasNode(label) })
	}) || slices.ContainsFunc(p.Edges, func(e schema.PatternEdge) bool {
		return len(e.Types) == 0 && a.Edges > 0 || slices.ContainsFunc(e.Types, a.hasEdge)
	}) || slices.ContainsFunc(p.Predicates, func(predicate schema.Predicate) bool { return a.affectPattern(predicate.Pattern) })
}
