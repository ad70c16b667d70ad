package gstore

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/generate"
	"github.com/gstore-db/gstore/schema"
)

// Shape is a kind of generated graph. docs/import.md gives the labels, types and properties of each.
type Shape string

// The shapes.
const (
	// Films has movies, their casts and their awards, within the bounds of [Generator.Constraints].
	Films Shape = "films"
	// Social has people, posts and comments, with heavy-tailed degrees.
	Social Shape = "social"
	// LSQB has the labels and types that the Labelled Subgraph Query Benchmark asks about.
	LSQB Shape = "lsqb"
)

// Generator describes a synthetic graph, which streams in constant memory. The same
// description always gives the same graph.
type Generator struct {
	Shape Shape
	Edges int64 // about how many, though each shape has a least size
	Seed  uint64
}

// Source returns the graph as the input of an import.
func (g Generator) Source() Source { return Source{Name: string(g.Shape), generator: &g} }

// Constraints returns statements that create constraints which the graph satisfies at every size.
func (g Generator) Constraints() []string {
	if g.Shape == Films {
		return slices.Clone(generate.FilmConstraints)
	}
	return nil
}

// Export writes the graph as a database that holds it would.
func (g Generator) Export(ctx context.Context, w io.Writer, options ExportOptions) (ExportSummary, error) {
	graph, err := g.graph()
	if err != nil {
		return ExportSummary{}, err
	}
	return export(ctx, w, *graph, 0, options)
}

func (g Generator) graph() (*ingest.Graph, error) {
	const mostEdges = 4 * schema.MaxNodes
	generator := map[Shape]func(int64, uint64) generate.Graph{Films: generate.Films, Social: generate.Social, LSQB: generate.LSQB}[g.Shape]
	switch {
	case generator == nil:
		return nil, fmt.Errorf("unknown shape %q: use %s, %s or %s", g.Shape, Films, Social, LSQB)
	case g.Edges < 0 || g.Edges > mostEdges:
		return nil, fmt.Errorf("%w: a generated graph has from 0 to %d edges", schema.ErrLimit, int64(mostEdges))
	}
	graph := generator(g.Edges, g.Seed)
	return &ingest.Graph{Nodes: graph.Nodes, Edges: graph.Edges}, nil
}
