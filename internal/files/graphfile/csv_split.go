package graphfile

import (
	"bytes"
	"errors"
	"strings"

	"github.com/gstore-db/gstore/internal/files/graphfile/textin"
	"github.com/gstore-db/gstore/internal/files/ingest"
)

// encoding/csv is not used because it drops the CR of a quoted CRLF, cannot tell
// "" from an empty cell, and copies every row.

var (
	errOpenQuote  = errors.New("a quote is never closed")
	errAfterQuote = errors.New(`text follows a closing quote: inside quotes, write a quote as ""`)
)

// whitespace as a delimiter stands for any run of spaces and tabs.
const whitespace = ' '

// dialect is how a file separates its cells and rows.
type dialect struct {
	delimiter byte
	// headerless files have a row on each line, and comments.
	headerless bool
}

func isComment(line string) bool {
	return strings.HasPrefix(line, "#") || strings.HasPrefix(line, "%") || strings.HasPrefix(line, "//")
}

// isPadding reports whether c is dropped around a cell.
func (d dialect) isPadding(c byte) bool { return c == ' ' || c == '\t' && d.delimiter != '\t' }

// wholeRows returns how much of text is whole rows. It agrees with splitter that
// a quote opens only at the start of a cell.
func (d dialect) wholeRows(text []byte) (end int) {
	if d.headerless {
		return textin.WholeLines(text)
	}
	for outside, at := 0, 0; ; {
		quote := bytes.IndexByte(text[at:], '"')
		if quote < 0 {
			quote = len(text) - at
		}
		if at += quote; at < len(text) && !d.endsWithCellStart(text[:at]) {
			at++
			continue
		}
		if lines := textin.WholeLines(text[outside:at]); lines > 0 {
			end = outside + lines
		}
		for at < len(text) && text[at] == '"' { // a doubled quote closes and opens again
			closing := bytes.IndexByte(text[at+1:], '"')
			if closing < 0 {
				return end
			}
			at += closing + 2
		}
		if outside = at; at == len(text) {
			return end
		}
	}
}

func (d dialect) endsWithCellStart(text []byte) bool {
	i := len(text) - 1
	for ; i >= 0 && d.isPadding(text[i]); i-- {
		if d.delimiter == whitespace {
			return true
		}
	}
	return i < 0 || text[i] == d.delimiter || text[i] == '\n' || text[i] == '\r'
}

// splitter cuts a chunk into rows of cells.
type splitter struct {
	dialect
	rest textin.Chunk
	most int // how many cells of a row are kept

	// The current row.
	at      ingest.Origin
	cells   []field
	count   int // its cells, kept or not
	filled  int // its cells up to the last that is not empty
	err     error
	errCell int
}

// next moves to the next row that holds anything.
func (s *splitter) next() bool {
	for s.rest.Text != "" {
		text := s.rest.Text
		s.at.Line = s.rest.Line
		if s.headerless {
			if text, s.rest.Text = textin.CutLine(text); isComment(text) {
				text = ""
			}
			s.split(text)
		} else {
			_, s.rest.Text = textin.CutLine(text[s.split(text):])
		}
		s.rest.Line++
		if s.filled > 0 || s.err != nil {
			return true
		}
	}
	return false
}

// split reads the row at the start of text, and returns its length without the line end.
func (s *splitter) split(text string) int {
	s.cells, s.count, s.filled, s.err = s.cells[:0], 0, 0, nil
	for i := 0; ; i++ {
		for i < len(text) && s.isPadding(text[i]) {
			i++
		}
		var f field
		if i < len(text) && text[i] == '"' {
			f, i = s.quotedCell(text, i)
		} else {
			f.text, i = s.bareCell(text, i)
		}
		if s.count++; s.count <= s.most {
			s.cells = append(s.cells, f)
		}
		if f.text != "" {
			s.filled = s.count
		}
		if i == len(text) || text[i] == '\n' || text[i] == '\r' {
			s.at.Text = text[:i]
			return i
		}
	}
}

func (s *splitter) bareCell(text string, start int) (cell string, end int) {
	delimiter := s.delimiter
	for end = start; end < len(text); end++ {
		if c := text[end]; c == delimiter || c <= '\r' && (c == '\n' || c == '\r' || c == '\t' && delimiter == whitespace) {
			break
		}
	}
	last := end
	for last > start && s.isPadding(text[last-1]) {
		last--
	}
	return text[start:last], end
}

func (s *splitter) quotedCell(text string, start int) (f field, end int) {
	end = start
	for end < len(text) && text[end] == '"' {
		closing := strings.IndexByte(text[end+1:], '"')
		if closing < 0 {
			s.err, s.errCell = errOpenQuote, s.count
			return field{}, len(text)
		}
		end += closing + 2
	}
	inside := text[start+1 : end-1]
	s.rest.Line += textin.CountLines(inside)
	extra, end := s.bareCell(text, end)
	if extra != "" && s.err == nil {
		s.err, s.errCell = errAfterQuote, s.count
	}
	return field{strings.ReplaceAll(inside, `""`, `"`), true}, end
}
