package render

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
)

// oneValue is a result of one row and one column.
type oneValue struct {
	value any
	read  bool
}

func (*oneValue) Columns() []string   { return []string{"x"} }
func (r *oneValue) Values() []any     { return []any{r.value} }
func (*oneValue) Err() error          { return nil }
func (*oneValue) Stats() gstore.Stats { return gstore.Stats{} }

func (r *oneValue) Next() bool {
	first := !r.read
	r.read = true
	return first
}

var writers = map[string]func(context.Context, io.Writer, Rows) error{
	"json":  WriteJSON,
	"csv":   func(ctx context.Context, w io.Writer, rows Rows) error { return WriteCSV(ctx, w, rows, Style{}) },
	"table": func(ctx context.Context, w io.Writer, rows Rows) error { return WriteTable(ctx, w, rows, Style{}) },
}

func written(t *testing.T, format string, value any) string {
	t.Helper()
	var text strings.Builder
	require.NoError(t, writers[format](t.Context(), &text, &oneValue{value: value}))
	return text.String()
}

func TestLongValuesAreWrittenWhole(t *testing.T) {
	const repeats = 40_000
	text := "=" + strings.Repeat("é\"€\n'", repeats)
	nested := []any{map[string]any{"k": text}, text}

	var result struct{ Rows [][]any }
	require.NoError(t, json.Unmarshal([]byte(written(t, "json", nested)), &result))
	assert.Equal(t, [][]any{{nested}}, result.Rows)

	cell := func(value any) string {
		records, err := csv.NewReader(strings.NewReader(written(t, "csv", value))).ReadAll()
		require.NoError(t, err)
		return records[1][0]
	}
	assert.Equal(t, "'"+text, cell(text))
	var parsed []any
	require.NoError(t, json.Unmarshal([]byte(cell(nested)), &parsed))
	assert.Equal(t, nested, parsed)

	head, literal := "x\n"+strings.Repeat("-", widestColumn)+"\n", "'="+strings.Repeat(`é"€\n\'`, repeats)+"'"
	assert.Equal(t, head+strings.ReplaceAll(text, "\n", `\n`)+"\n", written(t, "table", text))
	assert.Equal(t, head+"[{k: "+literal+"}, "+literal+"]\n", written(t, "table", nested))
}

func TestALongValueIsCutShortWhenTheContextEnds(t *testing.T) {
	numbers := slices.Repeat([]any{int64(12345)}, 1<<18)
	for format, write := range writers {
		for _, value := range []any{strings.Repeat("a", 2<<20), numbers, map[string]any{"a": numbers, "b": numbers}} {
			ctx, cancel := context.WithCancel(t.Context())
			var text strings.Builder
			err := write(ctx, writerFunc(func(part []byte) (int, error) { cancel(); return text.Write(part) }), &oneValue{value: value})
			require.ErrorIs(t, err, context.Canceled, format)
			assert.Less(t, text.Len(), 4*heldBytes, format)
			assert.Equal(t, format == "json", json.Valid([]byte(text.String())), format)
		}
	}
}

func TestADrawingKeepsToTheMemoryLimit(t *testing.T) {
	var nodes []any
	for i := range 10_000 {
		nodes = append(nodes, gstore.Node{Key: strconv.Itoa(i)})
	}
	require.ErrorIs(t, WriteDOT(t.Context(), io.Discard, &oneValue{value: nodes}, 1<<20), gstore.ErrRefused)
	require.NoError(t, WriteDOT(t.Context(), io.Discard, &oneValue{value: nodes}, 8<<20))
}
