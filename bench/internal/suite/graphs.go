package suite

import (
	"fmt"
	"slices"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/bench/internal/simulation"
	"github.com/gstore-db/gstore/internal/generate"
)

// socialIndexes bound the look-ups, and cover each property that a query filters on.
var socialIndexes = []string{
	"CREATE INDEX friends FOR (:Person)-[:KNOWS]->(f:Person) ON (f)",
	"CREATE INDEX age FOR (p:Person) ON (p.age)",
	"CREATE INDEX score FOR (p:Person) ON (p.score)",
	"CREATE INDEX comment_length FOR (c:Comment) ON (c.length)",
}

func (s *Suite) social() graph {
	return generated(gstore.Social, s.Edges, generate.Social, map[string][]string{
		"gstore": socialIndexes,
		"sqlite": {
			"CREATE INDEX age ON Person (age)", "CREATE INDEX score ON Person (score)",
			"CREATE INDEX comment_length ON Comment (length)", "ANALYZE",
		},
		"duckdb": {"CREATE INDEX friends ON Person_KNOWS_Person (src)", "ANALYZE", "CHECKPOINT"},
		"kuzu":   append(simulation.KuzuMarks("Person", "Comment", "Tag"), "CHECKPOINT"),
	})
}

// personCount is at most the number of people in the social graph, whose ids start at 0.
func personCount(edges int64) int64 { return edges / 7 * 3 / 10 }

func (s *Suite) films() graph {
	return generated(gstore.Films, s.Edges, generate.Films, map[string][]string{
		"gstore": generate.FilmConstraints,
		"sqlite": {"CREATE UNIQUE INDEX year_value ON Year (value)", "ANALYZE"},
		"duckdb": {"ANALYZE", "CHECKPOINT"},
	})
}

func generatedForGstore(variant string, shape gstore.Shape, edges int64, setup ...[]string) gstoreGraph {
	generator := gstore.Generator{Shape: shape, Edges: edges, Seed: seed}
	return gstoreGraph{
		name:    fmt.Sprintf("%s-%d-%s", shape, edges, variant),
		sources: []gstore.Source{generator.Source()},
		setup:   append(generator.Constraints(), slices.Concat(setup...)...),
	}
}
