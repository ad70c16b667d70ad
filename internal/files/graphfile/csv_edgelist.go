package graphfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gstore-db/gstore/internal/files/graphfile/cell"
	"github.com/gstore-db/gstore/internal/files/graphfile/textin"
)

// edgeList reads a file without a header, if nothing suggests that its first row is one.
func (s *sniffer) edgeList(head string) (*csvTable, error) {
	first, comment := "", ""
	for rest := head; rest != "" && first == ""; {
		var line string
		if line, rest = textin.CutLine(rest); isComment(line) {
			comment = strings.TrimLeft(line, "#%/")
		} else {
			first = strings.TrimSpace(line)
		}
	}
	table := &csvTable{dialect: dialect{s.delimiterOf(first), true}, nulls: s.options.Nulls}
	rows := splitter{dialect: table.dialect, rest: textin.Chunk{Text: head, Line: s.in.text.Line}, most: headBytes}
	cells, line := []field{{}, {}}, rows.rest.Line
	if rows.next() {
		cells, line = slices.Clone(rows.cells[:rows.filled]), rows.at.Line
	}
	if !utf8.ValidString(first) {
		return nil, s.in.errorAt(line, textin.ErrEncoding)
	}
	names := splitter{dialect: table.dialect, rest: textin.Chunk{Text: comment}, most: headBytes}
	if names.next() && names.filled == len(cells) && utf8.ValidString(comment) {
		var err error
		if table.layout, err = newLayout(names.cells[:names.filled], *s.in.Source, s.options); err == nil {
			return table, nil
		}
	}
	if s.options.NoHeader || len(cells) >= 2 && s.in.Holds != Nodes && looksLikeEdges(cells, &rows, comment != "") {
		var err error
		if table.layout, err = newLayout(s.positionalNames(cells), *s.in.Source, s.options); err == nil {
			if len(cells) > 2 && strings.HasPrefix(cells[2].text, "{") && strings.HasSuffix(first, "}") {
				s.in.report.note("the dictionaries after the ends are not understood, and their words are kept as text; " +
					"in networkx, write_graphml keeps attributes, and write_edgelist with data=False leaves them out")
			}
			return table, nil
		}
	}
	advice := "if the first row is an edge already, say --no-header"
	if s.in.Holds == Nodes {
		advice = "if the header is in another file, give both, as in --nodes header.csv,rows.csv"
	}
	return nil, s.in.errorAt(line, fmt.Errorf("%w; %s", explainNoRoles(cells, s.in.Holds), advice))
}

func (s *sniffer) delimiterOf(row string) byte {
	if len(s.delimiters) == 1 {
		return s.delimiters[0]
	}
	if words := strings.Fields(row); len(words) >= 2 && isDigits(words[0]) && isDigits(words[1]) && !strings.Contains(row, "\t") {
		return whitespace
	}
	for _, delimiter := range []byte("\t;|,") {
		if strings.IndexByte(row, delimiter) >= 0 {
			return delimiter
		}
	}
	return whitespace
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// looksLikeEdges reports whether the first row is of a kind with the rows after it:
// its ends are numbers or occur again, or the file has the habits of an edge list.
func looksLikeEdges(first []field, rows *splitter, hasComments bool) bool {
	if isDigits(first[0].text) && isDigits(first[1].text) {
		return true
	}
	const sample = 10000
	headsNumbers := make([]bool, len(first))
	for n := 0; n < sample && rows.next(); n++ {
		if rows.filled < 2 || rows.filled > len(first) {
			return false
		}
		a, b := rows.cells[0].text, rows.cells[1].text
		if a == first[1].text || b == first[0].text || a == first[0].text && b != first[1].text {
			return true
		}
		for i, f := range rows.cells[:rows.filled] {
			headsNumbers[i] = (n == 0 || headsNumbers[i]) && isNumber(f.text) && !isNumber(first[i].text)
		}
	}
	switch {
	case slices.Contains(headsNumbers, true):
		return false
	case hasComments:
		return rows.delimiter == whitespace || rows.delimiter == '\t'
	}
	return rows.delimiter == whitespace && (len(first) == 2 || len(first) == 3 && isNumber(first[2].text))
}

func isNumber(text string) bool {
	_, err := cell.Format{Type: cell.Float}.Parse(text)
	return err == nil
}

// positionalNames names the columns of a file without a header. The options may
// give roles to column1, column2 and so on.
func (s *sniffer) positionalNames(row []field) []field {
	names := make([]field, len(row))
	for i := range names {
		names[i].text = "column" + strconv.Itoa(i+1)
	}
	o := s.options
	givenRole := func(f field) bool { return f.text == o.SourceColumn || f.text == o.KeyColumn && s.in.Holds != Edges }
	if len(names) == 0 || slices.ContainsFunc(names, givenRole) {
		return names
	}
	switch {
	case s.in.Holds == Nodes:
		names[0].text = "id"
	case len(names) >= 2:
		names[0].text, names[1].text = "source", "target"
		if len(names) == 3 && isNumber(row[2].text) && o.TypeColumn != names[2].text {
			names[2].text = "weight"
		}
	}
	return names
}
