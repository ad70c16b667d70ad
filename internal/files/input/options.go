package input

import (
	"strings"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/schema"
)

// Options settles what the content of a source leaves open. Its zero value is the default.
type Options struct {
	// These name columns, in any case. Each applies to the sources that have such a column.
	KeyColumn, LabelColumn, SourceColumn, TargetColumn, TypeColumn string
	IgnoreColumns                                                  []string
	ColumnTypes                                                    map[string]cell.Format

	Encoding       string
	Delimiter      byte // a space stands for any run of spaces and tabs
	ArrayDelimiter string
	NoHeader       bool
	Nulls          []string // texts that stand for an absent value
	Mark           cell.DecimalMark
	Order          cell.DateOrder

	TempDir  string
	Progress schema.ProgressFunc
}

// FoldName returns the form in which the names of columns are compared.
func FoldName(name string) string { return strings.ToLower(strings.TrimSpace(name)) }
