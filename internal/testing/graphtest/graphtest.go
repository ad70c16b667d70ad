// Package graphtest is for tests of the readers: it shows what a reader gave as
// lines of text, and holds the checks that every fuzz target makes.
package graphtest

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gstore-db/gstore/internal/files/graphfile"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/internal/files/jsonl"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

// Result is all that reading gave.
type Result struct {
	Nodes   []schema.NodeRecord
	Edges   []schema.EdgeRecord
	Bad     []*ingest.RowError
	Reports []*input.Report
	Err     error
}

// Text returns a source with this content.
func Text(name, content string) input.Source {
	return input.Source{Name: name, Reader: strings.NewReader(content)}
}

// Read reads the sources to their end, or to an error that stops the reading.
func Read(t testing.TB, options input.Options, sources ...input.Source) *Result {
	r := &Result{}
	r.Reports, r.Err = graphfile.Read(t.Context(), sources, options, func(batch *ingest.Batch) error {
		for _, n := range batch.Nodes {
			if !n.Implied {
				r.Nodes = append(r.Nodes, n.NodeRecord)
			}
		}
		for _, e := range batch.Edges {
			r.Edges = append(r.Edges, e.EdgeRecord)
		}
		r.Bad = append(r.Bad, batch.Bad...)
		return nil
	})
	return r
}

// Graph returns the records.
func (r *Result) Graph() ingest.Graph {
	return ingest.Graph{Nodes: slices.Values(r.Nodes), Edges: slices.Values(r.Edges)}
}

// String has a line for each node, edge and error. Values are literals, so their types show.
func (r *Result) String() string {
	var lines []string
	add := func(head string, properties schema.Fields) {
		if len(properties) > 0 {
			head += " " + schema.MapValue(properties).String()
		}
		lines = append(lines, head)
	}
	for _, n := range r.Nodes {
		add(strings.Join(append([]string{n.Key}, n.Labels...), " :"), n.Properties)
	}
	for _, e := range r.Edges {
		add(fmt.Sprintf("%s -%s-> %s", e.Source, e.Type, e.Target), e.Properties)
	}
	for _, bad := range r.Bad {
		lines = append(lines, "bad: "+bad.Error())
	}
	if r.Err != nil {
		lines = append(lines, "error: "+r.Err.Error())
	}
	return strings.Join(lines, "\n")
}

// Notes returns the notes on all sources, a line each.
func (r *Result) Notes() string {
	var notes []string
	for _, report := range r.Reports {
		notes = append(notes, report.Notes...)
	}
	return strings.Join(notes, "\n")
}

// CheckAnyInput reads data, which may be anything. Each error must name the file and
// be safe to print, and the records must survive a trip through JSON Lines.
func CheckAnyInput(t *testing.T, options input.Options, data []byte) {
	const name = "input"
	first := Read(t, options, Text(name, string(data)))
	errs := []error{first.Err}
	for _, bad := range first.Bad {
		errs = append(errs, bad)
	}
	for _, err := range errs {
		if err != nil && (!strings.HasPrefix(err.Error(), name) || safetext.Terminal(err.Error()) != err.Error()) {
			t.Fatalf("the error %q lacks its place, or is not safe to print", err)
		}
	}
	var written bytes.Buffer
	if err := jsonl.Write(&written, first.Graph()); err != nil {
		t.Fatal(err)
	}
	first.Bad, first.Err = nil, nil
	if second := Read(t, input.Options{}, Text(name, written.String())); first.String() != second.String() {
		t.Fatalf("the records\n%q\ncame back as\n%q", first, second)
	}
}
