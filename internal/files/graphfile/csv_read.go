package graphfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gstore-db/gstore/internal/files/graphfile/cell"
	"github.com/gstore-db/gstore/internal/files/graphfile/textin"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/spool"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

var delimiterNames = map[byte]string{',': "comma", ';': "semicolon", '\t': "tab", '|': "pipe", whitespace: "white space"}

// readCSV reads delimited text, and the sources that continue it.
func (r *reader) readCSV(in *input, head string, whole bool) error {
	table, err := r.sniff(in, head, whole)
	if err != nil {
		return err
	}
	in.report.Format = "CSV with a " + styleNames[table.style]
	if table.headerless {
		in.report.Format = "edge list"
	}
	if in.report.Delimiter = delimiterNames[table.delimiter]; in.report.Delimiter == "" {
		in.report.Delimiter = string(rune(table.delimiter))
	}
	// The types of a table that states them need only the habits shown by its first rows.
	sample, err := table.surveyHead(in.text)
	if err != nil {
		return err
	}
	if table.needsWholeSurvey(sample) {
		return r.readAfterSurvey(table, in)
	}
	return r.eachPart(table, in, func(part *input) error {
		if part != in {
			more, err := table.surveyHead(part.text)
			if err != nil {
				return err
			}
			sample.merge(more)
		}
		table.settle(sample, r.options, in.report)
		r.describe(table.layout, in.report)
		return r.readRows(table, part)
	})
}

// readAfterSurvey goes through all rows to find their types, and then reads a copy of them.
func (r *reader) readAfterSurvey(table *csvTable, in *input) error {
	copied := spool.New(r.options.TempDir)
	defer copied.Close()
	type section struct {
		part             *input
		start, end, line int64
	}
	var sections []section
	found := table.newSurvey()
	err := r.eachPart(table, in, func(part *input) error {
		start, line := copied.Size(), part.text.Line
		part.raw.stage = "finding the types in" + strings.TrimPrefix(part.raw.stage, "reading")
		err := ingest.InOrder(r.ctx,
			func() (textin.Chunk, error) {
				chunk, err := part.text.Next(table.wholeRows)
				if err == nil {
					_, err = copied.Write([]byte(chunk.Text))
				}
				return chunk, err
			},
			func(chunk textin.Chunk, s *survey) { *s = *table.survey(chunk) },
			func(s *survey) error { found.merge(s); return nil })
		sections = append(sections, section{part, start, copied.Size(), line})
		return err
	})
	if err != nil {
		return err
	}
	table.settle(found, r.options, in.report)
	r.describe(table.layout, in.report)
	for _, s := range sections {
		s.part.text = textin.NewText(r.watch(copied.Section(s.start, s.end), s.part.Name, s.end-s.start), s.line)
		if err := r.readRows(table, s.part); err != nil {
			return s.part.locate(err)
		}
	}
	return nil
}

// eachPart calls read for in, and then for each source that continues it.
func (r *reader) eachPart(table *csvTable, in *input, read func(*input) error) error {
	err := read(in)
	for err == nil && len(r.waiting) > 0 && r.waiting[0].Continues && r.waiting[0].Graph == nil {
		var part *input
		if part, err = r.open(r.take()); err != nil {
			return placedError{err}
		}
		part.report.Format, part.report.Delimiter = "rows for the header of "+in.Name, in.report.Delimiter
		if err = r.skipRepeatedHeader(table, part); err == nil {
			err = read(part)
		}
		err = part.locate(err)
		part.close()
	}
	return err
}

func (r *reader) skipRepeatedHeader(table *csvTable, part *input) error {
	head, _, err := part.startText(r.options.Encoding)
	rows := splitter{dialect: table.dialect, rest: textin.Chunk{Text: head, Line: 1}, most: headBytes}
	if err != nil || table.headerless || !rows.next() {
		return err
	}
	if slices.EqualFunc(rows.cells, table.header, func(a, b field) bool { return foldName(a.text) == foldName(b.text) }) {
		part.text.Take(len(head) - len(rows.rest.Text))
	} else if other, err := newLayout(rows.cells, table.source, r.options); err == nil && other.style == table.style {
		return part.errorAt(rows.at.Line, errors.New("the file has a header of its own, unlike that of the file before it: give it separately"))
	}
	return nil
}

// csvParser turns the rows of one chunk into a batch.
type csvParser struct {
	rowBuilder
	rows  splitter
	last  rowStart // of the last good row
	fatal error
}

type rowStart struct {
	line int64
	cell string
}

func (r *reader) readRows(table *csvTable, in *input) error {
	in.file = table.file(in.Name)
	var last rowStart
	err := ingest.InOrder(r.ctx,
		func() (textin.Chunk, error) { return in.text.Next(table.wholeRows) },
		func(chunk textin.Chunk, p *csvParser) { p.parse(table, in.file, chunk) },
		func(p *csvParser) error {
			last = cmp.Or(p.last, last)
			if err := r.yield(&p.batch); err != nil {
				return err
			}
			return p.fatal
		})
	if slices.Contains([]string{"total", "totals", "grand total", "sum"}, foldName(last.cell)) {
		in.report.note("the last row, line %d, starts with %s and was imported; if it is a row of totals, remove it", last.line, safetext.Excerpt(last.cell))
	}
	return err
}

func (p *csvParser) parse(table *csvTable, file *ingest.File, chunk textin.Chunk) {
	p.reset(table.layout, file)
	p.rows, p.last, p.fatal = table.splitter(chunk), rowStart{}, nil
	valid := utf8.ValidString(chunk.Text)
	for p.rows.next() {
		position, err := table.checkShape(&p.rows)
		if err == nil && !valid {
			if position = slices.IndexFunc(p.rows.cells, func(f field) bool { return !utf8.ValidString(f.text) }); position != none {
				err = textin.ErrEncoding
			}
		}
		if err == nil {
			position, err = p.readProperties(table)
		}
		switch {
		case err == nil:
			p.finishRow(p.rows.cells, p.rows.at)
			p.last.line, p.last.cell = p.rows.at.Line, p.rows.cells[0].text
		case errors.Is(err, errOpenQuote) && !table.headerless: // skipping this row would skip all after it
			p.fatal = file.ErrorAt(ingest.Origin{Line: p.rows.at.Line}, table.titleAt(position), err)
		default:
			p.batch.Reject(p.rows.at, table.titleAt(position), err)
		}
	}
}

func (t *csvTable) splitter(chunk textin.Chunk) splitter {
	return splitter{dialect: t.dialect, rest: chunk, most: len(t.columns)}
}

func (t *csvTable) titleAt(position int) string {
	if position < len(t.columns) {
		return t.columns[position].title()
	}
	return strconv.Itoa(position + 1)
}

// checkShape returns the position of the cell at fault, if the row does not fit
// the header. A separator at the end of either does not count.
func (t *csvTable) checkShape(row *splitter) (position int, err error) {
	want := len(t.columns)
	if row.err != nil || row.count == want {
		return row.errCell, row.err
	}
	for want > 0 && t.columns[want-1].header == "" {
		want--
	}
	if row.count >= want && row.filled <= len(t.columns) {
		row.cells = append(row.cells, make([]field, len(t.columns)-len(row.cells))...)
		return 0, nil
	}
	model, advice := "the header", ""
	if t.headerless {
		model = "the first row"
	}
	if row.count > want {
		advice = "; a cell that holds the delimiter needs quotes"
	}
	return min(row.count, len(t.columns)), fmt.Errorf("ragged row: %s has %d columns, and this row has %d%s", model, want, row.count, advice)
}

func (t *csvTable) isNull(f field) bool {
	return f.text == "" && (!f.quoted || t.allQuoted) || slices.Contains(t.nulls, f.text)
}

func (p *csvParser) readProperties(table *csvTable) (position int, err error) {
	p.startRow()
	for _, i := range table.properties {
		c, f := &table.columns[i], p.rows.cells[i]
		if table.isNull(f) {
			continue
		}
		var v schema.Value
		if table.style == gremlinStyle && c.format.List && c.format.Type == cell.Text {
			v = splitEscapedList(f.text, c.format.Separator)
		} else if v, err = c.format.Parse(f.text); err != nil {
			return i, err
		}
		if err = p.setProperty(c, v); err != nil {
			return i, err
		}
	}
	return 0, nil
}

// splitEscapedList reads a list of strings in which, as Neptune has it, a backslash protects a separator.
func splitEscapedList(text, separator string) schema.Value {
	var items []schema.Value
	var item strings.Builder
	for rest, more := text, text != ""; more; {
		var part string
		part, rest, more = strings.Cut(rest, separator)
		if before, escaped := strings.CutSuffix(part, `\`); escaped && more {
			item.WriteString(before + separator)
			continue
		}
		items = append(items, schema.StringValue(item.String()+part))
		item.Reset()
	}
	if items == nil {
		return schema.Value{}
	}
	return schema.ListValue(items)
}
