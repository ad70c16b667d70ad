package cell

import (
	"time"

	"github.com/gstore-db/gstore/internal/files/jsonvalue"
	"github.com/gstore-db/gstore/schema"
)

// PlainText returns a string as it is, a date or a number as programs write it,
// and a list or a map as JSON.
func PlainText(v schema.Value) string {
	switch v.Kind() {
	case schema.KindString:
		return v.Text()
	case schema.KindFloat:
		return schema.FormatFloat(v.Float())
	case schema.KindDate:
		return v.Date().String()
	case schema.KindDateTime:
		return v.DateTime().Format(time.RFC3339Nano)
	}
	return string(jsonvalue.Append(nil, v, nil))
}

// Field is the text of one cell.
type Field struct {
	Text   string
	Quoted bool
}
