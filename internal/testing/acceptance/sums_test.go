package acceptance

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/match/sumproduct"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/internal/testing/testdb"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// tangledPattern is connected, and has edges that could be the same. Some are alike all over, so that nodes can change places.
func tangledPattern(s randomized.Source) *schema.Pattern {
	p := &schema.Pattern{Mode: randomized.Pick(s, []schema.Mode{schema.Plain, schema.Plain, schema.Isomorphic})}
	alike := s.OneIn(3)
	edge := func(left, right int) schema.PatternEdge {
		e := schema.PatternEdge{Left: left, Right: right, Direction: schema.Either, Types: []string{"S"}}
		if !alike {
			e.Direction = randomized.Pick(s, []schema.Direction{schema.Outgoing, schema.Outgoing, schema.Incoming, schema.Either})
			e.Types = randomized.Pick(s, [][]string{{"R"}, {"R"}, {"S"}, {"S"}, {"R", "S"}, nil})
		}
		return e
	}
	nodes := 3 + s.IntN(3)
	for u := range nodes {
		if p.Nodes = append(p.Nodes, schema.PatternNode{Name: fmt.Sprint("v", u)}); !alike && s.OneIn(4) {
			p.Nodes[u].Labels = []string{s.Label()}
		}
		if u > 0 {
			p.Edges = append(p.Edges, edge(s.IntN(u), u))
		}
	}
	for i := range s.IntN(4) {
		if e := edge(s.IntN(nodes), s.IntN(nodes)); e.Left != e.Right || s.OneIn(3) {
			e.Absent = i == 2
			p.Edges = append(p.Edges, e)
		}
	}
	return p
}

func TestSumsOfProductsAreThoseOfTheReference(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 10, func(t *testing.T, s randomized.Source) {
		g := s.Graph(10, 48)
		if s.OneIn(2) {
			withoutParallelEdges(g)
		}
		db := storeOf(t, g)
		for range 40 {
			p := tangledPattern(s)
			if s.OneIn(4) { // with conditions, and several clauses
				p = connectedPattern(s, schema.Plain, 4)
			}
			want := len(g.Bindings(p))
			require.NoError(t, db.View(func(tx *store.Tx) error {
				problem := *source.Bind(source.NewRun(t.Context(), tx), p).WithWorkers(func(b *source.Binding) *match.Problem { return b.Graph(nil) })
				if last := len(p.Edges) - 1; last >= 0 && p.Edges[last].Absent {
					problem.Edges, problem.Absent = problem.Edges[:last], problem.Edges[last:]
				}
				counter := sumproduct.New(&problem, schema.FirstNodes(len(p.Nodes)))
				// Budgets that grow make it stop and go on.
				for budget := 1.0; counter != nil && !counter.Hopeless(); budget *= 8 {
					if got, ok := counter.Count(budget); ok {
						require.EqualValues(t, want, got, lower.Text(p))
						drawn.count("not zero, and summed", want > 0)
						break
					}
				}
				return problem.Meter.Err()
			}))
			drawn.count("counts", true)
		}
	})
	drawn.requireShare(t, "not zero, and summed", "counts", 0.5)
}

func TestCountsOverOptionalTreesAreThoseOfTheReference(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 6, func(t *testing.T, s randomized.Source) {
		g := clusteredGraph(s, s.OneIn(3))
		db := testdb.Of(t, g)
		// Each has edges of two types, which cannot be the same edge.
		tree := func(names ...string) *schema.Pattern {
			p := &schema.Pattern{Mode: schema.Plain}
			for u, name := range names {
				if p.Nodes = append(p.Nodes, schema.PatternNode{Name: name}); s.OneIn(4) {
					p.Nodes[u].Labels = []string{s.Label()}
				}
				if direction := randomized.Pick(s, []schema.Direction{schema.Outgoing, schema.Incoming, schema.Either}); u > 0 {
					p.Edges = append(p.Edges, schema.PatternEdge{Left: s.IntN(u), Right: u, Direction: direction, Types: []string{"RS"[u-1 : u]}})
				}
			}
			return p
		}
		for range 8 {
			required := tree("a", "b", "c")
			text, rows := lower.Text(required), g.Keys(required, []int{0, 1, 2})
			counts := slices.Repeat([]int{1}, len(rows))
			for i := range 1 + s.IntN(2) {
				u := s.IntN(3)
				optional := tree([]string{required.Nodes[u].Name, fmt.Sprint("x", i), fmt.Sprint("y", i)}[:2+s.IntN(2)]...)
				matches := map[string]int{}
				for _, key := range g.Keys(optional, []int{0}) {
					matches[key]++
				}
				for r, row := range rows {
					counts[r] *= max(1, matches[strings.Fields(row)[u]])
				}
				text += " OPTIONAL " + lower.Text(optional)
			}
			want := 0
			for _, n := range counts {
				want += n
			}
			text += " RETURN count(*)"
			require.Equal(t, []string{fmt.Sprint(want)}, db.Ask(text, gstore.ViaAuto).Rows, text)
			drawn.count("counts", true)
			drawn.count("not zero, and together", want > 0 && strings.Contains(fmt.Sprint(db.Ask("EXPLAIN "+text, gstore.ViaAuto).Rows), "count together"))
		}
	})
	drawn.requireShare(t, "not zero, and together", "counts", 0.6)
}

func TestACountAroundAHubDoesNotVisitItsMatches(t *testing.T) {
	t.Parallel()
	const n = 1000
	db := testdb.New(t, fmt.Sprintf("CREATE (h:Hub) WITH h UNWIND range(1, %d) AS i CREATE (h)<-[:R]-(:Spoke)", n))
	star := func(edges int) string {
		return "(h:Hub)" + strings.Repeat(", (h)<-[:R]-(:Spoke)", edges) + " RETURN count(*)"
	}
	for _, mode := range []string{"MATCH ", "MATCH ISOMORPHIC "} {
		answer := db.Ask(mode+star(5), gstore.ViaAuto)
		require.Equal(t, []string{fmt.Sprint(int64(n * (n - 1) * (n - 2) * (n - 3) * (n - 4)))}, answer.Rows)
		require.Less(t, answer.Reads.Edges, int64(2000*n))
		_, err := db.Try(mode + star(7))
		require.ErrorContains(t, err, "too large for an integer")
	}
}

func TestAnOptionalTreeWithMoreMatchesThan32BitsHoldIsCountedByRows(t *testing.T) {
	t.Parallel()
	const n = 300
	db := testdb.New(t, fmt.Sprintf(`CREATE (h:Hub), (:Hub)<-[:R]-() WITH h UNWIND range(1, %d) AS i
		CREATE (h)<-[:R]-(s), (h)<-[:S]-(s), (h)<-[:T]-(s), (h)<-[:U]-(s)`, n))
	const query = "MATCH (h:Hub)<-[:R]-() OPTIONAL MATCH ()-[:R]->(h)<-[:S]-(), ()-[:T]->(h)<-[:U]-() RETURN count(*)"
	require.Contains(t, fmt.Sprint(db.Ask("EXPLAIN "+query, gstore.ViaAuto).Rows), "count together")
	require.Equal(t, []string{fmt.Sprint(int64(n*n*n*n*n + 1))}, db.Ask(query, gstore.ViaAuto).Rows)
}
