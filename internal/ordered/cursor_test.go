package ordered_test

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/internal/testing/indextest"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

var everyKind = []string{
	"CREATE INDEX FOR (n:A) ON (n.x)",
	"CREATE INDEX FOR (n) ON (n.y)",
	"CREATE INDEX FOR (n:A) ON (n.x, n.y)",
	"CREATE INDEX FOR (n) ON (n.y, n._key)",
	"CREATE INDEX FOR ()-[e:R]-() ON (e.x)",
	"CREATE INDEX FOR ()-[e:S]-() ON (e.y, e.x)",
	"CREATE INDEX FOR (:A)-[:R]->(n:B) ON (n) ORDER BY n.x",
	"CREATE INDEX FOR ()<-[e:R]-(n:A) ON (n) ORDER BY e.x",
	"CREATE INDEX FOR (:B)-[:R]-(n) ON (n) ORDER BY n.y, n.x",
	"CREATE INDEX FOR ()-[e:S]-(n) ON (n) ORDER BY e.x",
}

// entries returns what an index should hold, from the graph: the values of each element.
func entries(tx *store.Tx, x *ordered.Index) map[ordered.Element][]schema.Value {
	all := map[ordered.Element][]schema.Value{}
	has := func(v uint32, label string) bool { return label == "" || slices.Contains(tx.Node(v).Labels(), label) }
	add := func(e ordered.Element) {
		fields := tx.EdgeProperties(e.Edge).All()
		if !x.OfEdge {
			fields = tx.Node(e.Node).Properties().All().With(schema.KeyProperty, schema.StringValue(tx.Node(e.Node).Key()))
		}
		all[e] = nil
		for _, name := range x.Properties {
			all[e] = append(all[e], fields.Get(name))
		}
	}
	for v := range tx.Nodes() {
		if x.Kind == ordered.Nodes && has(v, x.Label) {
			add(ordered.Element{Node: v})
		}
	}
	edgeType, known := tx.Types().ID(x.Type)
	if !known {
		return all
	}
	for edge := range tx.Edges(edgeType).All() {
		if x.Kind == ordered.Edges {
			add(ordered.Element{Edge: edge})
			continue
		}
		if x.Direction != schema.Incoming && has(edge.Source, x.OwnerLabel) && has(edge.Target, x.Label) {
			add(ordered.Element{Node: edge.Target, Edge: edge})
		}
		if x.Direction != schema.Outgoing && has(edge.Target, x.OwnerLabel) && has(edge.Source, x.Label) {
			add(ordered.Element{Node: edge.Source, Edge: edge})
		}
	}
	return all
}

var comparisons = map[ordered.Op]schema.Op{
	ordered.Less: schema.OpLess, ordered.LessOrEqual: schema.OpLessOrEqual, ordered.Greater: schema.OpGreater,
	ordered.GreaterOrEqual: schema.OpGreaterOrEqual, ordered.IsNull: schema.OpIsNull, ordered.IsNotNull: schema.OpIsNotNull,
}

// selects evaluates a range as the language would.
func selects(x *ordered.Index, r *ordered.Range, e ordered.Element, values []schema.Value) bool {
	holds := x.Kind != ordered.Neighbours || e.Owner() == r.Owner
	for i, v := range r.Equal {
		holds = holds && schema.OpEqual.Apply(values[i], v).Bool()
	}
	for _, test := range r.Tests {
		if v := values[len(r.Equal)]; test.Op == ordered.StartsWith {
			holds = holds && v.Kind() == schema.KindString && test.Value.Kind() == schema.KindString && strings.HasPrefix(v.Text(), test.Value.Text())
		} else {
			holds = holds && comparisons[test.Op].Apply(v, test.Value).Bool()
		}
	}
	return holds
}

// drawRange draws a range that mostly holds the entry that it is drawn around.
func drawRange(s randomized.Source, x *ordered.Index, e ordered.Element, values []schema.Value) *ordered.Range {
	near := func(i int) schema.Value {
		if s.OneIn(6) {
			return indextest.Value(s)
		}
		return values[i]
	}
	r := &ordered.Range{Owner: e.Owner(), Backward: s.OneIn(2)}
	for len(r.Equal) < len(x.Properties) && s.OneIn(3) {
		r.Equal = append(r.Equal, near(len(r.Equal)))
	}
	for len(r.Equal) < len(x.Properties) && len(r.Tests) < 2 && !s.OneIn(3-len(r.Tests)) {
		test := ordered.Test{Op: ordered.Op(s.IntN(7)), Value: near(len(r.Equal))}
		if text := test.Value.Text(); test.Op == ordered.StartsWith && text != "" && s.OneIn(2) {
			test.Value = schema.StringValue(text[:s.IntN(len(text))])
		}
		r.Tests = append(r.Tests, test)
	}
	return r
}

type checker struct {
	*testing.T
	cursor           ordered.Cursor // one for all, so that what it keeps between ranges is tested
	ranges, nonEmpty int
}

func (c *checker) checkIndex(s randomized.Source, tx *store.Tx, x *ordered.Index) {
	all := entries(tx, x)
	require.EqualValues(c, len(all), x.Stats(tx).Entries, x.Properties)
	elements := make([]ordered.Element, 0, len(all))
	for e := range all {
		elements = append(elements, e)
	}
	slices.SortFunc(elements, func(a, b ordered.Element) int { return cmp.Or(cmp.Compare(a.Node, b.Node), a.Edge.Compare(b.Edge)) })
	for i := 0; i < 16 && len(all) > 0; i++ {
		e := randomized.Pick(s, elements)
		c.checkRange(tx, x, drawRange(s, x, e, all[e]), all)
	}
}

func (c *checker) checkRange(tx *store.Tx, x *ordered.Index, r *ordered.Range, all map[ordered.Element][]schema.Value) {
	expect := func(ok bool, what string) {
		if !ok {
			c.Fatalf("%s: %s %v of kind %d, %.60v", what, x.Label, x.Properties, x.Kind, *r)
		}
	}
	seen := map[ordered.Element]bool{}
	var last []schema.Value
	var lastKey []byte
	for c.cursor.Open(tx, x, r); c.cursor.Next(); {
		var e ordered.Element
		if x.Kind != ordered.Edges {
			e.Node = c.cursor.Node()
		}
		if x.Kind != ordered.Nodes {
			e.Edge = c.cursor.Edge()
		}
		values, exists := all[e]
		expect(exists && !seen[e], "an entry is unknown or repeated")
		expect(!c.cursor.Exact() || selects(x, r, e, values), "an entry is out of range")
		if order := slices.CompareFunc(last, values, schema.Order); last != nil {
			expect(order == 0 || order > 0 == r.Backward, "entries are out of order")
			expect(order == bytes.Compare(lastKey, c.cursor.Key()), "keys do not sort as values do")
		}
		seen[e], last, lastKey = true, values, append(lastKey[:0], c.cursor.Key()...)
	}
	expect(!c.cursor.Next(), "the cursor goes on after its end")
	for e, values := range all {
		expect(seen[e] || !selects(x, r, e, values), "an entry is missing")
	}
	expect(c.cursor.Count(tx, x, r) == int64(len(seen)), "the count is wrong")
	expect(len(seen) >= 100 || x.Stats(tx).SortsLongValues || c.cursor.Estimate(tx, x, r) == int64(len(seen)), "the estimate of a small range is wrong")
	require.NoError(c, tx.Err())
	c.ranges, c.nonEmpty = c.ranges+1, c.nonEmpty+min(1, len(seen))
}

// Each of these draws the values of one seed: of all kinds; with long rows; and in large groups of one instant.
var valueSources = []func(randomized.Source) schema.Value{
	indextest.Value, indextest.Value,
	func(s randomized.Source) schema.Value { return schema.IntValue(s.Int64N(8) / 7) },
	func(s randomized.Source) schema.Value {
		for {
			if v := indextest.Value(s); v.Kind() == schema.KindDateTime || v.Kind() == schema.KindList {
				return v
			}
		}
	},
}

func TestCursorsFollowANaiveSort(t *testing.T) {
	c := &checker{}
	for seed := range 8 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			c.T = t
			db := indextest.New(t)
			w := indextest.Writer{Source: randomized.New(seed), DB: db, Value: valueSources[seed%len(valueSources)]}
			db.CreateAsRelease1("CREATE INDEX FOR (n:B) ON (n.x)")
			for round := range 12 {
				if round == seed/len(valueSources)%2*5 { // on an empty graph, or on a full one
					db.Create(everyKind...)
					db.MustCommit()
				}
				for range 3 {
					w.Write(randomized.Pick(w.Source, []int{1, 3, 20, 200}))
					db.Indexes()
				}
				endRound(w)
				db.Check()
				c.checkIndex(w.Source, db.Tx, ordered.Keys)
				for _, x := range db.Indexes() {
					c.checkIndex(w.Source, db.Tx, x.Ordered())
				}
				if db.Writable() {
					db.MustCommit()
				}
				db.Begin(true)
			}
		})
	}
	require.Greater(t, c.nonEmpty, c.ranges*6/10)
}

// endRound leaves the writes pending, or commits or drops them.
func endRound(w indextest.Writer) {
	switch db := w.DB; w.IntN(6) {
	case 0:
		if len(db.Indexes()) > 1 {
			db.Begin(false)
		}
	case 1:
		db.MustCommit()
		db.Reopen()
	case 2, 3:
		db.MustCommit()
		db.Begin(false)
	}
}
