package indextest

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/schema"
)

// Value draws a value of any kind, from few enough that many tie. Long strings share long
// prefixes, and end around the lengths at which keys are hashed, cut or left out of a sort.
func Value(s randomized.Source) schema.Value {
	switch s.IntN(12) {
	case 0:
		return schema.FloatValue(randomized.Pick(s, []float64{math.NaN(), math.Inf(1), math.Inf(-1), math.Copysign(0, -1), 1, 1.5, -2, 1 << 53, 1 << 63}))
	case 1:
		return schema.IntValue(randomized.Pick(s, []int64{math.MinInt64, math.MaxInt64, 1<<53 + 1, 1 << 53, -1, 255}))
	case 2, 3:
		return schema.IntValue(s.Int64N(4))
	case 4:
		return schema.StringValue(randomized.Pick(s, []string{"", "a", "a\x00", "a\x00\x01", "ab", "aa", "b", "é", "n1"}))
	case 5, 6:
		length := randomized.Pick(s, []int{195, 196, 197, 228, 232, 236, 238, 239, 472, 479, 800})
		if s.OneIn(200) {
			length = 70_000
		}
		return schema.StringValue(strings.Repeat("a", length) + randomized.Pick(s, []string{"", "a", "b", "\x00"}))
	case 7:
		if s.OneIn(2) {
			return schema.BoolValue(s.OneIn(2))
		}
		return schema.DateValue(schema.Date{Year: 1969 + s.IntN(3), Month: 1, Day: 1})
	case 8, 9:
		return dateTime(s)
	case 10:
		items := make([]schema.Value, s.IntN(3))
		for i := range items {
			if s.OneIn(2) {
				items[i] = dateTime(s)
			} else if !s.OneIn(6) {
				items[i] = Value(s)
			}
		}
		return schema.ListValue(items)
	}
	return schema.MapValue(schema.Fields{{Name: randomized.Pick(s, []string{"a", "b"}), Value: Value(s)}}[:s.IntN(2)])
}

func dateTime(s randomized.Source) schema.Value {
	return schema.DateTimeValue(time.Unix(s.Int64N(3)-1, s.Int64N(2)*255).In(time.FixedZone("", 3600*(s.IntN(5)-2))))
}

// Writer makes random writes, with the labels of package randomized, the types R and S, and the properties x and y.
type Writer struct {
	randomized.Source
	DB *DB
	// Value draws the properties.
	Value func(randomized.Source) schema.Value
}

func (w Writer) properties() (fields schema.Fields) {
	for _, name := range []string{"x", "y"} {
		if !w.OneIn(6) {
			fields = append(fields, schema.Field{Name: name, Value: w.Value(w.Source)})
		}
	}
	return fields
}

// Write makes n writes of every kind. The graph grows on the whole.
func (w Writer) Write(n int) {
	db := w.DB
	var nodes []uint32
	for id := range db.Nodes() {
		nodes = append(nodes, id)
	}
	for range n {
		if len(nodes) < 2 || w.OneIn(4) {
			if key := randomized.Key(w.IntN(1000)); !exists(db, key) {
				id, err := db.CreateNode(schema.NodeRecord{Key: key, Labels: w.Labels(), Properties: w.properties()})
				require.NoError(db.t, err)
				nodes = append(nodes, id)
			}
			continue
		}
		// The first nodes become hubs, with loops and parallel edges.
		pick := func() int { return w.IntN(1 + w.IntN(min(len(nodes), 2+w.IntN(2)*len(nodes)))) }
		if i := pick(); w.OneIn(40) {
			w.detachDelete(nodes[len(nodes)-1-i])
			nodes = slices.Delete(nodes, len(nodes)-1-i, len(nodes)-i)
		} else {
			w.change(nodes[i], nodes[pick()])
		}
	}
}

func exists(db *DB, key string) bool {
	_, found := db.Lookup(key)
	return found
}

func (w Writer) edgesAt(v uint32) (edges []schema.EdgeID) {
	for edgeType := range w.DB.Types().All() {
		edges = w.DB.Edges(uint32(edgeType)).AppendAt(edges, v, schema.Either)
	}
	return edges
}

func (w Writer) detachDelete(v uint32) {
	for _, edge := range w.edgesAt(v) {
		require.NoError(w.DB.t, w.DB.DeleteEdge(edge))
	}
	require.NoError(w.DB.t, w.DB.DeleteNode(v))
}

func (w Writer) change(v, other uint32) {
	db := w.DB
	var err error
	switch choice := w.IntN(12); choice {
	case 0:
		err = db.UpdateNode(v, w.Labels(), db.Node(v).Properties().All())
	case 1, 2:
		err = db.UpdateNode(v, db.Node(v).Labels(), w.properties())
	case 3, 4, 5:
		if edges := w.edgesAt(v); len(edges) > 0 && choice == 3 {
			err = db.DeleteEdge(randomized.Pick(w.Source, edges))
		} else if len(edges) > 0 {
			err = db.UpdateEdge(randomized.Pick(w.Source, edges), w.properties())
		}
	default:
		_, err = db.CreateEdge(v, randomized.Pick(w.Source, []string{"R", "R", "S"}), other, w.properties())
	}
	require.NoError(db.t, err)
}
