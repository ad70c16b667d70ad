package acceptance

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/internal/testing/reference"
	"github.com/gstore-db/gstore/internal/testing/testdb"
	"github.com/gstore-db/gstore/schema"
)

// hubGraph is large enough for long lists, bitsets, probes, memos and several blocks.
func hubGraph(s randomized.Source) *reference.Graph {
	g := s.Graph(2500, 6000)
	g.Nodes[0].Labels, g.Nodes[1].Labels = []string{"A", "B"}, []string{"B", "C"}
	for range 1300 {
		g.Edges = append(g.Edges, hubEdge(s, g))
	}
	return g
}

func hubEdge(s randomized.Source, g *reference.Graph) schema.EdgeRecord {
	e := s.Edge(g)
	if s.OneIn(2) {
		e.Source, e.Type = g.Nodes[0].Key, "R"
	} else {
		e.Target, e.Type = g.Nodes[1].Key, "S"
	}
	return e
}

func connectedPattern(s randomized.Source, mode schema.Mode, nodes int) *schema.Pattern {
	for {
		if p := s.Pattern(mode, nodes); !slices.Contains(p.Depths(), -1) {
			return p
		}
	}
}

func TestEveryWayAgreesWithTheReferenceAroundHubs(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 4, func(t *testing.T, s randomized.Source) {
		m := &model{Source: s, t: t, Graph: *hubGraph(s), keys: 2500}
		db := testdb.Of(t, &m.Graph)
		for i := range 24 {
			if a := s.Index(); len(a.Members) < 2 {
				a.Name = fmt.Sprint("i", i)
				db.MustExec(a.String())
			}
		}
		db.MustExec("CREATE INDEX IF NOT EXISTS FOR (n) ON (n)", "CREATE INDEX IF NOT EXISTS FOR ()--(n) ON (n)")
		var patterns []*schema.Pattern
		for i, mode := range slices.Concat(randomized.Modes, randomized.Modes) {
			p := likelyToMatch(&m.Graph, func() *schema.Pattern { return connectedPattern(s, mode, 3) })
			db.MustExec(fmt.Sprintf("CREATE VIEW v%d AS %s", i, lower.Text(p)))
			pinned := randomized.Part(p, []int{0, 1})
			u, key := s.IntN(3), randomized.Key(s.IntN(3))
			if matches := m.Simulation(pinned); len(matches) > 0 && !s.OneIn(3) {
				key = matches[u][0]
			}
			randomized.Pin(pinned, u, key)
			patterns = append(patterns, p, pinned)
		}
		for range 20 {
			require.NoError(t, db.Update(t.Context(), func(tx *gstore.Tx) error {
				m.tx = tx
				m.write()
				m.changeNode(&m.Nodes[s.IntN(40)])
				m.Edges = append(m.Edges, hubEdge(s, &m.Graph))
				_, err := tx.AddEdge(testdb.Edge(m.Edges[len(m.Edges)-1]))
				return err
			}))
		}
		for _, p := range patterns {
			questions := []question{{lower.Text(p) + " RETURN MATCHES", m.Matches(p)}}
			if !p.Mode.Simulates() {
				questions = append(questions, question{lower.Text(p) + " RETURN count(*)", []string{fmt.Sprint(len(m.Bindings(p)))}})
			}
			for _, q := range questions {
				for _, via := range everyVia {
					_, answered := q.ask(t, db, via)
					drawn.count(via.String(), answered && len(questions[0].want) > 0)
				}
				drawn.count("queries", true)
			}
		}
	})
	for _, via := range everyVia {
		drawn.requireShare(t, via.String(), "queries", 0.5)
	}
}

// chain is n0 -> n1 -> ... with one label. No node of it lies on a cycle.
func chain(t *testing.T, length int) *testdb.DB {
	g := new(reference.Graph)
	for i := range length {
		if g.Nodes = append(g.Nodes, schema.NodeRecord{Key: randomized.Key(i), Labels: []string{"A"}}); i > 0 {
			g.Edges = append(g.Edges, schema.EdgeRecord{Source: randomized.Key(i - 1), Type: "R", Target: randomized.Key(i)})
		}
	}
	return testdb.Of(t, g)
}

func TestAChainUnravelsInLinearReads(t *testing.T) {
	t.Parallel()
	const length = 20_000
	db := chain(t, length)
	for _, mode := range []string{"SIMULATION", "DUAL SIMULATION"} {
		answer := db.Ask("MATCH "+mode+" (a:A)-[:R]->(b:A)-[:R]->(a) RETURN MATCHES", gstore.ViaGraph)
		require.Empty(t, answer.Rows)
		require.Greater(t, answer.Reads.Edges, int64(length))
		require.Less(t, answer.Reads.Edges, int64(16*length))
	}
}

func TestAViewFillsWhenACycleClosesAndEmptiesWhenItOpens(t *testing.T) {
	t.Parallel()
	const length, pattern = 500, "MATCH SIMULATION (a:A)-[:R]->(a)"
	db := chain(t, length)
	db.MustExec("CREATE VIEW endless AS " + pattern)
	count := func() []string { return db.Ask(pattern+" RETURN count(a)", gstore.ViaViews).Rows }
	require.Equal(t, []string{"0"}, count())
	db.MustExec("MATCH (a {_key: 'n499'}), (b {_key: 'n400'}) CREATE (a)-[:R]->(b)")
	require.Equal(t, []string{"500"}, count())
	db.MustExec("MATCH ({_key: 'n450'})-[r]->() DELETE r")
	require.Equal(t, []string{"0"}, count())
}
