package csv

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/internal/files/delimited"
	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/internal/files/table"
	"github.com/gstore-db/gstore/internal/files/textin"
)

// edgeList reads a file without a header, if nothing suggests that its first row is one.
func (s *sniffer) edgeList(head string) (*document, error) {
	first, comment := "", ""
	for rest := head; rest != "" && first == ""; {
		var line string
		if line, rest = textin.CutLine(rest); delimited.IsComment(line) {
			comment = strings.TrimLeft(line, "#%/")
		} else {
			first = strings.TrimSpace(line)
		}
	}
	d := &document{Dialect: delimited.Dialect{Delimiter: s.delimiterOf(first), Headerless: true}, nulls: s.options.Nulls}
	rows := delimited.Scanner{Dialect: d.Dialect, Rest: textin.Chunk{Text: head, Line: s.in.Text.Line}, MaxCells: input.HeadBytes}
	cells, line := []cell.Field{{}, {}}, rows.Rest.Line
	if rows.Next() {
		cells, line = slices.Clone(rows.Cells[:rows.Filled]), rows.Origin.Line
	}
	if !utf8.ValidString(first) {
		return nil, s.in.ErrorAt(line, textin.ErrEncoding)
	}
	names := delimited.Scanner{Dialect: d.Dialect, Rest: textin.Chunk{Text: comment}, MaxCells: input.HeadBytes}
	if names.Next() && names.Filled == len(cells) && utf8.ValidString(comment) {
		var err error
		if d.Mapping, err = table.NewMapping(names.Cells[:names.Filled], *s.in.Source, s.options); err == nil {
			return d, nil
		}
	}
	if s.options.NoHeader || len(cells) >= 2 && s.in.Holds != input.Nodes && looksLikeEdges(cells, &rows, comment != "") {
		var err error
		if d.Mapping, err = table.NewMapping(s.positionalNames(cells), *s.in.Source, s.options); err == nil {
			if len(cells) > 2 && strings.HasPrefix(cells[2].Text, "{") && strings.HasSuffix(first, "}") {
				s.in.Report.Note("the dictionaries after the ends are not understood, and their words are kept as text; " +
					"in networkx, write_graphml keeps attributes, and write_edgelist with data=False leaves them out")
			}
			return d, nil
		}
	}
	advice := "if the first row is an edge already, say --no-header"
	if s.in.Holds == input.Nodes {
		advice = "if the header is in another file, give both, as in --nodes header.csv,rows.csv"
	}
	return nil, s.in.ErrorAt(line, fmt.Errorf("%w; %s", table.ExplainNoRoles(cells, s.in.Holds), advice))
}

func (s *sniffer) delimiterOf(row string) byte {
	if len(s.delimiters) == 1 {
		return s.delimiters[0]
	}
	if words := strings.Fields(row); len(words) >= 2 && isDigits(words[0]) && isDigits(words[1]) && !strings.Contains(row, "\t") {
		return delimited.Whitespace
	}
	for _, delimiter := range []byte("\t;|,") {
		if strings.IndexByte(row, delimiter) >= 0 {
			return delimiter
		}
	}
	return delimited.Whitespace
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// looksLikeEdges reports whether the first row is of a kind with the rows after it:
// its ends are numbers or occur again, or the file has the habits of an edge list.
func looksLikeEdges(first []cell.Field, rows *delimited.Scanner, hasComments bool) bool {
	if isDigits(first[0].Text) && isDigits(first[1].Text) {
		return true
	}
	const sample = 10000
	headsNumbers := make([]bool, len(first))
	for n := 0; n < sample && rows.Next(); n++ {
		if rows.Filled < 2 || rows.Filled > len(first) {
			return false
		}
		a, b := rows.Cells[0].Text, rows.Cells[1].Text
		if a == first[1].Text || b == first[0].Text || a == first[0].Text && b != first[1].Text {
			return true
		}
		for i, f := range rows.Cells[:rows.Filled] {
			headsNumbers[i] = (n == 0 || headsNumbers[i]) && isNumber(f.Text) && !isNumber(first[i].Text)
		}
	}
	switch {
	case slices.Contains(headsNumbers, true):
		return false
	case hasComments:
		return rows.Delimiter == delimited.Whitespace || rows.Delimiter == '\t'
	}
	return rows.Delimiter == delimited.Whitespace && (len(first) == 2 || len(first) == 3 && isNumber(first[2].Text))
}

func isNumber(text string) bool {
	_, err := cell.Format{Type: cell.Float}.Parse(text)
	return err == nil
}

// positionalNames names the columns of a file without a header. The options may
// give roles to column1, column2 and so on.
func (s *sniffer) positionalNames(row []cell.Field) []cell.Field {
	names := make([]cell.Field, len(row))
	for i := range names {
		names[i].Text = "column" + strconv.Itoa(i+1)
	}
	o := s.options
	givenRole := func(f cell.Field) bool {
		return f.Text == o.SourceColumn || f.Text == o.KeyColumn && s.in.Holds != input.Edges
	}
	if len(names) == 0 || slices.ContainsFunc(names, givenRole) {
		return names
	}
	switch {
	case s.in.Holds == input.Nodes:
		names[0].Text = "id"
	case len(names) >= 2:
		names[0].Text, names[1].Text = "source", "target"
		if len(names) == 3 && isNumber(row[2].Text) && o.TypeColumn != names[2].Text {
			names[2].Text = "weight"
		}
	}
	return names
}
