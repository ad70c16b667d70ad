package gstore

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"

	"github.com/gstore-db/gstore/internal/files/graphfile"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/store"
)

// Import makes a new database at path, or else opens the one that is there and
// calls [DB.Import]. It is all or nothing: after an error, or once ctx ends, no file
// has been made, and no database changed.
//
// Nodes and edges may come in any order. If the sources hold no nodes, the ends of
// their edges become nodes; otherwise an unknown end is a bad row. The error for a
// bad row is a [*RowError].
func Import(ctx context.Context, path string, options ImportOptions, sources ...Source) (ImportSummary, error) {
	if !options.DryRun {
		options.TempDir = cmp.Or(options.TempDir, filepath.Dir(path))
	}
	return runImport(ctx, options, sources, func(feed ingest.Feed, o ingest.Options) (ingest.Counts, error) {
		db, err := open(ctx, path, Options{MustExist: true})
		if errors.Is(err, ErrNotFound) {
			return store.Load(ctx, path, feed, o)
		}
		if err != nil {
			return ingest.Counts{}, err
		}
		counts, err := db.load(ctx, feed, o)
		return counts, cmp.Or(err, db.Close())
	})
}

// Import adds the sources to the database in one transaction, which keeps its
// constraints, indexes and views. An edge may end at a node that is stored already,
// and a node whose key is stored already is a bad row.
//
// It works within [ImportOptions.Memory]. Readers go on meanwhile, and see none of it until
// it has ended; other writers wait.
func (db *DB) Import(ctx context.Context, options ImportOptions, sources ...Source) (ImportSummary, error) {
	options.TempDir = cmp.Or(options.TempDir, filepath.Dir(db.exec.Store.Path()))
	return runImport(ctx, options, sources, func(feed ingest.Feed, o ingest.Options) (ingest.Counts, error) {
		return db.load(ctx, feed, o)
	})
}

func (db *DB) load(ctx context.Context, feed ingest.Feed, options ingest.Options) (counts ingest.Counts, err error) {
	err = db.Update(ctx, func(tx *Tx) error {
		return tx.write(func() error {
			counts, err = tx.exec.Load(ctx, feed, options)
			return err
		})
	})
	return counts, err
}

// ImportSummary says what an import read and added. After an error it has only Files.
type ImportSummary struct {
	Nodes, Edges int64
	// Labels counts the nodes by label, and Types the edges by type.
	Labels, Types map[string]int64
	// NodesFromEdges is how many of the nodes exist only because an edge named them.
	NodesFromEdges int64
	// Skipped counts the bad rows that were left out.
	Skipped int64
	Files   []FileSummary
}

// FileSummary says how one source was read. Its texts are meant for people.
type FileSummary struct {
	Name        string
	Format      string
	Compression string // empty if there was none
	Encoding    string
	Delimiter   string
	Columns     []ColumnSummary
	// Notes is what a user should be told: what was guessed, kept as text or left out.
	Notes []string
}

// ColumnSummary says how one column was read.
type ColumnSummary struct {
	Name string
	Role string // key, labels, source, target, type, property or ignored
	Type string // of the property, if the column gives one
}

// RowError says where a source is wrong, and why.
type RowError struct {
	File string
	// Line counts from 1. In Parquet it is the number of the row.
	Line int64
	// Column is a column's name, or in JSON a position in the line. It may be empty.
	Column string
	// Text is the row as it was written. It is set when the row is skipped, in the
	// formats that have rows of text.
	Text string
	Err  error
}

func (e *RowError) Error() string { return (*ingest.RowError)(e).Error() }

// Unwrap returns the cause.
func (e *RowError) Unwrap() error { return e.Err }

// loadFunc puts the records of a feed somewhere.
type loadFunc func(ingest.Feed, ingest.Options) (ingest.Counts, error)

func runImport(ctx context.Context, options ImportOptions, sources []Source, load loadFunc) (summary ImportSummary, err error) {
	reading, err := options.forReading()
	if err != nil {
		return summary, err
	}
	files := make([]input.Source, len(sources))
	for i, source := range sources {
		if files[i], err = source.forReading(i); err != nil {
			return summary, err
		}
	}
	loading := ingest.Options{Memory: cmp.Or(options.Memory, defaultImportMemory), TempDir: options.TempDir, Progress: options.Progress.reporter()}
	var skipped int64
	if options.SkipBadRow != nil {
		loading.Reject = func(bad *ingest.RowError) error {
			skipped++
			return options.SkipBadRow((*RowError)(bad))
		}
	}
	if options.DryRun {
		load = countOnly
	}
	counts, err := load(func(yield func(*ingest.Batch) error) error {
		reports, err := graphfile.Read(ctx, files, reading, yield)
		summary.Files = summariseFiles(reports)
		return err
	}, loading)
	if err != nil {
		return summary, publicRowError(err)
	}
	summary.Nodes, summary.Edges, summary.Labels, summary.Types = counts.Nodes, counts.Edges, counts.Labels, counts.Types
	summary.NodesFromEdges, summary.Skipped = counts.Ends, skipped
	return summary, nil
}

func countOnly(feed ingest.Feed, options ingest.Options) (ingest.Counts, error) {
	counts := ingest.NewCounts()
	err := feed(func(batch *ingest.Batch) error {
		for _, bad := range batch.Bad {
			if err := options.Reject.Reject(bad); err != nil {
				return err
			}
		}
		for i := range batch.Nodes {
			if !batch.Nodes[i].Implied {
				counts.AddNode(batch.Nodes[i].Labels)
			}
		}
		for i := range batch.Edges {
			counts.AddEdge(batch.Edges[i].Type)
		}
		return nil
	})
	return counts, err
}

func publicRowError(err error) error {
	if bad, ok := errors.AsType[*ingest.RowError](err); ok {
		return (*RowError)(bad)
	}
	return err
}

func summariseFiles(reports []*input.Report) []FileSummary {
	files := make([]FileSummary, len(reports))
	for i, r := range reports {
		files[i] = FileSummary{Name: r.Name, Format: r.Format, Compression: r.Compression, Encoding: r.Encoding, Delimiter: r.Delimiter, Notes: r.Notes}
		for _, c := range r.Columns {
			files[i].Columns = append(files[i].Columns, ColumnSummary(c))
		}
	}
	return files
}
