package graphfile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gstore-db/gstore/internal/graphfile/cell"
	"github.com/gstore-db/gstore/internal/graphfile/textin"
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

// edgeList reads a file without a header, if nothing suggests that its first row is one.
func (s *sniffer) edgeList(head string) (*csvTable, error) {
	first, comment := "", ""
	for rest := head; rest != "" && first == ""; {
		var line string
		if line, rest = textin.CutLine(rest); isComment(line) {
			comment = strings.TrimLeft(line, "#%/")
		} else {
			first = strings.TrimSpace(line)
		}
	}
	table := &csvTable{dialect: dialect{s.delimiterOf(first), true}, nulls: s.options.Nulls}
	rows := splitter{dialect: table.dialect, rest: textin.Chunk{Text: head, Line: s.in.text.Line}, most: headBytes}
	cells, line := []field{{}, {}}, rows.rest.Line
	if rows.next() {
		cells, line = slices.Clone(rows.cells[:rows.filled]), rows.at.Line
	}
	if !utf8.ValidString(first) || !utf8.ValidString(comment) && s.options.Encoding != "" {
		return nil, s.in.errorAt(line, textin.ErrEncoding)
	}
	names := splitter{dialect: table.dialect, rest: textin.Chunk{Text: comment}, most: headBytes}
	if names.next() && names.filled == len(cells) && utf8.ValidString(comment) {
		var err error
		if table.layout, err = newLayout(names.cells[:names.filled], *s.in.Source, s.options); err == nil {
			return table, nil
		}
	}
	if len(cells) >= 2 && (s.options.NoHeader || s.in.Holds != Nodes && (comment != "" || looksLikeEdges(cells, &rows))) || s.options.NoHeader {
		var err error
		if table.layout, err = newLayout(s.positionalNames(cells), *s.in.Source, s.options); err == nil {
			return table, nil
		}
	}
	advice := "if the first row is an edge already, say --no-header"
	if s.in.Holds == Nodes {
		advice = "if the header is in another file, give both, as in --nodes header.csv,rows.csv"
	}
	return nil, s.in.errorAt(line, fmt.Errorf("%w; %s", explainNoRoles(cells, s.in.Holds), advice))
}

func (s *sniffer) delimiterOf(row string) byte {
	if len(s.delimiters) == 1 {
		return s.delimiters[0]
	}
	if words := strings.Fields(row); len(words) >= 2 && isDigits(words[0]) && isDigits(words[1]) && !strings.Contains(row, "\t") {
		return whitespace
	}
	for _, delimiter := range []byte("\t;|,") {
		if strings.IndexByte(row, delimiter) >= 0 {
			return delimiter
		}
	}
	return whitespace
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// looksLikeEdges reports whether the first row is of a kind with the rows after it.
func looksLikeEdges(first []field, rows *splitter) bool {
	if isDigits(first[0].text) && isDigits(first[1].text) {
		return true
	}
	const sample = 10000
	numbered := false
	for n := 0; n < sample && rows.next(); n++ {
		if rows.filled < 2 || rows.filled > len(first) {
			return false
		}
		a, b := rows.cells[0].text, rows.cells[1].text
		if a == first[1].text || b == first[0].text || a == first[0].text && b != first[1].text {
			return true
		}
		numbered = numbered || isDigits(a) && !isDigits(first[0].text) || isDigits(b) && !isDigits(first[1].text)
	}
	return rows.delimiter == whitespace && !numbered && (len(first) == 2 || len(first) == 3 && isNumber(first[2].text))
}

func isNumber(text string) bool {
	_, err := cell.Format{Type: cell.Float}.Parse(text)
	return err == nil
}

// positionalNames names the columns of a file without a header. The options may
// give roles to column1, column2 and so on.
func (s *sniffer) positionalNames(row []field) []field {
	names := make([]field, len(row))
	for i := range names {
		names[i].text = "column" + strconv.Itoa(i+1)
	}
	switch o := s.options; {
	case len(names) == 0 || slices.ContainsFunc(names, func(f field) bool { return f.text == o.KeyColumn && s.in.Holds != Edges || f.text == o.SourceColumn }):
	case s.in.Holds == Nodes:
		names[0].text = "id"
	case len(names) >= 2:
		names[0].text, names[1].text = "source", "target"
		if len(names) == 3 && isNumber(row[2].text) && o.TypeColumn != names[2].text {
			names[2].text = "weight"
		}
	}
	return names
}
