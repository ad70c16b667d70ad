package render

import (
	"cmp"
	"context"
	"io"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/gstore-db/gstore/internal/safetext"
)

const (
	// A table measures this many rows, or bytes, before it writes them. Later rows may widen a column.
	windowRows, windowBytes = 1000, 1 << 20
	// widestColumn keeps one long cell from padding all the others. Nothing is cut.
	widestColumn = 100

	bold, faint, plain = "\x1b[1m", "\x1b[2m", "\x1b[0m"
)

// Figure is a number that has been formatted. A [Table] aligns it on the right.
type Figure string

// Table aligns rows under their headings, by their width on a terminal.
type Table struct {
	out      output
	style    Style
	headings []tableCell // nil once they are written
	widths   []int
	numeric  []bool // the column has had a number, and so is aligned on the right
	held     []tableCell
	bytes    int
}

type tableCell struct {
	text     string
	width    int
	emphasis string
	long     any // a value whose text is too long to hold, and is made as it is written
}

// NewTable returns a table that writes to w. It must be closed.
func NewTable(w io.Writer, style Style, headings ...string) *Table {
	t := &Table{out: output{w: w}, style: style, widths: make([]int, len(headings)), numeric: make([]bool, len(headings))}
	for i, heading := range headings {
		t.headings = append(t.headings, t.measure(i, tableCell{text: heading, emphasis: bold}))
	}
	return t
}

// Add takes a value for each column, and reports whether the output is still being read.
func (t *Table) Add(row ...any) bool {
	for i, x := range row {
		var c tableCell
		switch x := x.(type) {
		case Figure:
			c.text, t.numeric[i] = string(x), true
		case int64, float64:
			c, t.numeric[i] = cellOf(x), true
		case nil:
			c = cellOf(x)
			c.emphasis = faint
		default:
			c = cellOf(x)
		}
		if t.held, t.bytes = append(t.held, t.measure(i, c)), t.bytes+len(c.text); c.long != nil {
			t.bytes += windowBytes
		}
	}
	return len(t.held) < windowRows*len(row) && t.bytes < windowBytes || t.write() == nil
}

func cellOf(x any) tableCell {
	if text, ok := shortText(func(o *output) { o.addCellText(x) }); ok {
		return tableCell{text: text}
	}
	return tableCell{long: x}
}

// Close writes the rows that are left, and returns the first error.
func (t *Table) Close() error { return t.write() }

func (t *Table) measure(column int, c tableCell) tableCell {
	c.text = safetext.Terminal(c.text)
	if c.width = runewidth.StringWidth(c.text); c.long != nil {
		c.width = widestColumn
	}
	t.widths[column] = max(t.widths[column], min(c.width, widestColumn))
	return c
}

func (t *Table) write() error {
	if t.headings != nil {
		rule := make([]tableCell, len(t.widths))
		for i, width := range t.widths {
			rule[i] = tableCell{text: strings.Repeat("-", width), width: width, emphasis: faint}
		}
		t.line(t.headings)
		t.line(rule)
	}
	for start := 0; start < len(t.held) && t.out.spill(); start += len(t.widths) {
		t.line(t.held[start : start+len(t.widths)])
	}
	clear(t.held)
	t.headings, t.held, t.bytes = nil, t.held[:0], 0
	return cmp.Or(t.out.flush(), t.out.stopped)
}

func (t *Table) line(cells []tableCell) {
	const gap = 2
	spaces := 0 // spaces are written only if text follows
	for i, c := range cells {
		padding := max(0, t.widths[i]-c.width)
		if t.numeric[i] {
			spaces, padding = spaces+padding, 0
		}
		if c.text != "" || c.long != nil {
			t.out.text, spaces = append(t.out.text, strings.Repeat(" ", spaces)...), 0
		}
		if c.long != nil {
			t.out.addEscaped(safetext.Terminal, func(o *output) { o.addCellText(c.long) })
		}
		if t.style.Colour && c.emphasis != "" {
			c.text = c.emphasis + c.text + plain
		}
		t.out.text, spaces = append(t.out.text, c.text...), spaces+padding+gap
	}
	t.out.text = append(t.out.text, '\n')
}

// WriteTable writes a result as a table.
func WriteTable(ctx context.Context, w io.Writer, rows Rows, style Style) error {
	table := NewTable(w, style, rows.Columns()...)
	table.out.ctx = ctx
	for more := true; more; {
		more = rows.Next() && table.Add(rows.Values()...)
	}
	if err := rows.Err(); err != nil {
		return err
	}
	return table.Close()
}

// Indented returns rows of equal length as indented lines whose cells are in columns, with no headings.
func Indented(rows [][]string) (lines []string) {
	if len(rows) == 0 {
		return nil
	}
	var text strings.Builder
	table := NewTable(&text, Style{}, make([]string, len(rows[0]))...)
	table.headings = nil
	for _, row := range rows {
		for i, c := range row {
			table.held = append(table.held, table.measure(i, tableCell{text: c}))
		}
	}
	_ = table.Close() // a strings.Builder does not fail
	for line := range strings.Lines(text.String()) {
		lines = append(lines, "  "+strings.TrimSuffix(line, "\n"))
	}
	return lines
}
