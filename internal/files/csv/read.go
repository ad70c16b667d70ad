package csv

import (
	"errors"
	"slices"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/internal/files/delimited"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/internal/files/spool"
	"github.com/gstore-db/gstore/internal/files/table"
	"github.com/gstore-db/gstore/internal/files/textin"
)

var delimiterNames = map[byte]string{',': "comma", ';': "semicolon", '\t': "tab", '|': "pipe", delimited.Whitespace: "white space"}

// Read reads delimited text, and the sources that continue it.
func Read(in *input.Stream) error {
	d, err := sniff(in)
	if err != nil {
		return err
	}
	in.Report.Format = "CSV with a " + d.Style.String()
	if d.Headerless {
		in.Report.Format = "edge list"
	}
	if in.Report.Delimiter = delimiterNames[d.Delimiter]; in.Report.Delimiter == "" {
		in.Report.Delimiter = string(rune(d.Delimiter))
	}
	// The types of a table that states them need only the habits shown by its first rows.
	sample, err := d.profileHead(in.Text)
	if err != nil {
		return err
	}
	if d.needsWholeProfile(sample) {
		return readInTwoPasses(d, in)
	}
	return eachPart(d, in, func(part *input.Stream) error {
		if part != in {
			more, err := d.profileHead(part.Text)
			if err != nil {
				return err
			}
			sample.merge(more)
		}
		d.inferFormats(sample, in.Options, in.Report)
		d.Describe(in)
		return readRows(d, part)
	})
}

// readInTwoPasses goes through all rows to find their types, and then reads a copy of them.
func readInTwoPasses(d *document, in *input.Stream) error {
	copied := spool.New(in.Options.TempDir)
	defer copied.Close()
	type section struct {
		part             *input.Stream
		start, end, line int64
	}
	var sections []section
	found := d.newProfile()
	err := eachPart(d, in, func(part *input.Stream) error {
		start, line := copied.Size(), part.Text.Line
		part.SetActivity("finding the types in")
		err := ingest.InOrder(in.Context(),
			func() (textin.Chunk, error) {
				chunk, err := part.Text.Next(d.WholeRows)
				if err == nil {
					_, err = copied.Write([]byte(chunk.Text))
				}
				return chunk, err
			},
			func(chunk textin.Chunk, s *tableProfile) { *s = *d.profile(chunk) },
			func(s *tableProfile) error { found.merge(s); return nil })
		sections = append(sections, section{part, start, copied.Size(), line})
		return err
	})
	if err != nil {
		return err
	}
	d.inferFormats(found, in.Options, in.Report)
	d.Describe(in)
	for _, s := range sections {
		s.part.Replay(copied.Section(s.start, s.end), s.end-s.start, s.line)
		if err := readRows(d, s.part); err != nil {
			return s.part.Locate(err)
		}
	}
	return nil
}

// eachPart calls read for in, and then for each source that continues it.
func eachPart(d *document, in *input.Stream, read func(*input.Stream) error) error {
	if err := read(in); err != nil {
		return err
	}
	return in.EachContinuation(func(part *input.Stream) error {
		part.Report.Format, part.Report.Delimiter = "rows for the header of "+in.Name, in.Report.Delimiter
		if err := skipRepeatedHeader(d, part); err != nil {
			return err
		}
		return read(part)
	})
}

func skipRepeatedHeader(d *document, part *input.Stream) error {
	head, _, err := part.StartText()
	rows := delimited.Scanner{Dialect: d.Dialect, Rest: textin.Chunk{Text: head, Line: 1}, MaxCells: input.HeadBytes}
	if err != nil || d.Headerless || !rows.Next() {
		return err
	}
	if slices.EqualFunc(rows.Cells, d.header, func(a, b cell.Field) bool { return input.FoldName(a.Text) == input.FoldName(b.Text) }) {
		part.Text.Take(len(head) - len(rows.Rest.Text))
	} else if other, err := table.NewMapping(rows.Cells, d.Source, part.Options); err == nil && other.Style == d.Style {
		return part.ErrorAt(rows.Origin.Line, errors.New("the file has a header of its own, unlike that of the file before it: give it separately"))
	}
	return nil
}
