package vector

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/schema"
)

func textOf(v *Vector, n int) (texts []string) {
	for i := range n {
		texts = append(texts, v.At(i).String())
	}
	return texts
}

func TestNarrowingAndTakingKeepTheValues(t *testing.T) {
	one, half, node := schema.IntValue(1), schema.FloatValue(0.5), schema.NodeValue(3)
	v := new(Vector) // it has had every earlier form
	for _, c := range []struct {
		form   Form
		values []schema.Value
	}{
		{Ints, []schema.Value{one, {}, schema.IntValue(2)}}, {Floats, []schema.Value{half, half, {}}}, {Ints, []schema.Value{one, one, one}},
		{Nodes, []schema.Value{node, node, schema.NodeValue(4)}}, {Values, []schema.Value{node, {}, node}}, {Values, []schema.Value{one, half, half}},
	} {
		copy(v.MakeValues(3), c.values)
		want := textOf(v, 3)
		require.True(t, v.Narrow())
		assert.Equal(t, c.form, v.Form)
		assert.Equal(t, want, textOf(v, 3))
		v.Take(v, []uint32{1, 2})
		assert.Equal(t, want[1:], textOf(v, 2))
	}
	v.MakeValues(1)[0] = schema.ListValue(nil)
	assert.False(t, v.Narrow())
}

func TestCodesDecodeToNumbersOnlyIfAllHaveOneKind(t *testing.T) {
	v, ints := new(Vector), NewDictionary().Extend([]schema.Value{schema.IntValue(7)})
	copy(v.MakeCodes(2, ints), []uint16{1, Null})
	assert.Equal(t, []string{"7", "null"}, textOf(v.Numbers(new(Vector), 2), 2))
	v.Dictionary = ints.Extend([]schema.Value{schema.FloatValue(7)})
	assert.Nil(t, v.Numbers(new(Vector), 2))
}

func TestAMemoLastsAsLongAsTheLineage(t *testing.T) {
	var memo Memo[int]
	v := new(Vector)
	v.MakeCodes(1, NewDictionary())
	memo.For(v)[Null] = 5
	v.Dictionary = v.Dictionary.Extend([]schema.Value{schema.IntValue(1)})
	assert.Equal(t, []int{5, 0}, memo.For(v))
	v.Dictionary = NewDictionary()
	assert.Equal(t, []int{0}, memo.For(v))
	v.Dictionary = v.Dictionary.Extend(make([]schema.Value, 10_000))
	assert.Nil(t, memo.For(v), "one row does not pay for so many codes")
}

func TestATableAgreesWithAMap(t *testing.T) {
	var table Table
	random := rand.New(rand.NewPCG(1, 2))
	for _, stride := range []uint64{1, 8, 1 << 32, 0x9E3779B97F4A7C15} {
		want := map[uint64]uint32{}
		for range 20_000 {
			key := random.Uint64N(10_000) * stride
			n, known := want[key]
			if got, ok := table.Find(key); ok != known || known && got != n {
				t.Fatalf("key %d: found %d, %v", key, got, ok)
			}
			want[key] = table.Number(key, uint32(len(want)))
		}
		assert.Len(t, want, table.Len())
		table.Clear()
	}
}
