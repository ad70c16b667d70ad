package csv

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/internal/files/delimited"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/internal/files/table"
	"github.com/gstore-db/gstore/internal/files/textin"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

// chunkParser turns the rows of one chunk into a batch.
type chunkParser struct {
	table.RowBuilder
	rows  delimited.Scanner
	last  rowStart // of the last good row
	fatal error
}

type rowStart struct {
	line int64
	cell string
}

func readRows(d *document, in *input.Stream) error {
	in.File = d.File(in.Name)
	var last rowStart
	err := ingest.InOrder(in.Context(),
		func() (textin.Chunk, error) { return in.Text.Next(d.WholeRows) },
		func(chunk textin.Chunk, p *chunkParser) { p.parse(d, in.File, chunk) },
		func(p *chunkParser) error {
			last = cmp.Or(p.last, last)
			if err := in.Yield(&p.Batch); err != nil {
				return err
			}
			return p.fatal
		})
	if slices.Contains([]string{"total", "totals", "grand total", "sum"}, input.FoldName(last.cell)) {
		in.Report.Note("the last row, line %d, starts with %s and was imported; if it is a row of totals, remove it", last.line, safetext.Excerpt(last.cell))
	}
	return err
}

func (p *chunkParser) parse(d *document, file *ingest.File, chunk textin.Chunk) {
	p.Reset(d.Mapping, file)
	p.rows, p.last, p.fatal = d.scanner(chunk), rowStart{}, nil
	valid := utf8.ValidString(chunk.Text)
	for p.rows.Next() {
		position, err := d.checkShape(&p.rows)
		if err == nil && !valid {
			if position = slices.IndexFunc(p.rows.Cells, func(f cell.Field) bool { return !utf8.ValidString(f.Text) }); position >= 0 {
				err = textin.ErrEncoding
			}
		}
		if err == nil {
			position, err = p.readProperties(d)
		}
		switch {
		case err == nil:
			p.FinishRow(p.rows.Cells, p.rows.Origin)
			p.last.line, p.last.cell = p.rows.Origin.Line, p.rows.Cells[0].Text
		case errors.Is(err, delimited.ErrOpenQuote) && !d.Headerless: // skipping this row would skip all after it
			p.fatal = file.ErrorAt(ingest.Origin{Line: p.rows.Origin.Line}, d.titleAt(position), err)
		default:
			p.Batch.Reject(p.rows.Origin, d.titleAt(position), err)
		}
	}
}

func (d *document) scanner(chunk textin.Chunk) delimited.Scanner {
	return delimited.Scanner{Dialect: d.Dialect, Rest: chunk, MaxCells: len(d.Columns)}
}

func (d *document) titleAt(position int) string {
	if position < len(d.Columns) {
		return d.Columns[position].Title()
	}
	return strconv.Itoa(position + 1)
}

// checkShape returns the position of the cell at fault, if the row does not fit
// the header. A separator at the end of either does not count.
func (d *document) checkShape(row *delimited.Scanner) (position int, err error) {
	want := len(d.Columns)
	if row.Err != nil || row.Count == want {
		return row.ErrCell, row.Err
	}
	for want > 0 && d.Columns[want-1].Header == "" {
		want--
	}
	if row.Count >= want && row.Filled <= len(d.Columns) {
		row.Cells = append(row.Cells, make([]cell.Field, len(d.Columns)-len(row.Cells))...)
		return 0, nil
	}
	model, advice := "the header", ""
	if d.Headerless {
		model = "the first row"
	}
	if row.Count > want {
		advice = "; a cell that holds the delimiter needs quotes"
	}
	return min(row.Count, len(d.Columns)), fmt.Errorf("ragged row: %s has %d columns, and this row has %d%s", model, want, row.Count, advice)
}

func (d *document) isNull(f cell.Field) bool {
	return f.Text == "" && (!f.Quoted || d.allQuoted) || slices.Contains(d.nulls, f.Text)
}

func (p *chunkParser) readProperties(d *document) (position int, err error) {
	p.StartRow()
	for _, i := range d.Properties {
		c, f := &d.Columns[i], p.rows.Cells[i]
		if d.isNull(f) {
			continue
		}
		var v schema.Value
		if d.Style == table.GremlinStyle && c.Format.List && c.Format.Type == cell.Text {
			v = splitEscapedList(f.Text, c.Format.Separator)
		} else if v, err = c.Format.Parse(f.Text); err != nil {
			return i, err
		}
		if err = p.SetProperty(c, v); err != nil {
			return i, err
		}
	}
	return 0, nil
}

// splitEscapedList reads a list of strings in which, as Neptune has it, a backslash protects a separator.
func splitEscapedList(text, separator string) schema.Value {
	var items []schema.Value
	var item strings.Builder
	for rest, more := text, text != ""; more; {
		var part string
		part, rest, more = strings.Cut(rest, separator)
		if before, escaped := strings.CutSuffix(part, `\`); escaped && more {
			item.WriteString(before + separator)
			continue
		}
		items = append(items, schema.StringValue(item.String()+part))
		item.Reset()
	}
	if items == nil {
		return schema.Value{}
	}
	return schema.ListValue(items)
}
