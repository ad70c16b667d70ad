package acceptance

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/internal/testing/testdb"
	"github.com/gstore-db/gstore/schema"
)

// withViews runs test while the database has these views.
func withViews(db *testdb.DB, patterns []*schema.Pattern, test func()) {
	for i, p := range patterns {
		db.MustExec(fmt.Sprintf("CREATE VIEW v%d AS %s", i, lower.Text(p)))
	}
	test()
	for i := range patterns {
		db.MustExec(fmt.Sprint("DROP VIEW v", i))
	}
}

// pieces returns overlapping parts of p that between them have all its edges.
func pieces(s randomized.Source, p *schema.Pattern) (parts []*schema.Pattern) {
	for e := range p.Edges {
		edges := []int{e}
		if other := s.IntN(len(p.Edges)); other != e && s.OneIn(2) {
			edges = append(edges, other)
		}
		parts = append(parts, randomized.Part(p, edges))
	}
	return parts
}

func TestViewsGiveTheRowsOfTheReference(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 40, func(t *testing.T, s randomized.Source) {
		g := s.Graph(10, 30+s.IntN(25))
		db := testdb.Of(t, g)
		createIndexes(s, db, s.IntN(12))
		for _, mode := range append(randomized.Modes, schema.DualSimulation, schema.DualSimulation, schema.Plain) {
			p := s.Pattern(mode, 2+s.IntN(3))
			for mode == schema.DualSimulation && len(p.Predicates) == 0 && !s.OneIn(4) {
				p = s.Pattern(mode, 2+s.IntN(3))
			}
			views := []*schema.Pattern{s.Near(p)}
			for _, part := range pieces(s, p) {
				views = append(views, s.Near(part))
			}
			for _, predicate := range p.Predicates {
				views = append(views, s.Near(predicate.Pattern))
			}
			withViews(db, views, func() {
				for _, q := range questionsOf(s, g, p) {
					auto, _ := q.ask(t, db, gstore.ViaAuto)
					_, answered := q.ask(t, db, gstore.ViaViews)
					drawn.count("queries", true)
					drawn.count("mixed", auto.Via == gstore.ViaMixed)
					drawn.count("answered", answered)
					drawn.count("non-empty", answered && len(q.want) > 0)
					drawn.count("with predicates", answered && len(p.Predicates) > 0)
				}
			})
		}
	})
	drawn.requireShare(t, "answered", "queries", 0.5)
	drawn.requireShare(t, "non-empty", "answered", 0.5)
	drawn.requireShare(t, "with predicates", "answered", 0.04)
	drawn.requireShare(t, "mixed", "queries", 0.04)
}

func TestViewsAnswerTheirOwnQueriesAndThoseBuiltFromThem(t *testing.T) {
	t.Parallel()
	eachSeed(t, 40, func(t *testing.T, s randomized.Source) {
		g := s.Graph(10, 40)
		db := testdb.Of(t, g)
		for _, mode := range randomized.Modes {
			p := s.Pattern(mode, 1+s.IntN(4))
			choices := [][]*schema.Pattern{{p}}
			if len(p.Edges) > 0 && !slices.Contains(p.Depths(), -1) {
				choices = append(choices, pieces(s, p))
			}
			for _, views := range choices {
				withViews(db, views, func() {
					for _, q := range questionsOf(s, g, p) {
						_, answered := q.ask(t, db, gstore.ViaViews)
						require.True(t, answered, q.text)
					}
				})
			}
		}
	})
}

// elements groups the rows of RETURN MATCHES by variable.
func elements(rows []string) map[string][]string {
	byVariable := map[string][]string{}
	for _, row := range rows {
		variable, rest, _ := strings.Cut(row, " ")
		byVariable[variable] = append(byVariable[variable], rest)
	}
	return byVariable
}

// liesWithin reports whether each variable of inner matches only what some one variable of outer does.
func liesWithin(inner, outer []string) bool {
	for _, matches := range elements(inner) {
		found := false
		for _, others := range elements(outer) {
			turned := make([]string, len(others))
			for i, pair := range others {
				left, right, _ := strings.Cut(pair, " ")
				turned[i] = right + " " + left
			}
			for _, all := range [][]string{others, turned} {
				found = found || !slices.ContainsFunc(matches, func(m string) bool { return !slices.Contains(all, m) })
			}
		}
		if !found {
			return false
		}
	}
	return true
}

func TestNoGraphRefutesAContainment(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 40, func(t *testing.T, s randomized.Source) {
		for range 30 {
			inner := s.Pattern(randomized.Pick(s, randomized.Modes), 2+s.IntN(2))
			if s.OneIn(3) {
				inner = s.Pattern(schema.DualSimulation, 2)
			}
			outer := s.Near(inner)
			verdict, err := gstore.Contains(lower.Text(inner), lower.Text(outer))
			require.NoError(t, err)
			drawn.count("pairs", true)
			drawn.count("contained", verdict.Contained)
			for i := 0; verdict.Contained && i < 4; i++ {
				g := s.Graph(8, 16+8*i)
				within, around := g.Matches(inner), g.Matches(outer)
				require.True(t, liesWithin(within, around), "%s\n%s", lower.Text(inner), lower.Text(outer))
				require.True(t, !verdict.Equivalent || liesWithin(around, within), "%s\n%s", lower.Text(inner), lower.Text(outer))
				drawn.count("graphs", true)
				drawn.count("non-empty", len(within) > 0)
			}
		}
	})
	drawn.requireShare(t, "contained", "pairs", 0.4)
	drawn.requireShare(t, "non-empty", "graphs", 0.5)
}
