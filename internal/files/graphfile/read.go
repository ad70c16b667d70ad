package graphfile

import (
	"context"
	"errors"
	"strings"

	"github.com/gstore-db/gstore/internal/files/csv"
	"github.com/gstore-db/gstore/internal/files/graphml"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/internal/files/jsonl"
)

// Read gives the records of the sources to consume, as an [ingest.Feed] does.
// It returns a report for each source that it reached, also with an error.
func Read(ctx context.Context, sources []input.Source, options input.Options, consume func(*ingest.Batch) error) ([]*input.Report, error) {
	return input.ReadAll(ctx, sources, options, readByContent, consume)
}

// textFormats are known by how their text starts, after any white space. The rest is taken for CSV.
var textFormats = []struct {
	detect func(start string) bool
	read   func(*input.Stream) error
}{
	{graphml.Detect, graphml.Read},
	{jsonl.Detect, jsonl.Read},
}

func readByContent(in *input.Stream) error {
	if in.StartsWith("PAR1\x15") || in.StartsWith("PAR1\x00") {
		return readParquet(in)
	}
	for _, other := range unsupportedFormats {
		if in.StartsWith(other.magic) {
			return errors.New(other.advice)
		}
	}
	head, whole, err := in.StartText()
	if err != nil {
		return err
	}
	start := strings.TrimSpace(head)
	for _, other := range unsupportedTextFormats {
		if other.start.MatchString(start) {
			return errors.New(other.advice)
		}
	}
	if start == "" && whole {
		in.Report.Format = "empty"
		in.Report.Note("it is empty")
		return nil
	}
	for _, format := range textFormats {
		if format.detect(start) {
			return format.read(in)
		}
	}
	return csv.Read(in)
}
