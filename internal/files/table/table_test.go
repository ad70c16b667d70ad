package table

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/schema"
)

func TestAHeaderGivesRoles(t *testing.T) {
	for header, want := range map[string]string{
		"name,ID,labels":                "property key labels",
		"id,Source ID,target_id,type":   "property source target type",
		"from,to,source,target":         "property property source target",
		"code:ID(City),:LABEL,x:IGNORE": "key labels ignored",
		"~id,~from,~to,~label":          "ignored source target type",
		"a,b":                           ErrNoRoles.Error(),
		":START_ID,:END_ID,:LABEL":      `the column ":LABEL" has no place`,
		":ID,:int":                      `the column ":int" has a type and no name`,
	} {
		var fields []cell.Field
		for text := range strings.SplitSeq(header, ",") {
			fields = append(fields, cell.Field{Text: text})
		}
		m, err := NewMapping(fields, input.Source{}, &input.Options{})
		if err != nil {
			require.ErrorContains(t, err, want)
			continue
		}
		var roles []string
		for _, c := range m.Columns {
			roles = append(roles, c.Role.String())
		}
		assert.Equal(t, want, strings.Join(roles, " "), header)
	}
}

type rowsInMemory [][2]schema.Value

func (*rowsInMemory) Columns() []input.ColumnReport {
	return []input.ColumnReport{{Name: "id"}, {Name: "n:int"}}
}
func (r *rowsInMemory) Len() int64 { return int64(len(*r)) }
func (*rowsInMemory) Close()       {}

func (r *rowsInMemory) Next(cells []TypedCell) error {
	if len(*r) == 0 {
		return io.EOF
	}
	cells[0].Value, cells[1].Value, *r = (*r)[0][0], (*r)[0][1], (*r)[1:]
	return nil
}

func TestTypedRowsGiveKeysAsTextAndParseDeclaredTypes(t *testing.T) {
	rows := rowsInMemory{{schema.FloatValue(7), schema.StringValue("08")}, {schema.FloatValue(1.5), {}}}
	var got []string
	_, err := input.ReadAll(t.Context(), []input.Source{{Name: "f", Reader: strings.NewReader("")}}, input.Options{},
		func(in *input.Stream) error { return ReadTyped(in, &rows) },
		func(b *ingest.Batch) error {
			got = append(got, fmt.Sprint(b.Nodes[0].Key, " ", b.Nodes[0].Properties.Get("n")), b.Bad[0].Error())
			return nil
		})
	require.NoError(t, err)
	require.Len(t, got, 2)
	assert.Equal(t, "7 8", got[0])
	assert.Contains(t, got[1], "f, line 2, column id: the key must be text or an integer")
}
