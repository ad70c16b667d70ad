package render

import (
	"io"

	"github.com/gstore-db/gstore/internal/safetext"
)

// WriteCSV writes a result with a header. Null is an empty cell, and a list, a map or an
// element is JSON.
func WriteCSV(w io.Writer, rows Rows, style Style) error {
	out := output{w: w}
	var header []any
	for _, column := range rows.Columns() {
		header = append(header, column)
	}
	out.text = appendCSVRow(out.text, header, style)
	for out.spill() && rows.Next() {
		out.text = appendCSVRow(out.text, rows.Values(), style)
	}
	if err := rows.Err(); err != nil {
		return err
	}
	return out.flush()
}

func appendCSVRow(dst []byte, row []any, style Style) []byte {
	for i, x := range row {
		if i > 0 {
			dst = append(dst, ',')
		}
		switch text, isText := x.(string); {
		case x == nil && len(row) == 1:
			dst = append(dst, `""`...) // readers skip an empty line
		case x == nil:
		case isComposite(x):
			dst = safetext.AppendCSV(dst, string(appendJSON(nil, x)))
		case !isText:
			dst = append(dst, cellText(x)...)
		case style.Raw:
			dst = safetext.AppendCSV(dst, text)
		case style.Terminal:
			dst = safetext.AppendCSV(dst, safetext.Terminal(safetext.GuardFormula(text)))
		default:
			dst = safetext.AppendCSV(dst, safetext.GuardFormula(text))
		}
	}
	return append(dst, '\n')
}
