package parquet

import (
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"

	"github.com/gstore-db/gstore/internal/files/graphfile"
	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/internal/files/table"
	"github.com/gstore-db/gstore/internal/safetext"
)

const rowsPerRead = 256

func init() { graphfile.OpenParquet = open }

// rowReader reads the rows of a file, one row group after another.
type rowReader struct {
	length  int64
	columns []*schemaNode
	groups  []parquet.RowGroup // those not yet started
	rows    parquet.Rows       // of the current group; nil between groups
	left    int64              // how many more the current group should have
	buffer  []parquet.Row
	unread  []parquet.Row
	row     assembler
}

func damaged(cause any) error {
	return fmt.Errorf("the Parquet data is damaged or cut short: %s", safetext.Terminal(fmt.Sprint(cause)))
}

// recoverDamage is deferred around the library, which panics on some damaged files.
func recoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = damaged(cause)
	}
}

func open(r io.ReaderAt, size int64) (_ table.TypedRows, err error) {
	defer recoverDamage(&err)
	if err := checkSizes(r, size); err != nil {
		return nil, err
	}
	file, err := parquet.OpenFile(r, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, damaged(err)
	}
	t := &rowReader{length: file.NumRows(), groups: file.RowGroups(), buffer: make([]parquet.Row, rowsPerRead)}
	leaves := 0
	for _, column := range file.Root().Columns() {
		t.columns = append(t.columns, newSchemaNode(column, 0, 0, &leaves))
	}
	t.row.leaves = make([][]parquet.Value, leaves)
	return t, nil
}

func (t *rowReader) Len() int64 { return t.length }

func (t *rowReader) Columns() []input.ColumnReport {
	columns := make([]input.ColumnReport, len(t.columns))
	for i, c := range t.columns {
		columns[i] = input.ColumnReport{Name: c.name, Type: c.typeName()}
	}
	return columns
}

func (t *rowReader) Next(cells []table.TypedCell) (err error) {
	defer recoverDamage(&err)
	for len(t.unread) == 0 {
		if err := t.readRows(); err != nil {
			return err
		}
	}
	t.row.start(t.unread[0])
	t.unread = t.unread[1:]
	for i, column := range t.columns {
		t.row.err = nil
		cells[i].Value = t.row.field(column)
		cells[i].Err = t.row.err
	}
	return nil
}

func (t *rowReader) readRows() error {
	for t.left <= 0 {
		if t.Close(); len(t.groups) == 0 {
			return io.EOF
		}
		t.rows, t.left, t.groups = t.groups[0].Rows(), t.groups[0].NumRows(), t.groups[1:]
	}
	n, err := t.rows.ReadRows(t.buffer[:min(t.left, rowsPerRead)])
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return damaged(err)
	case n == 0:
		return damaged("a row group has fewer rows than it declares")
	}
	t.unread, t.left = t.buffer[:n], t.left-int64(n)
	return nil
}

func (t *rowReader) Close() {
	if t.rows != nil {
		_ = t.rows.Close() // it was only read
		t.rows = nil
	}
}
