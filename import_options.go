package gstore

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"unicode/utf8"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/internal/files/textin"
)

const (
	defaultImportMemory = 1 << 30
	leastImportMemory   = 16 << 20
)

// Source is one input of an import. Its format, compression and encoding are found
// from its content: JSON Lines, CSV, an edge list, GraphML, or Parquet if the
// program imports the package store/parquet.
type Source struct {
	// Name is used in messages. If Reader is nil it is also the path of the file to read.
	Name string
	// Reader is read once, and not closed.
	Reader io.Reader
	// Holds says what a table holds. By default its header tells.
	Holds TableKind
	// Labels are added to each node.
	Labels []string
	// Type is that of each edge that has none. The default is EDGE.
	Type string
	// Continues says that the source has no header, and is more rows for that of the source before it.
	Continues bool

	generator *Generator
}

// TableKind is what a table holds.
type TableKind uint8

// The kinds of table. The zero value leaves it to the header.
const (
	NodeTable TableKind = TableKind(input.Nodes)
	EdgeTable TableKind = TableKind(input.Edges)
)

// DateOrder is the order of day and month in a date such as 03/04/2020.
type DateOrder uint8

// The orders. Under the zero value such a date is a bad row, unless others in its column settle the order.
const (
	DayFirst   DateOrder = DateOrder(cell.DayFirst)
	MonthFirst DateOrder = DateOrder(cell.MonthFirst)
)

// ImportOptions configures an import. The zero value is the default. Messages name
// these options as the command line spells them: DateOrder is --date-order.
type ImportOptions struct {
	// These give a role to a column with an unusual name. Each applies to the
	// sources that have such a column, in any case. It is an error if none has.
	KeyColumn, LabelColumn, SourceColumn, TargetColumn, TypeColumn string
	// IgnoreColumns are left out.
	IgnoreColumns []string
	// ColumnTypes gives columns a type: string, int, float, boolean, date, datetime
	// or json, with [] after it for a list.
	ColumnTypes map[string]string
	// NoHeader says that the first row of each delimited file is data. Its columns
	// are column1, column2 and so on, and by default the first two are an edge's ends.
	NoHeader bool

	// Encoding is that of text without a byte-order mark, such as windows-1251.
	Encoding string
	// Delimiter separates cells. It is an ASCII character, and a space stands for any run of white space.
	Delimiter rune
	// ArrayDelimiter separates labels, and the items of a list. The default is a semicolon.
	ArrayDelimiter string
	// DecimalMark is '.' or ','. The other may then group thousands.
	DecimalMark rune
	// DateOrder is that of the dates in typed columns.
	DateOrder DateOrder
	// Nulls are texts that stand for an absent property, as an empty cell does.
	Nulls []string

	// SkipBadRow is told of each bad row, and the import goes on without that row
	// unless it returns an error. If it is nil, the first bad row ends the import.
	SkipBadRow func(*RowError) error
	// DryRun reads the sources and counts their rows, but stores nothing. It does
	// not look for duplicate keys or unknown ends.
	DryRun bool
	// Memory is the heap, in bytes, within which the import works. The
	// default is 1 GiB, and the least 16 MiB.
	Memory int64
	// TempDir holds temporary files. The default is the database's folder.
	TempDir string
	// Progress is called on the goroutine that started the import.
	Progress OnProgress
}

// Validate reports an option that makes no sense. An import does this first.
func (o ImportOptions) Validate() error {
	_, err := o.forReading()
	return err
}

func (o *ImportOptions) forReading() (input.Options, error) {
	marks := map[rune]cell.DecimalMark{0: cell.AnyMark, '.': cell.Point, ',': cell.Comma}
	mark, knownMark := marks[o.DecimalMark]
	reading := input.Options{
		KeyColumn: o.KeyColumn, LabelColumn: o.LabelColumn, SourceColumn: o.SourceColumn, TargetColumn: o.TargetColumn, TypeColumn: o.TypeColumn,
		IgnoreColumns: o.IgnoreColumns, ColumnTypes: map[string]cell.Format{}, NoHeader: o.NoHeader,
		Encoding: o.Encoding, Delimiter: byte(o.Delimiter), ArrayDelimiter: o.ArrayDelimiter,
		Mark: mark, Order: cell.DateOrder(o.DateOrder), Nulls: o.Nulls, TempDir: o.TempDir, Progress: o.Progress.reporter(),
	}
	for column, name := range o.ColumnTypes {
		format, ok := cell.FormatNamed(name)
		if !ok {
			return reading, fmt.Errorf("the column %q is given the unknown type %q: use string, int, float, boolean, date, datetime or json, with [] for a list", column, name)
		}
		reading.ColumnTypes[column] = format
	}
	switch {
	case !knownMark:
		return reading, errors.New("the decimal mark must be a point or a comma")
	case o.DateOrder > MonthFirst:
		return reading, errors.New("the date order must be DayFirst or MonthFirst")
	case o.Delimiter < 0 || o.Delimiter >= utf8.RuneSelf || o.Delimiter == '"' || o.Delimiter == '\n' || o.Delimiter == '\r':
		return reading, errors.New("the delimiter must be an ASCII character other than a quote or a line end")
	case o.Memory != 0 && o.Memory < leastImportMemory:
		return reading, fmt.Errorf("an import needs at least %d MiB of memory", leastImportMemory>>20)
	case o.Encoding != "":
		_, err := textin.Lookup(o.Encoding)
		return reading, err
	}
	return reading, nil
}

func (s *Source) forReading(position int) (source input.Source, err error) {
	source = input.Source{Name: s.Name, Reader: s.Reader, Holds: input.Content(s.Holds), Labels: s.Labels, Type: s.Type, Continues: s.Continues}
	switch {
	case s.generator != nil:
		source.Graph, err = s.generator.graph()
	case s.Holds > EdgeTable:
		err = fmt.Errorf("source %d must hold nodes or edges", position+1)
	case s.Name == "" && s.Reader == nil:
		err = fmt.Errorf("source %d has neither a name nor a reader", position+1)
	case s.Name == "":
		source.Name = "source " + strconv.Itoa(position+1)
	}
	return source, err
}
