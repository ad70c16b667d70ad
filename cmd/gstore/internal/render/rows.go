package render

import (
	"io"

	"github.com/gstore-db/gstore"
)

// Rows is the part of [gstore.Rows] that the writers read.
type Rows interface {
	Columns() []string
	Next() bool
	Values() []any
	Err() error
	Stats() gstore.Stats
}

// Style says what the output is for.
type Style struct {
	// Terminal escapes control characters also in CSV.
	Terminal bool
	// Colour allows escape sequences for emphasis.
	Colour bool
	// Raw writes the text of CSV cells exactly, even if a spreadsheet would run it.
	Raw bool
}

// heldBytes is how much output is gathered before any is written.
const heldBytes = 64 << 10

// output gathers text, and keeps the first error.
type output struct {
	w       io.Writer
	text    []byte
	started bool // something has been written
	err     error
}

// spill writes the text if there is enough of it, and reports whether to go on.
func (o *output) spill() bool { return len(o.text) < heldBytes || o.flush() == nil }

func (o *output) flush() error {
	if o.err == nil && len(o.text) > 0 {
		_, o.err = o.w.Write(o.text)
	}
	o.text, o.started = o.text[:0], true
	return o.err
}
