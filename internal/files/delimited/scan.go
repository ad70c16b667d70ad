package delimited

import (
	"bytes"
	"errors"
	"strings"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/textin"
)

// encoding/csv is not used because it drops the CR of a quoted CRLF, cannot tell
// "" from an empty cell, and copies every row.

// The faults of a row.
var (
	ErrOpenQuote  = errors.New("a quote is never closed")
	errAfterQuote = errors.New(`text follows a closing quote: inside quotes, write a quote as ""`)
)

// Whitespace as a delimiter stands for any run of spaces and tabs.
const Whitespace = ' '

// Dialect is how a file separates its cells and rows.
type Dialect struct {
	Delimiter byte
	// Headerless files have a row on each line, and comments.
	Headerless bool
}

// IsComment reports whether a line starts as the comments of edge lists do.
func IsComment(line string) bool {
	return strings.HasPrefix(line, "#") || strings.HasPrefix(line, "%") || strings.HasPrefix(line, "//")
}

// isPadding reports whether c is dropped around a cell.
func (d Dialect) isPadding(c byte) bool { return c == ' ' || c == '\t' && d.Delimiter != '\t' }

// WholeRows returns how much of text is whole rows. It agrees with [Scanner] that
// a quote opens only at the start of a cell.
func (d Dialect) WholeRows(text []byte) (end int) {
	if d.Headerless {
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

func (d Dialect) endsWithCellStart(text []byte) bool {
	i := len(text) - 1
	for ; i >= 0 && d.isPadding(text[i]); i-- {
		if d.Delimiter == Whitespace {
			return true
		}
	}
	return i < 0 || text[i] == d.Delimiter || text[i] == '\n' || text[i] == '\r'
}

// Scanner cuts a chunk into rows of cells.
type Scanner struct {
	Dialect
	Rest     textin.Chunk
	MaxCells int // how many cells of a row are kept

	// The current row.
	Origin  ingest.Origin
	Cells   []cell.Field
	Count   int // its cells, kept or not
	Filled  int // its cells up to the last that is not empty
	Err     error
	ErrCell int
}

// Next moves to the next row that holds anything.
func (s *Scanner) Next() bool {
	for s.Rest.Text != "" {
		text := s.Rest.Text
		s.Origin.Line = s.Rest.Line
		if s.Headerless {
			if text, s.Rest.Text = textin.CutLine(text); IsComment(text) {
				text = ""
			}
			s.split(text)
		} else {
			_, s.Rest.Text = textin.CutLine(text[s.split(text):])
		}
		s.Rest.Line++
		if s.Filled > 0 || s.Err != nil {
			return true
		}
	}
	return false
}

// split reads the row at the start of text, and returns its length without the line end.
func (s *Scanner) split(text string) int {
	s.Cells, s.Count, s.Filled, s.Err = s.Cells[:0], 0, 0, nil
	for i := 0; ; i++ {
		for i < len(text) && s.isPadding(text[i]) {
			i++
		}
		var f cell.Field
		if i < len(text) && text[i] == '"' {
			f, i = s.quotedCell(text, i)
		} else {
			f.Text, i = s.bareCell(text, i)
		}
		if s.Count++; s.Count <= s.MaxCells {
			s.Cells = append(s.Cells, f)
		}
		if f.Text != "" {
			s.Filled = s.Count
		}
		if i == len(text) || text[i] == '\n' || text[i] == '\r' {
			s.Origin.Text = text[:i]
			return i
		}
	}
}

func (s *Scanner) bareCell(text string, start int) (cell string, end int) {
	delimiter := s.Delimiter
	for end = start; end < len(text); end++ {
		if c := text[end]; c == delimiter || c <= '\r' && (c == '\n' || c == '\r' || c == '\t' && delimiter == Whitespace) {
			break
		}
	}
	last := end
	for last > start && s.isPadding(text[last-1]) {
		last--
	}
	return text[start:last], end
}

func (s *Scanner) quotedCell(text string, start int) (f cell.Field, end int) {
	end = start
	for end < len(text) && text[end] == '"' {
		closing := strings.IndexByte(text[end+1:], '"')
		if closing < 0 {
			s.Err, s.ErrCell = ErrOpenQuote, s.Count
			return cell.Field{}, len(text)
		}
		end += closing + 2
	}
	inside := text[start+1 : end-1]
	s.Rest.Line += textin.CountLines(inside)
	extra, end := s.bareCell(text, end)
	if extra != "" && s.Err == nil {
		s.Err, s.ErrCell = errAfterQuote, s.Count
	}
	return cell.Field{Text: strings.ReplaceAll(inside, `""`, `"`), Quoted: true}, end
}
