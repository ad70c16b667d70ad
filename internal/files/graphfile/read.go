package graphfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/internal/files/graphfile/textin"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/safetext"
)

// batchRecords is the size of a batch where no chunk of text sets it.
const batchRecords = 4096

type reader struct {
	ctx     context.Context
	options *Options
	consume func(*ingest.Batch) error
	waiting []Source
	reports []*Report
	columns map[string]bool // every column name seen, in lower case
}

// Read gives the records of the sources to consume, as an [ingest.Feed] does.
// It returns a report for each source that it reached, also with an error.
func Read(ctx context.Context, sources []Source, options Options, consume func(*ingest.Batch) error) ([]*Report, error) {
	options.ArrayDelimiter = cmp.Or(options.ArrayDelimiter, ";")
	for _, source := range sources { // a mistyped name should not cost the time of the files before it
		if source.Reader == nil && source.Graph == nil {
			if _, err := fileSize(source.Name); err != nil {
				return nil, err
			}
		}
	}
	r := &reader{ctx: ctx, options: &options, consume: consume, waiting: sources, columns: map[string]bool{}}
	for len(r.waiting) > 0 {
		if err := r.readSource(r.take()); err != nil {
			return r.reports, err
		}
	}
	return r.reports, r.checkNamedColumns()
}

func (r *reader) take() *Source {
	source := &r.waiting[0]
	r.waiting = r.waiting[1:]
	return source
}

func (r *reader) newReport(source *Source) *Report {
	report := &Report{Name: source.Name}
	r.reports = append(r.reports, report)
	return report
}

func (r *reader) yield(batch *ingest.Batch) error {
	if err := cmp.Or(r.ctx.Err(), r.consume(batch)); err != nil {
		return placedError{err}
	}
	return nil
}

// yieldIfFull passes on a batch that is filled one record at a time, and empties it.
func (r *reader) yieldIfFull(batch *ingest.Batch) error {
	if len(batch.Nodes)+len(batch.Edges)+len(batch.Bad) < batchRecords {
		return nil
	}
	defer batch.Reset(batch.File)
	return r.yield(batch)
}

func (r *reader) readSource(source *Source) error {
	if source.Graph != nil {
		return r.readGraph(source)
	}
	in, err := r.open(source)
	if err != nil {
		return err
	}
	defer in.close()
	return in.locate(r.readByContent(in))
}

func (r *reader) readByContent(in *input) error {
	if in.plain.StartsWith("PAR1\x15") || in.plain.StartsWith("PAR1\x00") {
		return r.readParquet(in)
	}
	for _, other := range otherFormats {
		if in.plain.StartsWith(other.magic) {
			return errors.New(other.advice)
		}
	}
	head, whole, err := in.startText(r.options.Encoding)
	if err != nil {
		return err
	}
	start := strings.TrimSpace(head)
	for _, other := range otherTextFormats {
		if other.start.MatchString(start) {
			return errors.New(other.advice)
		}
	}
	switch {
	case start == "" && whole:
		in.report.Format = "empty"
		in.report.note("it is empty")
		return nil
	case startsXML(start):
		return r.readGraphML(in)
	case startsJSON(start):
		return r.readJSON(in, head)
	}
	return r.readCSV(in, head, whole)
}

func startsXML(text string) bool {
	return slices.ContainsFunc([]string{"<?xml", "<!", "<graphml", "<gexf", "<html"}, func(s string) bool { return strings.HasPrefix(text, s) })
}

func startsJSON(text string) bool {
	for isJSONComment(text) {
		_, text = textin.CutLine(text)
		text = strings.TrimSpace(text)
	}
	inside, isArray := strings.CutPrefix(text, "[")
	inside = strings.TrimSpace(inside)
	return strings.HasPrefix(inside, "{") || isArray && inside == "]"
}

func (r *reader) readGraph(source *Source) error {
	r.newReport(source).Format = "generated"
	batch := &ingest.Batch{File: &ingest.File{Name: source.Name}}
	var at ingest.Origin
	advance := func() error {
		if at.Line%batchRecords == 0 {
			r.options.Progress.Report("generating", at.Line, 0)
		}
		return r.yieldIfFull(batch)
	}
	for node := range source.Graph.Nodes {
		at.Line++
		node.Labels = source.withLabels(node.Labels)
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
	return r.yield(batch)
}

// checkNamedColumns catches a mistyped name, which would otherwise be ignored in silence.
func (r *reader) checkNamedColumns() error {
	o := r.options
	names := []string{o.KeyColumn, o.LabelColumn, o.SourceColumn, o.TargetColumn, o.TypeColumn}
	for _, name := range slices.Concat(names, o.IgnoreColumns, slices.Sorted(maps.Keys(o.ColumnTypes))) {
		if name != "" && !r.columns[foldName(name)] {
			return fmt.Errorf("no file has a column called %s", safetext.Excerpt(name))
		}
	}
	return nil
}

func foldName(name string) string { return strings.ToLower(strings.TrimSpace(name)) }
