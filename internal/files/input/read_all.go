package input

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/safetext"
)

// The reading of sources in turn, into batches of records.

// BatchRecords is the size of a batch where no chunk of text sets it.
const BatchRecords = 4096

// queue is the sources of one import, and what their readers share.
type queue struct {
	ctx     context.Context
	options *Options
	consume func(*ingest.Batch) error
	read    func(*Stream) error
	waiting []Source
	reports []*Report
	columns map[string]bool // every column name seen, in lower case
}

// ReadAll opens each source in turn and has read, which knows the formats, give its records to consume.
// It returns a report for each source that it reached, also with an error.
func ReadAll(ctx context.Context, sources []Source, options Options, read func(*Stream) error, consume func(*ingest.Batch) error) ([]*Report, error) {
	options.ArrayDelimiter = cmp.Or(options.ArrayDelimiter, ";")
	for _, source := range sources { // a mistyped name should not cost the time of the files before it
		if source.Reader == nil && source.Graph == nil {
			if _, err := fileSize(source.Name); err != nil {
				return nil, err
			}
		}
	}
	q := &queue{ctx: ctx, options: &options, consume: consume, read: read, waiting: sources, columns: map[string]bool{}}
	for len(q.waiting) > 0 {
		if err := q.readSource(q.take()); err != nil {
			return q.reports, err
		}
	}
	return q.reports, q.checkNamedColumns()
}

func (q *queue) take() *Source {
	source := &q.waiting[0]
	q.waiting = q.waiting[1:]
	return source
}

func (q *queue) newReport(source *Source) *Report {
	report := &Report{Name: source.Name}
	q.reports = append(q.reports, report)
	return report
}

func (q *queue) yield(batch *ingest.Batch) error {
	if err := cmp.Or(q.ctx.Err(), q.consume(batch)); err != nil {
		return locatedError{err}
	}
	return nil
}

func (q *queue) yieldIfFull(batch *ingest.Batch) error {
	if len(batch.Nodes)+len(batch.Edges)+len(batch.Bad) < BatchRecords {
		return nil
	}
	defer batch.Reset(batch.File)
	return q.yield(batch)
}

func (q *queue) readSource(source *Source) error {
	if source.Graph != nil {
		return q.readGraph(source)
	}
	in, err := q.open(source)
	if err != nil {
		return err
	}
	defer in.close()
	return in.Locate(q.read(in))
}

func (q *queue) readGraph(source *Source) error {
	q.newReport(source).Format = "generated"
	batch := &ingest.Batch{File: &ingest.File{Name: source.Name}}
	var at ingest.Origin
	advance := func() error {
		if at.Line%BatchRecords == 0 {
			q.options.Progress.Report("generating", at.Line, 0)
		}
		return q.yieldIfFull(batch)
	}
	for node := range source.Graph.Nodes {
		at.Line++
		node.Labels = source.WithLabels(node.Labels)
		batch.AddNode(ingest.Node{NodeRecord: node, Origin: at})
		if err := advance(); err != nil {
			return err
		}
	}
	for edge := range source.Graph.Edges {
		at.Line++
		batch.AddEdge(edge.Source, edge.Type, edge.Target, edge.Properties, at)
		if err := advance(); err != nil {
			return err
		}
	}
	return q.yield(batch)
}

// checkNamedColumns catches a mistyped name, which would otherwise be ignored in silence.
func (q *queue) checkNamedColumns() error {
	o := q.options
	names := []string{o.KeyColumn, o.LabelColumn, o.SourceColumn, o.TargetColumn, o.TypeColumn}
	for _, name := range slices.Concat(names, o.IgnoreColumns, slices.Sorted(maps.Keys(o.ColumnTypes))) {
		if name != "" && !q.columns[FoldName(name)] {
			return fmt.Errorf("no file has a column called %s", safetext.Excerpt(name))
		}
	}
	return nil
}
