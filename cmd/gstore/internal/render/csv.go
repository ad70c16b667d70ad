package render

import (
	"cmp"
	"context"
	"io"
	"strings"

	"github.com/gstore-db/gstore/internal/safetext"
)

// WriteCSV writes a result with a header. Null is an empty cell, and a list, a map or an
// element is JSON.
func WriteCSV(ctx context.Context, w io.Writer, rows Rows, style Style) error {
	out := output{ctx: ctx, w: w}
	var header []any
	for _, column := range rows.Columns() {
		header = append(header, column)
	}
	out.addCSVRow(header, style)
	for out.spill() && rows.Next() {
		out.addCSVRow(rows.Values(), style)
	}
	if err := cmp.Or(rows.Err(), out.stopped); err != nil {
		return err
	}
	return out.flush()
}

func (o *output) addCSVRow(row []any, style Style) {
	o.addEach(len(row), ",", func(i int) {
		x := row[i]
		switch text, isText := x.(string); {
		case x == nil && len(row) == 1:
			o.add(`""`) // readers skip an empty line
		case x == nil:
		case isComposite(x):
			o.addCSVCell(func(cell *output) { cell.addJSON(x) })
		case !isText:
			o.addCellText(x)
		case len(text) <= heldBytes:
			o.text = safetext.AppendCSV(o.text, style.csvText(text, true))
		default:
			o.addCSVCell(func(cell *output) {
				first := true
				for chunk := range cell.chunks(text) {
					cell.add(style.csvText(chunk, first))
					first = first && strings.Trim(chunk, " \n") == ""
				}
			})
		}
	})
	o.add("\n")
}

// csvText returns some of the text of a cell. Only white space may come before the first part.
func (s Style) csvText(text string, first bool) string {
	if first && !s.Raw {
		text = safetext.GuardFormula(text)
	}
	if s.Terminal && !s.Raw {
		return safetext.Terminal(text)
	}
	return text
}

// addCSVCell quotes a long cell whatever it holds.
func (o *output) addCSVCell(write func(*output)) {
	if text, ok := shortText(write); ok {
		o.text = safetext.AppendCSV(o.text, text)
		return
	}
	o.add(`"`)
	o.addEscaped(func(text string) string { return strings.ReplaceAll(text, `"`, `""`) }, write)
	o.add(`"`)
}
