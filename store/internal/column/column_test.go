package column

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
)

// madeUp is records whose values follow from their numbers. Node n has edges to the n%4 first nodes, two to each.
type madeUp struct {
	value func(n uint32) schema.Value
	hub   uint32 // how many targets node 0 has
	read  int
}

func edgeNumber(e schema.EdgeID) uint32 { return 8*e.Source + 2*e.Target + e.Ordinal }

func (m *madeUp) ScanNodes(_, first, last uint32, visit func(uint32, schema.Value) bool) bool {
	for id := first; id <= last; id++ {
		if m.read++; !m.value(id).IsNull() && !visit(id, m.value(id)) {
			return false
		}
	}
	return true
}

func (m *madeUp) ScanEdges(edgeType, _, first, last uint32, visit func(schema.EdgeID, schema.Value) bool) bool {
	for id := first; id <= last; id++ {
		targets := id % 4
		if id == 0 {
			targets = m.hub
		}
		for i := range 2 * targets {
			e := schema.EdgeID{Type: edgeType, Source: id, Target: i / 2, Ordinal: i % 2}
			if m.read++; !m.value(edgeNumber(e)).IsNull() && !visit(e, m.value(edgeNumber(e))) {
				return false
			}
		}
	}
	return true
}

func (*madeUp) Err() error { return nil }

func intOf(n uint32) schema.Value { return schema.IntValue(int64(n)) }

func readerOf(records *madeUp, budget int64) *Reader {
	return &Reader{Cache: New(budget), Loads: true, Records: records}
}

func TestEveryKindOfColumnGivesBackExactlyItsValues(t *testing.T) {
	mixed := []schema.Value{
		{}, intOf(1), schema.FloatValue(1), schema.FloatValue(math.Copysign(0, -1)), schema.FloatValue(0), schema.FloatValue(math.NaN()),
		schema.StringValue(""), schema.StringValue("1"), schema.BoolValue(true), schema.BoolValue(false), schema.DateValue(schema.Date{Year: 1970, Month: 1, Day: 2}),
	}
	for name, value := range map[string]func(uint32) schema.Value{
		"few, mixed":  func(n uint32) schema.Value { return mixed[n%uint32(len(mixed))] },
		"many ints":   intOf,
		"many floats": func(n uint32) schema.Value { return schema.FloatValue(float64(n) / 2) },
		"many texts":  func(n uint32) schema.Value { return schema.StringValue(fmt.Sprint("t", n)) },
		"many, nulls": func(n uint32) schema.Value { return []schema.Value{{}, intOf(n), intOf(n), intOf(n), intOf(n)}[n%5] },
		"date-times": func(n uint32) schema.Value {
			return schema.DateTimeValue(time.Unix(0, 0).In(time.FixedZone("", 60*int(n%3))))
		},
	} {
		const segments, rows = 24, 1024 // more values than a dictionary has codes
		r, random, got := readerOf(&madeUp{value: value}, 1<<30), rand.New(rand.NewPCG(1, 2)), new(vector.Vector)
		for round := range uint32(segments + 3) {
			ids, edges := make([]uint32, rows), make([]schema.EdgeID, rows)
			for i := range ids {
				if ids[i] = round*segmentNodes + uint32(i); round >= segments {
					ids[i] = random.Uint32N(segments * segmentNodes)
				}
				edges[i] = schema.EdgeID{Type: 2, Source: ids[i], Target: random.Uint32N(3), Ordinal: random.Uint32N(2)}
			}
			require.True(t, r.Nodes(got, ids, 5), name)
			for i, id := range ids {
				one, _ := r.Node(id, 5)
				require.True(t, value(id).String() == got.At(i).String() && value(id).String() == one.String(), "%s: node %d", name, id)
			}
			require.True(t, r.Edges(got, edges, 5), name)
			for i, e := range edges {
				want := schema.Value{}
				if e.Target < e.Source%4 {
					want = value(edgeNumber(e))
				}
				one, _ := r.Edge(e, 5)
				require.True(t, want.String() == got.At(i).String() && want.String() == one.String(), "%s: edge %v", name, e)
			}
		}
	}
}

func TestASegmentIsLoadedOnlyOnceLookUpsHaveCostAsMuch(t *testing.T) {
	records := &madeUp{value: intOf, hub: 1 << 19}
	r := readerOf(records, 1<<30)
	for range missesToOpen + MissesToLoad - 2 {
		_, ok := r.Node(9, 0)
		require.False(t, ok)
	}
	assert.Zero(t, records.read)
	_, ok := r.Node(9, 0)
	assert.True(t, ok)

	misses := 0
	for ok = false; !ok; misses++ {
		_, ok = r.Edge(schema.EdgeID{}, 0)
		require.Less(t, records.read, 200_000+32*misses, "a hub's edges are read out of proportion")
	}
}

func TestListsAndLongTextsAreNotKeptNorTriedAgain(t *testing.T) {
	for _, v := range []schema.Value{schema.ListValue(nil), schema.StringValue(strings.Repeat("x", vector.ShortText+1))} {
		records := &madeUp{value: func(uint32) schema.Value { return v }}
		r := readerOf(records, 1<<30)
		for range 3 {
			assert.False(t, r.Nodes(new(vector.Vector), make([]uint32, 1024), 0))
		}
		assert.Equal(t, 1, records.read)
	}
}

func TestTheCacheKeepsToItsBudgetAndMakesRoomForWhatIsInUse(t *testing.T) {
	const budget, segments = 100_000, 8
	r := readerOf(&madeUp{value: func(n uint32) schema.Value { return intOf(n % 3) }}, budget)
	scan := func(property uint32) (cached int) {
		for segment := range uint32(segments) {
			ids := make([]uint32, 1024)
			vector.Fill(ids, segment*segmentNodes)
			if r.Nodes(new(vector.Vector), ids, property) {
				cached++
			}
			require.LessOrEqual(t, r.Cache.bytes, int64(budget))
		}
		return cached
	}
	for property := range uint32(3) {
		scan(property)
		assert.Equal(t, segments, scan(property))
	}
	r.Cache.InvalidateAll(1)
	assert.Zero(t, r.Cache.bytes)
	assert.Zero(t, scan(0), "the reader is older than that commit")
}
