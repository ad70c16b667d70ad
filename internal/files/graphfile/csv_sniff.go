package graphfile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gstore-db/gstore/internal/files/graphfile/textin"
	"github.com/gstore-db/gstore/schema"
)

// titleLines is how many lines that are neither blank nor comments may stand above a header.
const titleLines = 20

var separatorLine = regexp.MustCompile(`^"?(?i:sep)=([ -~\t])"?[,;\t]*(?:\r\n?|\n)`)

// csvTable is how the rows of a delimited file are read.
type csvTable struct {
	dialect
	*layout
	header []field
	nulls  []string
	// allQuoted files quote every cell, so "" is no more than an empty cell.
	allQuoted bool
}

// sniffer finds the delimiter and the header in the first lines of a file.
type sniffer struct {
	in         *input
	options    *Options
	delimiters []byte
}

// sniff reads up to the first row of data.
func (r *reader) sniff(in *input, head string, whole bool) (*csvTable, error) {
	if first, _ := textin.CutLine(head); strings.Count(first, "\x00") > 1 {
		return nil, errors.New("it is binary, and not a graph file: CSV, an edge list, JSON Lines, GraphML and Parquet can be read")
	}
	s := sniffer{in, r.options, []byte(",;\t|")}
	if match := separatorLine.FindStringSubmatch(head); match != nil {
		s.delimiters = []byte(match[1])
		head = head[len(in.text.Take(len(match[0])).Text):]
	}
	if r.options.Delimiter != 0 {
		s.delimiters = []byte{r.options.Delimiter}
	}
	if !whole {
		if head = head[:strings.LastIndexAny(head[:len(head)-1], "\r\n")+1]; head == "" {
			return nil, in.errorAt(in.text.Line, fmt.Errorf("%w: the line is longer than %d MiB, which is too long for a header", schema.ErrLimit, headBytes>>20))
		}
	}
	if !r.options.NoHeader {
		if found := s.findHeader(head); found != nil {
			return s.accept(found)
		}
	}
	return s.edgeList(head)
}

// candidate is a line that may be the header.
type candidate struct {
	table  *csvTable
	err    error
	line   int64
	end    int // the offset of the row after it
	titles int
	fits   bool // whether the row after it has as many cells
}

func (s *sniffer) findHeader(head string) (first *candidate) {
	above, titles := "", 0
	for rest, line := head, s.in.text.Line; rest != "" && titles <= titleLines; line++ {
		text, after := textin.CutLine(rest)
		if strings.TrimSpace(text) != "" {
			if c := s.bestReading(textin.Chunk{Text: rest, Line: line}, above, titles); c != nil {
				c.end, c.titles = len(head)-c.end, titles
				if c.fits {
					return c
				}
				if first == nil {
					first = c
				}
			}
			if !isComment(text) {
				titles++
			}
		}
		above, rest = text, after
	}
	return first
}

// bestReading tries each delimiter on the row at the start of text. The end of
// its result counts from the end of text.
func (s *sniffer) bestReading(text textin.Chunk, above string, titles int) (best *candidate) {
	delimiters := s.delimiters
	if titles == 0 && len(delimiters) > 1 {
		delimiters = append(slices.Clip(delimiters), whitespace)
	}
	for _, delimiter := range delimiters {
		rows := splitter{dialect: dialect{delimiter: delimiter}, rest: text, most: headBytes}
		if !rows.next() || rows.err != nil || rows.at.Line != text.Line || best != nil && rows.count <= len(best.table.header) {
			continue
		}
		if isComment(text.Text) && rows.cells[0].text != "#" { // a lone # heads a column of row numbers
			continue
		}
		table := &csvTable{dialect: rows.dialect, header: slices.Clone(rows.cells), nulls: s.options.Nulls}
		var err error
		table.layout, err = newLayout(table.header, *s.in.Source, s.options)
		guessedSpaces := delimiter == whitespace && len(delimiters) > 1
		if errors.Is(err, errNoRoles) || guessedSpaces && (best != nil || err != nil || table.from != 0 || table.to != 1) ||
			err == nil && table.continuesData(above) {
			continue
		}
		best = &candidate{table: table, err: err, line: text.Line, end: len(rows.rest.Text)}
		filled := rows.filled
		best.fits = !rows.next() || rows.filled <= len(table.header) && rows.count >= filled
	}
	return best
}

// continuesData reports whether a supposed header of nodes is more likely a row
// of data in which one cell happens to be "id" or "key".
func (t *csvTable) continuesData(above string) bool {
	if t.style != plainStyle || t.holdsEdges() || isComment(above) {
		return false
	}
	row := splitter{dialect: t.dialect, rest: textin.Chunk{Text: above}, most: len(t.header)}
	return row.next() && row.count == len(t.header) && !slices.ContainsFunc(row.cells, func(f field) bool { return f.text == "" })
}

func (s *sniffer) accept(c *candidate) (*csvTable, error) {
	if slices.ContainsFunc(c.table.header, func(f field) bool { return !utf8.ValidString(f.text) }) {
		c.err = textin.ErrEncoding
	}
	if c.err != nil {
		return nil, s.in.errorAt(c.line, c.err)
	}
	if c.titles > 0 {
		s.in.report.note("the header is on line %d, and what stands above it was left out", c.line)
	}
	s.in.text.Take(c.end)
	c.table.allQuoted = !slices.ContainsFunc(c.table.header, func(f field) bool { return !f.quoted && f.text != "" })
	return c.table, nil
}
