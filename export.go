package gstore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/gstore-db/gstore/internal/files/csv"
	"github.com/gstore-db/gstore/internal/files/dot"
	"github.com/gstore-db/gstore/internal/files/graphml"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/jsonl"
	"github.com/gstore-db/gstore/schema"
)

// FileFormat is a format that a graph can be exported in.
type FileFormat string

// The formats. Importing one of the first three gives back the same graph.
const (
	JSONLines FileFormat = "jsonl"
	CSV       FileFormat = "csv" // with neo4j-admin headers
	GraphML   FileFormat = "graphml"
	DOT       FileFormat = "dot" // for Graphviz to draw
)

// ExportOptions configures an export. The zero value is the default.
type ExportOptions struct {
	// Format is JSONLines by default, which holds every graph. CSV and GraphML
	// refuse, before they write anything, a key or a name that they cannot hold.
	Format FileFormat
	// Edges receives the edges under CSV, whose main writer receives the nodes.
	Edges    io.Writer
	Progress OnProgress
}

// ExportSummary says what an export wrote.
type ExportSummary struct {
	Nodes, Edges int64
	// Notes names the properties that the format has no type for. They are written as JSON text.
	Notes []string
}

// export writes a graph of size nodes and edges, or of unknown size if that is 0.
func export(ctx context.Context, w io.Writer, g ingest.Graph, size int64, options ExportOptions) (summary ExportSummary, err error) {
	if options.Format == CSV || options.Format == GraphML {
		size *= 2 // they find their columns first
	}
	watch := exportWatch{ctx: ctx, progress: options.Progress.reporter(), total: size}
	g = ingest.Graph{Nodes: watched(&watch, g.Nodes, &summary.Nodes), Edges: watched(&watch, g.Edges, &summary.Edges)}
	w = cancellableWriter{ctx, w}
	switch cmp.Or(options.Format, JSONLines) {
	case JSONLines:
		err = jsonl.Write(w, g)
	case CSV:
		if options.Edges == nil {
			return summary, errors.New("CSV is two files, and no writer was given for the edges")
		}
		summary.Notes, err = csv.Write(w, cancellableWriter{ctx, options.Edges}, g)
	case GraphML:
		summary.Notes, err = graphml.Write(w, g)
	case DOT:
		err = dot.Write(w, g)
	default:
		err = fmt.Errorf("unknown format %q: use %s, %s, %s or %s", options.Format, JSONLines, CSV, GraphML, DOT)
	}
	return summary, cmp.Or(context.Cause(ctx), err)
}

type exportWatch struct {
	ctx         context.Context
	progress    schema.ProgressFunc
	done, total int64
}

// watched counts the records of each pass, reports progress, and ends with the context.
func watched[T any](w *exportWatch, records iter.Seq[T], count *int64) iter.Seq[T] {
	const recordsPerReport = 1 << 12
	return func(yield func(T) bool) {
		*count = 0
		for record := range records {
			if w.done++; w.done%recordsPerReport == 0 {
				w.progress.Report("exporting", w.done, w.total)
			}
			if *count++; w.ctx.Err() != nil || !yield(record) {
				return
			}
		}
	}
}

// cancellableWriter keeps an export that was cut short from getting the ending of a whole one.
type cancellableWriter struct {
	ctx context.Context
	w   io.Writer
}

func (c cancellableWriter) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}
