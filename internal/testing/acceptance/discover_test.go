package acceptance

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

func discover(t *testing.T, db *testdb.DB, goal gstore.DiscoverOptions) gstore.Discovery {
	t.Helper()
	found, err := db.DiscoverConstraints(t.Context(), goal)
	require.NoError(t, err)
	return found
}

func TestDiscoveredSizesAreThoseOfTheBuiltIndexes(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 12, func(t *testing.T, s randomized.Source) {
		db := testdb.Of(t, s.Graph(24, 20+s.IntN(30)))
		goal := gstore.DiscoverOptions{Max: 3 + s.Int64N(12), Indexes: true}
		found := discover(t, db, goal)
		db.MustExec("BEGIN;" + strings.Join(found.Statements, ";") + ";COMMIT")
		contents, err := db.Contents(t.Context())
		require.NoError(t, err)
		require.Len(t, contents.Indexes, len(found.Findings))
		for i, f := range found.Findings {
			built := contents.Indexes[i]
			require.Equal(t, []int64{built.N, built.Entries}, []int64{f.N, f.Entries}, f.Statement)
			require.LessOrEqual(t, f.N, goal.Max)
			drawn.count("findings", true)
			drawn.count(f.Kind, true)
		}
		require.Empty(t, discover(t, db, goal).Statements)
	})
	for _, kind := range []string{"label", "property", "dependency", "degree", "pair"} {
		drawn.requireShare(t, kind, "findings", 0)
	}
}

func TestDiscoveryFindsTheFilmConstraintsWithTheLeastN(t *testing.T) {
	t.Parallel()
	db := testdb.Import(t, gstore.Generator{Shape: gstore.Films, Edges: 4000, Seed: 1}.Source())
	found := discover(t, db, gstore.DiscoverOptions{Max: 200})
	for statement, kind := range map[string]string{
		"CREATE CONSTRAINT () -> (Year, 135)":                                       "label",
		"CREATE CONSTRAINT FOR (n:Year) REQUIRE n.value IS UNIQUE":                  "unique",
		"CREATE CONSTRAINT (Movie) -> (Year, 1)":                                    "dependency",
		"CREATE CONSTRAINT FOR (:Actor)-[:FROM]->(n:Country) REQUIRE count(n) <= 1": "dependency",
		"CREATE CONSTRAINT (Movie) -> (Genre, 3)":                                   "degree",
		"CREATE CONSTRAINT (Year, Award) -> (Movie, 4)":                             "pair",
	} {
		require.Contains(t, found.Statements, statement)
		require.Equal(t, kind, found.Findings[slices.Index(found.Statements, statement)].Kind, statement)
	}
	limit := regexp.MustCompile(`\b\d+\b`)
	for _, f := range found.Findings {
		if f.N > 1 {
			_, err := db.Exec(t.Context(), limit.ReplaceAllString(f.Statement, strconv.FormatInt(f.N-1, 10)))
			require.ErrorIs(t, err, gstore.ErrConstraint, f.Statement)
		}
	}
	db.MustExec("CREATE CONSTRAINT (Award, Year) -> (Movie, 4)")
	rest := discover(t, db, gstore.DiscoverOptions{Max: 200}).Statements
	require.Len(t, rest, len(found.Statements)-1)
	db.MustExec(rest...)
}
