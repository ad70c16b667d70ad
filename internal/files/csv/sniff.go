package csv

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/internal/files/delimited"
	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/internal/files/table"
	"github.com/gstore-db/gstore/internal/files/textin"
	"github.com/gstore-db/gstore/schema"
)

// titleLines is how many lines that are neither blank nor comments may stand above a header.
const titleLines = 20

var separatorLine = regexp.MustCompile(`^"?(?i:sep)=([ -~\t])"?[,;\t]*(?:\r\n?|\n)`)

// document is how the rows of a delimited file are read.
type document struct {
	delimited.Dialect
	*table.Mapping
	header []cell.Field
	nulls  []string
	// allQuoted files quote every cell, so "" is no more than an empty cell.
	allQuoted bool
}

// sniffer finds the delimiter and the header in the first lines of a file.
type sniffer struct {
	in         *input.Stream
	options    *input.Options
	delimiters []byte
}

// sniff reads up to the first row of data.
func sniff(in *input.Stream) (*document, error) {
	head, whole, err := in.Text.Head(input.HeadBytes)
	if err != nil {
		return nil, err
	}
	if first, _ := textin.CutLine(head); strings.Count(first, "\x00") > 1 {
		return nil, errors.New("it is binary, and not a graph file: CSV, an edge list, JSON Lines, GraphML and Parquet can be read")
	}
	s := sniffer{in, in.Options, []byte(",;\t|")}
	if match := separatorLine.FindStringSubmatch(head); match != nil {
		s.delimiters = []byte(match[1])
		head = head[len(in.Text.Take(len(match[0])).Text):]
	}
	if in.Options.Delimiter != 0 {
		s.delimiters = []byte{in.Options.Delimiter}
	}
	if !whole {
		if head = head[:strings.LastIndexAny(head[:len(head)-1], "\r\n")+1]; head == "" {
			return nil, in.ErrorAt(in.Text.Line, fmt.Errorf("%w: the line is longer than %d MiB, which is too long for a header", schema.ErrLimit, input.HeadBytes>>20))
		}
	}
	if !in.Options.NoHeader {
		if found := s.findHeader(head); found != nil {
			return s.accept(found)
		}
	}
	return s.edgeList(head)
}

// candidate is a line that may be the header.
type candidate struct {
	table  *document
	err    error
	line   int64
	end    int // the offset of the row after it
	titles int
	fits   bool // whether the row after it has as many cells
}

func (s *sniffer) findHeader(head string) (first *candidate) {
	above, titles := "", 0
	for rest, line := head, s.in.Text.Line; rest != "" && titles <= titleLines; line++ {
		text, after := textin.CutLine(rest)
		if strings.TrimSpace(text) != "" {
			if c := s.bestCandidate(textin.Chunk{Text: rest, Line: line}, above, titles); c != nil {
				c.end, c.titles = len(head)-c.end, titles
				if c.fits {
					return c
				}
				if first == nil {
					first = c
				}
			}
			if !delimited.IsComment(text) {
				titles++
			}
		}
		above, rest = text, after
	}
	return first
}

// bestCandidate tries each delimiter on the row at the start of text. The end of
// its result counts from the end of text.
func (s *sniffer) bestCandidate(text textin.Chunk, above string, titles int) (best *candidate) {
	delimiters := s.delimiters
	if titles == 0 && len(delimiters) > 1 {
		delimiters = append(slices.Clip(delimiters), delimited.Whitespace)
	}
	for _, delimiter := range delimiters {
		rows := delimited.Scanner{Dialect: delimited.Dialect{Delimiter: delimiter}, Rest: text, MaxCells: input.HeadBytes}
		if !rows.Next() || rows.Err != nil || rows.Origin.Line != text.Line || best != nil && rows.Count <= len(best.table.header) {
			continue
		}
		if delimited.IsComment(text.Text) && rows.Cells[0].Text != "#" { // a lone # heads a column of row numbers
			continue
		}
		d := &document{Dialect: rows.Dialect, header: slices.Clone(rows.Cells), nulls: s.options.Nulls}
		var err error
		d.Mapping, err = table.NewMapping(d.header, *s.in.Source, s.options)
		guessedSpaces := delimiter == delimited.Whitespace && len(delimiters) > 1
		if errors.Is(err, table.ErrNoRoles) || guessedSpaces && (best != nil || err != nil || d.From != 0 || d.To != 1) ||
			err == nil && d.continuesData(above) {
			continue
		}
		best = &candidate{table: d, err: err, line: text.Line, end: len(rows.Rest.Text)}
		filled := rows.Filled
		best.fits = !rows.Next() || rows.Filled <= len(d.header) && rows.Count >= filled
	}
	return best
}

// continuesData reports whether a supposed header of nodes is more likely a row
// of data in which one cell happens to be "id" or "key".
func (d *document) continuesData(above string) bool {
	if d.Style != table.PlainStyle || d.HoldsEdges() || delimited.IsComment(above) {
		return false
	}
	row := delimited.Scanner{Dialect: d.Dialect, Rest: textin.Chunk{Text: above}, MaxCells: len(d.header)}
	return row.Next() && row.Count == len(d.header) && !slices.ContainsFunc(row.Cells, func(f cell.Field) bool { return f.Text == "" })
}

func (s *sniffer) accept(c *candidate) (*document, error) {
	if slices.ContainsFunc(c.table.header, func(f cell.Field) bool { return !utf8.ValidString(f.Text) }) {
		c.err = textin.ErrEncoding
	}
	if c.err != nil {
		return nil, s.in.ErrorAt(c.line, c.err)
	}
	if c.titles > 0 {
		s.in.Report.Note("the header is on line %d, and what stands above it was left out", c.line)
	}
	s.in.Text.Take(c.end)
	c.table.allQuoted = !slices.ContainsFunc(c.table.header, func(f cell.Field) bool { return !f.Quoted && f.Text != "" })
	return c.table, nil
}
