package access

import (
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/testing/indextest"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/views"
)

const (
	fromOne = "MATCH (a:A {_key: 'a0'})-[:T]->(b:B)"
	table   = "CREATE INDEX FOR (:A)-[:T]->(b:B) ON (b)"
)

// fixture has ten nodes A, each with edges to two nodes B of its own.
type fixture struct {
	*indextest.DB
	t       *testing.T
	derived Derived
	want    [][2]uint32 // the matches of fromOne
}

func newFixture(t *testing.T, indexes ...string) *fixture {
	f := &fixture{DB: indextest.New(t), t: t}
	for i := range 10 {
		a := f.AddNode("a"+strconv.Itoa(i), "A")
		for j := range 2 {
			b := f.AddNode("b"+strconv.Itoa(2*i+j), "B")
			if f.AddEdge(a, "T", b); i == 0 {
				f.want = append(f.want, [2]uint32{a, b})
			}
		}
	}
	f.Create(indexes...)
	f.MustCommit()
	f.derived = NewDerived(f.Tx, new(CatalogCache))
	return f
}

func (f *fixture) pattern(text string) *schema.Pattern {
	p, err := lower.Parse(text)
	require.NoError(f.t, err)
	return p
}

func (f *fixture) addView() {
	definition := views.Definition{Name: "pairs", Pattern: f.pattern("MATCH (a:A)-[:T]->(b:B)")}
	v, _, err := views.CreateWithin(f.t.Context(), f.Tx, definition, 1<<20)
	require.NoError(f.t, err)
	require.NotNil(f.t, v)
}

func (f *fixture) matcher(via schema.Via) *Matcher {
	c := &Context{Via: via, Derived: &f.derived}
	c.Begin(f.t.Context(), f.Tx, source.Limits{}, nil)
	c.SetParams(schema.Fields{}.Get)
	return New(c, Query{Pattern: f.pattern(fromOne), Want: join.Demand{Nodes: schema.FirstNodes(2)}})
}

func (f *fixture) matches(m *Matcher) (pairs [][2]uint32) {
	for m.Start(nil); m.Next() > 0; {
		pairs = append(pairs, [2]uint32(m.Nodes()))
	}
	require.NoError(f.t, m.c.Err())
	return pairs
}

func TestEachAccessPathGivesTheMatchesAndSeesWrites(t *testing.T) {
	for _, via := range []schema.Via{schema.ViaGraph, schema.ViaBounded, schema.ViaViews} {
		t.Run(via.String(), func(t *testing.T) {
			f := newFixture(t, table)
			f.addView()
			m := f.matcher(via)
			report, err := m.Prepare()
			require.NoError(t, err)
			assert.Equal(t, via, report.Via)
			assert.ElementsMatch(t, f.want, f.matches(m))

			added := [2]uint32{f.want[0][0], f.AddNode("new", "B")}
			f.AddEdge(added[0], "T", added[1])
			assert.ElementsMatch(t, append(f.want, added), f.matches(m))
		})
	}
}

func TestAnAccessPathThatCannotServeIsRefused(t *testing.T) {
	f := newFixture(t)
	for via, reason := range map[schema.Via]string{schema.ViaBounded: "no constraint or index bounds", schema.ViaViews: "no view covers"} {
		_, err := f.matcher(via).Prepare()
		require.ErrorIs(t, err, schema.ErrRefused)
		require.ErrorContains(t, err, reason)
	}
}

func TestACheapFetchPlanIsChosenAndKeepsItsBound(t *testing.T) {
	f := newFixture(t, table)
	m := f.matcher(schema.ViaAuto)
	report, err := m.Prepare()
	require.NoError(t, err)
	require.Equal(t, schema.ViaBounded, report.Via)
	assert.Len(t, f.matches(m), 2)
	assert.EqualValues(t, 2, report.Rows)
	assert.Positive(t, m.c.Meter.Total())
	assert.LessOrEqual(t, uint64(m.c.Meter.Nodes+m.c.Meter.Edges), report.Bound.Total())
}

func TestTransactionsOfOneEpochShareACatalog(t *testing.T) {
	f := newFixture(t, table)
	first, err := f.derived.Catalog()
	require.NoError(t, err)
	other := NewDerived(f.Tx, f.derived.cache)
	same, err := other.Catalog()
	require.NoError(t, err)
	assert.Same(t, first, same)

	f.addView()
	later, err := other.Catalog()
	require.NoError(t, err)
	assert.Empty(t, first.Views)
	assert.Len(t, later.Views, 1)
}
