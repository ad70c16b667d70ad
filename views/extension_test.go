package views

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/image"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/internal/testing/reference"
	"github.com/gstore-db/gstore/internal/testing/storetest"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// mirrored is one graph both in a store and for the reference matcher.
type mirrored struct {
	reference.Graph
	t     *testing.T
	tx    *store.Tx
	edges []schema.EdgeID
}

func mirror(t *testing.T, g *reference.Graph) *mirrored {
	m := &mirrored{Graph: reference.Graph{Nodes: g.Nodes}, t: t, tx: storetest.NewTx(t)}
	for _, node := range g.Nodes {
		_, err := m.tx.CreateNode(node)
		require.NoError(t, err)
	}
	for _, e := range g.Edges {
		m.addEdge(e)
	}
	return m
}

func (m *mirrored) addEdge(e schema.EdgeRecord) {
	from, _ := m.tx.Lookup(e.Source)
	to, _ := m.tx.Lookup(e.Target)
	id, err := m.tx.CreateEdge(from, e.Type, to, e.Properties)
	require.NoError(m.t, err)
	m.Edges, m.edges = append(m.Edges, e), append(m.edges, id)
}

func (m *mirrored) deleteEdge(i int) {
	require.NoError(m.t, m.tx.DeleteEdge(m.edges[i]))
	m.Edges, m.edges = slices.Delete(m.Edges, i, i+1), slices.Delete(m.edges, i, i+1)
}

func createViews(t *testing.T, tx *store.Tx, patterns ...*schema.Pattern) []*View {
	var definitions []Definition
	for i, p := range patterns {
		definitions = append(definitions, Definition{Name: fmt.Sprint("v", i), Pattern: p})
	}
	require.NoError(t, Create(t.Context(), tx, definitions, nil))
	all, err := Load(tx, nil)
	require.NoError(t, err)
	return all
}

// requireAnswer checks the matches of each node of a query that is read through a cover.
func (m *mirrored) requireAnswer(query *schema.Pattern, cover *Cover) (nonEmpty bool) {
	run := source.NewRun(m.t.Context(), m.tx)
	matched := image.Of(cover.Bind(source.Bind(run, query), nil), query.Mode)
	for u := range query.Nodes {
		var keys []string
		for i := 0; matched != nil && i < matched.Nodes[u].Len(); i++ {
			keys = append(keys, m.tx.Node(matched.Nodes[u].IDs()[i]).Key())
		}
		require.ElementsMatch(m.t, slices.Compact(m.Keys(query, []int{u})), keys, lower.Text(query))
	}
	if !query.Mode.Simulates() {
		j := join.New(cover.Bind(source.Bind(run, query), nil), join.Demand{})
		j.Start()
		require.Len(m.t, m.Bindings(query), int(j.Next()), lower.Text(query))
	}
	if cover.Complete() {
		require.Zero(m.t, run.Meter.Nodes+run.Meter.Edges, "a complete cover reads only views: %s", lower.Text(query))
	}
	return matched != nil
}

func TestViewsGiveTheMatchesOfTheReferenceThroughWrites(t *testing.T) {
	const seeds, rounds = 160, 4
	served := 0
	for seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			s := randomized.New(seed)
			m, mode := mirror(t, s.Graph(12, 50)), randomized.Modes[seed%len(randomized.Modes)]
			query := s.Pattern(mode, 2+s.IntN(2))
			for range 10 {
				if len(query.Edges) == 0 || len(m.Keys(query, []int{0})) == 0 {
					query = s.Pattern(mode, 2+s.IntN(2))
				}
			}
			var upkeep Upkeep
			require.NoError(t, upkeep.Update(t.Context(), m.tx, nil))
			all := createViews(t, m.tx, query, s.Near(query))
			for range rounds {
				for range 4 {
					m.deleteEdge(s.IntN(len(m.Edges)))
					m.addEdge(s.Edge(&m.Graph))
				}
				require.NoError(t, upkeep.Update(t.Context(), m.tx, all))
				for i, v := range all {
					require.NoError(t, v.Check(t.Context(), m.tx), v.String())
					if cover := NewCover(m.tx, query, all[i:i+1], Cheapest); m.requireAnswer(query, cover) && len(cover.Views()) > 0 {
						served++
					}
				}
			}
		})
	}
	require.Greater(t, served, seeds*rounds, "over half of the answers are from a view, and not empty")
}

func TestCheckFindsAPairThatOneDirectionLacks(t *testing.T) {
	g := newTriangles(t, 3, "MATCH (a:A)-[:R]->(b:B)")
	link := source.LinksOf(g.tx, &g.view.Pattern.Edges[0])[0]
	g.view.lists(g.tx, 0, link, false).Apply(nil, []store.Pair{store.NewPair(1, 0)})
	require.ErrorIs(t, g.view.Check(t.Context(), g.tx), schema.ErrDamaged)
}

func TestAHubInAViewIsReadOnlyAsFarAsItIsUsed(t *testing.T) {
	const n = 3000
	g := newTriangles(t, n, "MATCH (a:A)-[:HUB]->(b:B)")
	for i := range uint32(n) {
		g.link(0, "HUB", 3*i+1)
	}
	require.NoError(t, Refresh(t.Context(), g.tx, []*View{g.view}, nil))
	start := func(demand join.Demand) (*join.Join, *match.Meter) {
		run := source.NewRun(t.Context(), g.tx)
		j := join.New(NewCover(g.tx, g.view.Pattern, []*View{g.view}, Cheapest).Bind(source.Bind(run, g.view.Pattern), nil), demand)
		j.Start()
		return j, &run.Meter
	}
	j, meter := start(join.Demand{Nodes: schema.FirstNodes(2)})
	for range 10 {
		require.EqualValues(t, 1, j.Next())
	}
	require.LessOrEqual(t, meter.Total(), int64(40))

	j, meter = start(join.Demand{})
	require.EqualValues(t, n, j.Next())
	require.Equal(t, match.Reads{View: 2}, meter.Reads, "the hub, and the length of its list")
}
