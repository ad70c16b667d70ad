package table

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/schema"
)

// TypedRows is the rows of a file whose cells have types of their own.
type TypedRows interface {
	// Columns returns the name and the type of each column.
	Columns() []input.ColumnReport
	Len() int64
	// Next reads a row into cells, or returns [io.EOF].
	Next(cells []TypedCell) error
	Close()
}

// TypedCell is a value in a Table, or the reason why it is none.
type TypedCell struct {
	Value schema.Value
	Err   error
}

func mappingOf(rows TypedRows, in *input.Stream) (*Mapping, error) {
	columns := rows.Columns()
	headers := make([]cell.Field, len(columns))
	for i, c := range columns {
		headers[i].Text = c.Name
	}
	m, err := NewMapping(headers, *in.Source, in.Options)
	if errors.Is(err, ErrNoRoles) {
		err = ExplainNoRoles(headers, in.Holds)
	}
	if err != nil {
		return nil, err
	}
	m.Describe(in)
	for _, i := range m.Properties {
		if m.Columns[i].Format.Type == cell.Text {
			in.Report.Columns[i].Type = columns[i].Type
		}
	}
	in.File = m.File(in.Name)
	return m, nil
}

// ReadTyped makes records of typed rows, which it numbers as lines from 1.
func ReadTyped(in *input.Stream, rows TypedRows) error {
	m, err := mappingOf(rows, in)
	if err != nil {
		return err
	}
	var b RowBuilder
	b.Reset(m, in.File)
	cells, texts := make([]TypedCell, len(m.Columns)), make([]cell.Field, len(m.Columns))
	for at := (ingest.Origin{Line: 1}); ; at.Line++ {
		if err := rows.Next(cells); errors.Is(err, io.EOF) {
			return in.Yield(&b.Batch)
		} else if err != nil {
			return in.ErrorAt(at.Line, err)
		}
		if position, err := b.readCells(cells, texts); err != nil {
			b.Batch.Reject(at, m.Columns[position].Title(), err)
		} else {
			b.FinishRow(texts, at)
		}
		if at.Line%input.BatchRecords == 0 {
			in.ReportProgress(at.Line, rows.Len())
		}
		if err := in.YieldIfFull(&b.Batch); err != nil {
			return err
		}
	}
}

// readCells sets the row's properties, and puts the text of its other cells into texts.
func (b *RowBuilder) readCells(cells []TypedCell, texts []cell.Field) (position int, err error) {
	for i := range b.Columns {
		c := &b.Columns[i]
		if err = cells[i].Err; err == nil && c.Role != propertyRole && c.Role != IgnoredRole {
			texts[i].Text, err = c.nameIn(cells[i].Value)
		}
		if err != nil && c.Role != IgnoredRole {
			return i, err
		}
	}
	if b.MaybeDirection && IsDirection(texts[b.EdgeType].Text) {
		texts[b.EdgeType].Text = ""
	}
	b.StartRow()
	for _, i := range b.Properties {
		c, v := &b.Columns[i], cells[i].Value
		if v.Kind() == schema.KindString {
			v, err = c.Format.Parse(v.Text())
		}
		if err == nil {
			err = b.SetProperty(c, v)
		}
		if err != nil {
			return i, err
		}
	}
	return 0, nil
}

// nameIn returns a key, a type or labels as a delimited file would hold them.
func (c *Column) nameIn(v schema.Value) (string, error) {
	switch f := v.Float(); {
	case v.IsNull() || v.Kind() == schema.KindString:
		return v.Text(), nil
	case v.Kind() == schema.KindInt:
		return strconv.FormatInt(v.Int(), 10), nil
	case v.Kind() == schema.KindFloat && f == math.Trunc(f) && math.Abs(f) < 1<<53: // pandas makes floats of integers with gaps
		return strconv.FormatInt(int64(f), 10), nil
	case v.Kind() == schema.KindList && c.Role == LabelsRole:
		labels := make([]string, len(v.List()))
		for i, item := range v.List() {
			var err error
			if labels[i], err = c.nameIn(item); err != nil {
				return "", err
			}
		}
		return strings.Join(labels, c.Format.Separator), nil
	}
	return "", fmt.Errorf("the %s must be text or an integer, and is a %s", c.Role, v.Kind())
}
