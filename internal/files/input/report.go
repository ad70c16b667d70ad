package input

import (
	"fmt"
	"slices"
)

// Report is what was found out about a source.
type Report struct {
	Name                                     string
	Format, Compression, Encoding, Delimiter string
	Columns                                  []ColumnReport
	Notes                                    []string // what a user should know, each said once
}

// ColumnReport is how one column was read.
type ColumnReport struct {
	Name string
	Role string // key, labels, source, target, type, property or ignored
	Type string // of the property, if the column gives one
}

// Note adds a note, unless it is there or there are many.
func (r *Report) Note(format string, args ...any) {
	const most = 20
	if note := fmt.Sprintf(format, args...); len(r.Notes) < most && !slices.Contains(r.Notes, note) {
		r.Notes = append(r.Notes, note)
	}
}
