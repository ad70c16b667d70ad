package graphfile

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/gstore-db/gstore/internal/files/graphfile/cell"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/spool"
	"github.com/gstore-db/gstore/schema"
)

// Table is a file whose cells have types of their own.
type Table interface {
	// Columns returns the name and the type of each column.
	Columns() []Column
	Len() int64
	// Next reads a row into cells, or returns [io.EOF].
	Next(cells []Cell) error
	Close()
}

// Cell is a value in a Table, or the reason why it is none.
type Cell struct {
	Value schema.Value
	Err   error
}

// OpenParquet is set by the package that links a Parquet reader, when it is initialised.
var OpenParquet func(file io.ReaderAt, size int64) (Table, error)

func (r *reader) readParquet(in *input) error {
	in.report.Format = "Parquet"
	if OpenParquet == nil {
		return errors.New(`it is Parquet, which this program was built without: import _ "github.com/gstore-db/gstore/store/parquet"`)
	}
	var file io.ReaderAt = in.opened
	size := in.raw.total
	if size == 0 || in.plain.Compression != "" { // Parquet is read from its end
		copied := spool.New(r.options.TempDir)
		defer copied.Close()
		if _, err := io.Copy(copied, in.plain); err != nil {
			return err
		}
		file, size = copied, copied.Size()
	}
	table, err := OpenParquet(file, size)
	if err != nil {
		return err
	}
	defer table.Close()
	l, err := r.tableLayout(table, in)
	if err != nil {
		return err
	}
	return r.readTable(table, l, in)
}

func (r *reader) tableLayout(table Table, in *input) (*layout, error) {
	columns := table.Columns()
	headers := make([]field, len(columns))
	for i, c := range columns {
		headers[i].text = c.Name
	}
	l, err := newLayout(headers, *in.Source, r.options)
	if errors.Is(err, errNoRoles) {
		err = explainNoRoles(headers, in.Holds)
	}
	if err != nil {
		return nil, err
	}
	r.describe(l, in.report)
	for _, i := range l.properties {
		if l.columns[i].format.Type == cell.Text {
			in.report.Columns[i].Type = columns[i].Type
		}
	}
	in.file = l.file(in.Name)
	return l, nil
}

// readTable reads the rows, which it numbers as lines from 1.
func (r *reader) readTable(table Table, l *layout, in *input) error {
	var b rowBuilder
	b.reset(l, in.file)
	cells, texts := make([]Cell, len(l.columns)), make([]field, len(l.columns))
	for at := (ingest.Origin{Line: 1}); ; at.Line++ {
		if err := table.Next(cells); errors.Is(err, io.EOF) {
			return r.yield(&b.batch)
		} else if err != nil {
			return in.errorAt(at.Line, err)
		}
		if position, err := b.readCells(cells, texts); err != nil {
			b.batch.Reject(at, l.columns[position].title(), err)
		} else {
			b.finishRow(texts, at)
		}
		if at.Line%batchRecords == 0 {
			r.options.Progress.Report(in.raw.stage, at.Line, table.Len())
		}
		if err := r.yieldIfFull(&b.batch); err != nil {
			return err
		}
	}
}

// readCells sets the row's properties, and puts the text of its other cells into texts.
func (b *rowBuilder) readCells(cells []Cell, texts []field) (position int, err error) {
	for i := range b.columns {
		c := &b.columns[i]
		if err = cells[i].Err; err == nil && c.role != propertyRole && c.role != ignoredRole {
			texts[i].text, err = c.nameIn(cells[i].Value)
		}
		if err != nil && c.role != ignoredRole {
			return i, err
		}
	}
	if b.maybeDirection && isDirection(texts[b.edgeType].text) {
		texts[b.edgeType].text = ""
	}
	b.startRow()
	for _, i := range b.properties {
		c, v := &b.columns[i], cells[i].Value
		if v.Kind() == schema.KindString {
			v, err = c.format.Parse(v.Text())
		}
		if err == nil {
			err = b.setProperty(c, v)
		}
		if err != nil {
			return i, err
		}
	}
	return 0, nil
}

// nameIn returns a key, a type or labels as a delimited file would hold them.
func (c *column) nameIn(v schema.Value) (string, error) {
	switch f := v.Float(); {
	case v.IsNull() || v.Kind() == schema.KindString:
		return v.Text(), nil
	case v.Kind() == schema.KindInt:
		return strconv.FormatInt(v.Int(), 10), nil
	case v.Kind() == schema.KindFloat && f == math.Trunc(f) && math.Abs(f) < 1<<53: // pandas makes floats of integers with gaps
		return strconv.FormatInt(int64(f), 10), nil
	case v.Kind() == schema.KindList && c.role == labelsRole:
		labels := make([]string, len(v.List()))
		for i, item := range v.List() {
			var err error
			if labels[i], err = c.nameIn(item); err != nil {
				return "", err
			}
		}
		return strings.Join(labels, c.format.Separator), nil
	}
	return "", fmt.Errorf("the %s must be text or an integer, and is a %s", roleNames[c.role], v.Kind())
}
