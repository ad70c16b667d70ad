package csv

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/internal/files/table"
	"github.com/gstore-db/gstore/internal/files/textin"
	"github.com/gstore-db/gstore/internal/safetext"
)

// tableProfile is what some rows of a table show about its columns.
type tableProfile struct {
	columns  []cell.Profile
	hasTypes bool // whether the type column holds anything but a direction
}

func (d *document) newProfile() *tableProfile {
	return &tableProfile{columns: make([]cell.Profile, len(d.Columns))}
}

func (s *tableProfile) merge(later *tableProfile) {
	for i := range s.columns {
		s.columns[i].Merge(&later.columns[i])
	}
	s.hasTypes = s.hasTypes || later.hasTypes
}

func (d *document) profileHead(text *textin.Text) (*tableProfile, error) {
	head, whole, err := text.Head(input.HeadBytes)
	if !whole {
		// The same bytes are looked at however the reader happens to deliver them.
		head = head[:strings.LastIndexAny(head[:min(len(head), input.HeadBytes)], "\r\n")+1]
	}
	return d.profile(textin.Chunk{Text: head, Line: text.Line}), err
}

func (d *document) profile(chunk textin.Chunk) *tableProfile {
	s := d.newProfile()
	for rows := d.scanner(chunk); rows.Next(); {
		if _, err := d.checkShape(&rows); err != nil {
			continue
		}
		if d.MaybeDirection && !s.hasTypes {
			text := rows.Cells[d.EdgeType].Text
			s.hasTypes = text != "" && !table.IsDirection(text)
		}
		for _, i := range d.Properties {
			if f := rows.Cells[i]; f.Text != "" && !d.isNull(f) {
				profileCell(&s.columns[i], &d.Columns[i], f.Text, rows.Origin.Line)
			}
		}
	}
	return s
}

func profileCell(s *cell.Profile, c *table.Column, text string, line int64) {
	if !c.Declared {
		s.Add(text, line)
		return
	}
	for more := true; more; {
		item := text
		if more = false; c.Format.List {
			item, text, more = strings.Cut(text, c.Format.Separator)
		}
		switch c.Format.Type {
		case cell.Int, cell.Float:
			s.Add(item, line)
		case cell.Date, cell.DateTime, cell.DateOrDateTime:
			s.AddDate(item)
		default:
			return
		}
	}
}

// needsWholeProfile reports whether a row after the sample could change how the rows are read.
func (d *document) needsWholeProfile(sample *tableProfile) bool {
	return d.MaybeDirection && !sample.hasTypes || slices.ContainsFunc(d.Properties, func(i int) bool { return !d.Columns[i].Declared })
}

// inferFormats fixes the format of each column.
func (d *document) inferFormats(s *tableProfile, o *input.Options, report *input.Report) {
	if d.MaybeDirection && !s.hasTypes {
		d.IgnoreTypeColumn()
	}
	var numbers cell.Profile
	for _, i := range d.Properties {
		if d.Columns[i].Declared || s.columns[i].IsNumeric() {
			numbers.Merge(&s.columns[i])
		}
	}
	for _, i := range d.Properties {
		c, found := &d.Columns[i], &s.columns[i]
		if c.Declared {
			c.Format.Mark = cmp.Or(o.Mark, found.Mark(), numbers.Mark())
			c.Format.Order = cmp.Or(o.Order, found.Order())
		} else {
			var doubt string
			if c.Format, doubt = found.Infer(o.Mark, numbers.Mark()); doubt != "" {
				report.Note("the column %s is kept as text: %s", safetext.Excerpt(c.Name), doubt)
			}
		}
		if c.Format.Type == cell.Float && c.Format.Mark == cell.Comma && o.Mark == cell.AnyMark {
			report.Note("its numbers were read with a decimal comma")
		}
	}
}
