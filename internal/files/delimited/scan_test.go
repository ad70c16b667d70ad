package delimited

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gstore-db/gstore/internal/files/textin"
)

func scan(d Dialect, chunk textin.Chunk) (rows []string) {
	for s := (Scanner{Dialect: d, Rest: chunk, MaxCells: 3}); s.Next(); {
		rows = append(rows, fmt.Sprint(s.Origin.Line, " ", s.Cells, s.Count, s.Err))
	}
	return rows
}

func TestScanner(t *testing.T) {
	comma := Dialect{Delimiter: ','}
	for _, c := range []struct {
		dialect Dialect
		text    string
		want    []string
	}{
		{comma, " a ,\"\",\n", []string{"1 [{a false} { true} { false}] 3 <nil>"}},
		{comma, "\"a\r\n\"\"\"\r\n,,\rb", []string{"1 [{a\r\n\" true}] 1 <nil>", "4 [{b false}] 1 <nil>"}},
		{comma, "a,b,c,d", []string{"1 [{a false} {b false} {c false}] 4 <nil>"}},
		{comma, `a,"b`, []string{"1 [{a false} { false}] 2 " + ErrOpenQuote.Error()}},
		{comma, `"a"b`, []string{"1 [{a true}] 1 " + errAfterQuote.Error()}},
		{Dialect{Delimiter: Whitespace, Headerless: true}, "# x\na \t b\n", []string{"2 [{a false} {b false}] 2 <nil>"}},
	} {
		assert.Equal(t, c.want, scan(c.dialect, textin.Chunk{Text: c.text, Line: 1}), "%q", c.text)
	}
}

func TestACutAfterWholeRowsChangesNoRow(t *testing.T) {
	cuts := 0
	rapid.Check(t, func(t *rapid.T) {
		d := Dialect{Delimiter: rapid.SampledFrom([]byte{',', '\t', Whitespace}).Draw(t, "delimiter")}
		text := rapid.StringOfN(rapid.RuneFrom([]rune("a\n,\"\" \t")), 20, 60, -1).Draw(t, "text")
		for shown := range len(text) {
			end := d.WholeRows([]byte(text[:shown]))
			rest := textin.Chunk{Text: text[end:], Line: 1 + textin.CountLines(text[:end])}
			require.Equal(t, scan(d, textin.Chunk{Text: text, Line: 1}), append(scan(d, textin.Chunk{Text: text[:end], Line: 1}), scan(d, rest)...))
			cuts += min(end, 1)
		}
	})
	assert.Greater(t, cuts, 100)
}
