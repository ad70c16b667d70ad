package acceptance

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/internal/testing/testdb"
	"github.com/gstore-db/gstore/schema"
)

func TestGeneratedQueriesHaveTheSizesAskedFor(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 16, func(t *testing.T, s randomized.Source) {
		g := s.Graph(12, 50)
		db := testdb.Of(t, g)
		mode := s.IntN(len(randomized.Modes))
		wanted := gstore.QueryGenerator{
			Count: 10, Nodes: gstore.Range{Min: 3, Max: 5}, Conditions: gstore.Range{Min: 1, Max: 2},
			Mode: []string{"simulation", "dual", "plain", "isomorphic"}[mode], NonEmpty: !s.OneIn(3), Seed: s.Uint64(),
		}
		queries, err := db.GenerateQueries(t.Context(), wanted)
		require.NoError(t, err)
		require.Len(t, queries, wanted.Count)
		for _, query := range queries {
			p, conditions := parsed(t, query), 0
			n, all := len(p.Nodes), schema.FirstNodes(len(p.Nodes))
			for _, node := range p.Nodes {
				conditions += len(node.Conditions)
			}
			require.Equal(t, randomized.Modes[mode], p.Mode)
			require.True(t, 3 <= n && n <= 5 && len(p.Edges) <= n*3/2 && conditions <= 2, query)
			require.Equal(t, all, p.Reach(schema.FirstNodes(1), all), query)
			require.True(t, !wanted.NonEmpty || len(g.Matches(p)) > 0, query)
			drawn.count("queries", true)
			drawn.count("cyclic", len(p.Edges) >= n)
			drawn.count("with conditions", conditions > 0)
		}

		again, err := db.GenerateQueries(t.Context(), wanted)
		require.NoError(t, err)
		require.Equal(t, queries, again)
		wanted.Seed++
		others, err := db.GenerateQueries(t.Context(), wanted)
		require.NoError(t, err)
		require.NotEqual(t, queries, others)
	})
	drawn.requireShare(t, "cyclic", "queries", 0.4)
	drawn.requireShare(t, "with conditions", "queries", 0.9)
}
