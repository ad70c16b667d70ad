package render

import "github.com/gstore-db/gstore"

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
