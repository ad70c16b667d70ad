package output

import (
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/schema"
)

func plan(nodes ...schema.NodeRecord) (*Columns, []string, error) {
	f := Format{Name: "F", CanHold: func(string) bool { return true }, TypeOf: func(v schema.Value) (cell.Type, bool) { return ScalarType(v), false }}
	columns, _, notes, err := f.Plan(ingest.Graph{Nodes: slices.Values(nodes), Edges: slices.Values([]schema.EdgeRecord{})})
	return columns, notes, err
}

func TestAPropertyHasAColumnForEachOfItsTypes(t *testing.T) {
	with := func(name string, v schema.Value) schema.NodeRecord {
		return schema.NodeRecord{Properties: schema.Fields{{Name: name, Value: v}}}
	}
	columns, notes, err := plan(with("b", schema.StringValue("x")), with("b", schema.IntValue(1)), with("a", schema.ListValue(nil)), with("b", schema.IntValue(2)))
	require.NoError(t, err)
	assert.Equal(t, []Column{{Name: "a", Kind: cell.JSON}, {Name: "b", Kind: cell.Int}, {Name: "b", Kind: cell.Text}}, columns.Sorted)
	assert.Len(t, notes, 2)
}

func TestALabelThatWouldNotComeBackIsRefused(t *testing.T) {
	for _, label := range []string{"a;b", ":a", " a"} {
		_, _, err := plan(schema.NodeRecord{Labels: []string{label}})
		require.ErrorIs(t, err, ErrCannotHold, label)
	}
}

func TestWritingStopsAtTheFirstError(t *testing.T) {
	reader, closed := io.Pipe()
	require.NoError(t, reader.Close())
	w, appended := NewWriter(closed), 0
	for range 2 {
		Each(w, slices.Values(make([]int, 10)), func(dst []byte, _ int) []byte { appended++; return append(dst, make([]byte, 1<<20)...) })
	}
	require.ErrorIs(t, w.Flush(), io.ErrClosedPipe)
	assert.Equal(t, 1, appended)
}
