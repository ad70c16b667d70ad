package gstore

import (
	"context"
	"io"
	"strings"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Export writes one snapshot of the graph to w. [DB.Schema] gives the rest of the database.
func (db *DB) Export(ctx context.Context, w io.Writer, options ExportOptions) (summary ExportSummary, err error) {
	err = db.View(ctx, func(tx *Tx) error {
		return tx.read(func() error {
			ctx, stop := context.WithCancelCause(ctx)
			defer stop(nil)
			g := storedGraph{tx: tx.store, stop: stop}
			summary, err = export(ctx, w, ingest.Graph{Nodes: g.nodes, Edges: g.edges}, g.size(), options)
			return err
		})
	})
	return summary, err
}

// Schema returns the statements that create the constraints, indexes and views, oldest first.
func (db *DB) Schema(ctx context.Context) (statements []string, err error) {
	err = db.View(ctx, func(tx *Tx) error {
		for _, entry := range tx.store.Catalog() {
			if entry.Definition != "" { // or it is still being built
				statements = append(statements, strings.TrimSuffix(entry.Definition, ordered.SupplementMark))
			}
		}
		return nil
	})
	return statements, err
}

// storedGraph yields records that alias the file.
type storedGraph struct {
	tx   *store.Tx
	stop context.CancelCauseFunc // ends the export, so that nothing is written after damage
	keys []string                // by id, if there are few enough
}

func (g *storedGraph) size() int64 {
	size := g.tx.LabelStats(store.EveryNode).Nodes
	for edgeType := range g.tx.Types().All() {
		size += g.tx.TypeStats(uint32(edgeType)).Edges
	}
	return size
}

func (g *storedGraph) sound() bool {
	err := g.tx.Err()
	if err != nil {
		g.stop(err)
	}
	return err == nil
}

func (g *storedGraph) nodes(yield func(schema.NodeRecord) bool) {
	const mostKeys = 1 << 23 // 128 MiB, which spares a seek and a checksum for each edge
	defer g.sound()
	if last := g.tx.LabelStats(store.EveryNode).Last; last < mostKeys && g.keys == nil {
		g.keys = make([]string, last+1)
	}
	for id, node := range g.tx.Nodes() {
		record := schema.NodeRecord{Key: node.Key(), Labels: node.Labels(), Properties: node.Properties().All()}
		if uint(id) < uint(len(g.keys)) {
			g.keys[id] = record.Key
		}
		if !g.sound() || !yield(record) {
			return
		}
	}
}

func (g *storedGraph) key(id uint32) string {
	if uint(id) < uint(len(g.keys)) && g.keys[id] != "" {
		return g.keys[id]
	}
	return g.tx.Node(id).Key()
}

func (g *storedGraph) edges(yield func(schema.EdgeRecord) bool) {
	defer g.sound()
	var record schema.EdgeRecord
	var source uint32
	for edgeType, name := range g.tx.Types().All() {
		for edge := range g.tx.Edges(uint32(edgeType)).All() {
			if edge.Source != source || record.Source == "" {
				source, record.Source = edge.Source, g.key(edge.Source)
			}
			record.Type, record.Target, record.Properties = name, g.key(edge.Target), g.tx.EdgeProperties(edge).All()
			if !g.sound() || !yield(record) {
				return
			}
		}
	}
}
