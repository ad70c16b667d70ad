package record

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/vmihailenco/msgpack/v5"

	"github.com/gstore-db/gstore/schema"
)

var names = []string{"b", "a"}

func encode(t *testing.T, a any) ([]byte, schema.Value, error) {
	v, err := schema.ValueOf(a)
	require.NoError(t, err)
	data, err := new(Encoder).Append(nil, schema.Fields{{Name: "a", Value: v}, {Name: "b", Value: schema.IntValue(7)}},
		func(f schema.Field) (uint32, error) { return uint32(slices.Index(names, f.Name)), nil })
	return data, v, err
}

func TestValuesKeepTheirTypes(t *testing.T) {
	for _, x := range []any{
		true, false, 0, 5, -5, 200, -200, 1 << 20, -1 << 20, int64(math.MinInt64), int64(math.MaxInt64), 1.0, math.NaN(),
		"", "é", strings.Repeat("x", 40), strings.Repeat("x", 70000), schema.Date{Year: 1815, Month: 12, Day: 10},
		time.Date(1969, 7, 20, 16, 17, 40, 5, time.FixedZone("", -4*3600)), []any{}, make([]int, 70000),
		map[string]any{"k": []any{1, nil, map[string]any{"deep": 2.5}}},
	} {
		data, want, err := encode(t, x)
		require.NoError(t, err)
		fields, ok := Decode(data, names)
		require.True(t, ok)
		require.Equal(t, want.String(), fields.Get("a").String())
		skipping, ok := Get(data, 0)
		require.True(t, ok)
		require.EqualValues(t, 7, skipping.Int())

		require.NoError(t, msgpack.NewDecoder(bytes.NewReader(data)).Skip(), "any msgpack reader can pass over it")
		for cut := 1; cut < min(len(data), 50); cut++ {
			_, ok := Decode(data[:cut], names)
			require.False(t, ok)
		}
	}
}

func TestADamagedLengthAllocatesNothing(t *testing.T) {
	_, ok := Decode([]byte{0xdf, 0xff, 0xff, 0xff, 0xff}, names)
	require.False(t, ok)
}

func TestRefusals(t *testing.T) {
	_, _, err := encode(t, strings.Repeat("x", schema.MaxPropertyBytes))
	require.ErrorIs(t, err, schema.ErrLimit)
	_, _, err = encode(t, "\xff")
	require.EqualError(t, err, "property a: the text is not valid UTF-8")
	_, _, err = encode(t, schema.NodeValue(1))
	require.EqualError(t, err, "property a: a value of type node cannot be stored as a property")
}
