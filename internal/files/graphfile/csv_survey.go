package graphfile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/internal/files/graphfile/cell"
	"github.com/gstore-db/gstore/internal/files/graphfile/textin"
	"github.com/gstore-db/gstore/internal/safetext"
)

// survey is what some rows of a table show about its columns.
type survey struct {
	columns  []cell.Survey
	hasTypes bool // whether the type column holds anything but a direction
}

func (t *csvTable) newSurvey() *survey { return &survey{columns: make([]cell.Survey, len(t.columns))} }

func (s *survey) merge(later *survey) {
	for i := range s.columns {
		s.columns[i].Merge(&later.columns[i])
	}
	s.hasTypes = s.hasTypes || later.hasTypes
}

func (t *csvTable) surveyHead(text *textin.Text) (*survey, error) {
	head, whole, err := text.Head(headBytes)
	if !whole {
		// The same bytes are looked at however the reader happens to deliver them.
		head = head[:strings.LastIndexAny(head[:min(len(head), headBytes)], "\r\n")+1]
	}
	return t.survey(textin.Chunk{Text: head, Line: text.Line}), err
}

func (t *csvTable) survey(chunk textin.Chunk) *survey {
	s := t.newSurvey()
	for rows := t.splitter(chunk); rows.next(); {
		if _, err := t.checkShape(&rows); err != nil {
			continue
		}
		if t.maybeDirection && !s.hasTypes {
			text := rows.cells[t.edgeType].text
			s.hasTypes = text != "" && !isDirection(text)
		}
		for _, i := range t.properties {
			if f := rows.cells[i]; f.text != "" && !t.isNull(f) {
				t.columns[i].survey(&s.columns[i], f.text, rows.at.Line)
			}
		}
	}
	return s
}

func (c *column) survey(s *cell.Survey, text string, line int64) {
	if !c.declared {
		s.Add(text, line)
		return
	}
	for more := true; more; {
		item := text
		if more = false; c.format.List {
			item, text, more = strings.Cut(text, c.format.Separator)
		}
		switch c.format.Type {
		case cell.Int, cell.Float:
			s.Add(item, line)
		case cell.Date, cell.DateTime, cell.DateOrDateTime:
			s.AddDate(item)
		default:
			return
		}
	}
}

// needsWholeSurvey reports whether a row after the sample could change how the rows are read.
func (t *csvTable) needsWholeSurvey(sample *survey) bool {
	return t.maybeDirection && !sample.hasTypes || slices.ContainsFunc(t.properties, func(i int) bool { return !t.columns[i].declared })
}

// settle fixes the format of each column.
func (t *csvTable) settle(s *survey, o *Options, report *Report) {
	if t.maybeDirection && !s.hasTypes {
		t.give(t.edgeType, ignoredRole)
		t.edgeType, t.maybeDirection = none, false
	}
	var numbers cell.Survey
	for _, i := range t.properties {
		if t.columns[i].declared || s.columns[i].IsNumeric() {
			numbers.Merge(&s.columns[i])
		}
	}
	for _, i := range t.properties {
		c, found := &t.columns[i], &s.columns[i]
		if c.declared {
			c.format.Mark = cmp.Or(o.Mark, found.Mark(), numbers.Mark())
			c.format.Order = cmp.Or(o.Order, found.Order())
		} else {
			var doubt string
			if c.format, doubt = found.Infer(o.Mark, numbers.Mark()); doubt != "" {
				report.note("the column %s is kept as text: %s", safetext.Excerpt(c.name), doubt)
			}
		}
		if c.format.Type == cell.Float && c.format.Mark == cell.Comma && o.Mark == cell.AnyMark {
			report.note("its numbers were read with a decimal comma")
		}
	}
}
