package acceptance

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/internal/testing/reference"
	"github.com/gstore-db/gstore/internal/testing/testdb"
	"github.com/gstore-db/gstore/schema"
)

var effort = flag.Int("effort", 1, "how many times the usual number of seeds to try")

// eachSeed runs a subtest for each seed, a quarter of them under -short.
func eachSeed(t *testing.T, seeds int, test func(t *testing.T, s randomized.Source)) {
	if seeds *= *effort; testing.Short() {
		seeds /= 4
	}
	for seed := range seeds {
		if !t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, randomized.New(seed)) }) {
			t.FailNow()
		}
	}
}

// tally counts what a test has drawn, to prove that it tests something.
type tally map[string]int

func (c tally) count(what string, happened bool) {
	if happened {
		c[what]++
	}
}

func (c tally) requireShare(t *testing.T, part, whole string, least float64) {
	t.Helper()
	t.Logf("%s: %d of %d %s", part, c[part], c[whole], whole)
	require.Greater(t, float64(c[part]), least*float64(c[whole]), "%s among %s", part, whole)
}

// likelyToMatch draws again, a few times, while a pattern has no match.
func likelyToMatch(g *reference.Graph, draw func() *schema.Pattern) *schema.Pattern {
	p := draw()
	for tries := 0; tries < 3 && len(g.Matches(p)) == 0; tries++ {
		p = draw()
	}
	return p
}

// question is a query with the rows that the reference gives.
type question struct {
	text string
	want []string
}

// questionsOf returns several queries on a pattern, which enumerate, count and take the image.
func questionsOf(s randomized.Source, g *reference.Graph, p *schema.Pattern) []question {
	text := lower.Text(p)
	nodes := []int{s.IntN(len(p.Nodes))}
	for _, e := range p.Edges {
		if e.Left == nodes[len(nodes)-1] && !slices.Contains(nodes, e.Right) && s.OneIn(2) {
			nodes = append(nodes, e.Right)
		}
	}
	var keys []string
	for _, u := range nodes {
		keys = append(keys, p.Nodes[u].Name+"._key")
	}
	rows, items := g.Keys(p, nodes), strings.Join(keys, ", ")
	all := []question{
		{text + " RETURN " + items, rows},
		{text + " RETURN DISTINCT " + items, slices.Compact(slices.Clone(rows))},
	}
	if !slices.ContainsFunc(p.Edges, func(e schema.PatternEdge) bool { return e.Clause > 0 }) {
		all = append(all, question{text + " RETURN MATCHES", g.Matches(p)})
	}
	if p.Mode.Simulates() {
		return all
	}
	all = append(all, question{text + " RETURN count(*)", []string{fmt.Sprint(len(rows))}})
	if len(p.Edges) > 0 {
		e := s.IntN(len(p.Edges))
		var want []string
		for _, b := range g.Bindings(p) {
			edge := g.Edges[b.Edges[e]]
			want = append(want, reference.Row(edge.Source, edge.Type, strings.TrimSuffix(edge.Properties.Get("x").String(), ".0")))
		}
		slices.Sort(want)
		all = append(all, question{strings.ReplaceAll(text+" RETURN startNode(@)._key, type(@), @.x", "@", p.Edges[e].Name), want})
	}
	return all
}

// ask requires the reference's rows, and reports false if the way refuses.
func (q question) ask(t *testing.T, db *testdb.DB, via gstore.Via) (testdb.Answer, bool) {
	t.Helper()
	answer, err := db.Try(q.text, via)
	if errors.Is(err, gstore.ErrRefused) && (via == gstore.ViaViews || via == gstore.ViaBounded) {
		return answer, false
	}
	require.NoError(t, err, q.text)
	if !slices.Equal(q.want, answer.Rows) {
		plan, _ := db.Explain(t.Context(), q.text, via)
		contents, _ := db.Contents(t.Context())
		require.Equal(t, q.want, answer.Rows, "%s\n%s\n%+v", q.text, plan, contents.Views)
	}
	requireHonest(t, answer, q.text)
	return answer, true
}

func TestTheGraphGivesTheRowsOfTheReference(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 40, func(t *testing.T, s randomized.Source) {
		g := s.Graph(10, 30+s.IntN(25))
		db := testdb.Of(t, g)
		for i := range 24 {
			p := s.Pattern(randomized.Modes[i%4], 1+s.IntN(4))
			for e := 1; p.Mode == schema.Plain && s.OneIn(4) && e < len(p.Edges); e++ {
				p.Edges[len(p.Edges)-1].Clause = 1
			}
			questions := questionsOf(s, g, p)
			for _, q := range questions {
				q.ask(t, db, gstore.ViaGraph)
			}
			drawn.count(p.Mode.String(), true)
			drawn.count("non-empty "+p.Mode.String(), len(questions[0].want) > 0)
		}
	})
	for _, mode := range randomized.Modes {
		drawn.requireShare(t, "non-empty "+mode.String(), mode.String(), 0.5)
	}
}

func TestConditionsAcrossNodesGiveTheRowsOfTheReference(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 30, func(t *testing.T, s randomized.Source) {
		g := s.Graph(12, 70)
		db := testdb.Of(t, g)
		db.MustExec("CREATE INDEX FOR (n) ON (n)", "CREATE INDEX FOR ()--(n) ON (n)")
		for range 12 {
			p := s.Pattern(schema.Plain, 3+s.IntN(2))
			text, u, w := lower.Text(p)+" MATCH (v0)", s.IntN(3), s.IntN(3)
			direction := schema.Direction(s.IntN(3))
			p.Edges = append(p.Edges, schema.PatternEdge{Left: u, Right: w, Direction: direction, Types: []string{"R"}, Absent: true})
			text += fmt.Sprintf(" WHERE NOT (v%d)%s(v%d) AND v0 <> v2 AND v1._key <= v2._key", u, []string{"-[:R]->", "<-[:R]-", "-[:R]-"}[direction], w)
			count := len(slices.DeleteFunc(g.Bindings(p), func(b reference.Binding) bool { return b.Nodes[0] == b.Nodes[2] || b.Nodes[1] > b.Nodes[2] }))
			for _, via := range []gstore.Via{gstore.ViaGraph, gstore.ViaBounded} {
				_, answered := question{text + " RETURN count(*)", []string{fmt.Sprint(count)}}.ask(t, db, via)
				require.True(t, answered, text)
			}
			drawn.count("queries", true)
			drawn.count("non-empty", count > 0)
		}
	})
	drawn.requireShare(t, "non-empty", "queries", 0.5)
}

func createIndexes(s randomized.Source, db *testdb.DB, n int) {
	for i := range n {
		a := s.Index()
		a.Name = fmt.Sprint("i", i)
		db.MustExec(a.String())
	}
}

func TestAFetchPlanGivesTheRowsOfTheReferenceWithinItsBound(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 40, func(t *testing.T, s randomized.Source) {
		g := s.Graph(10, 35+s.IntN(20))
		db := testdb.Of(t, g)
		createIndexes(s, db, 40)
		for i := range 24 {
			p := s.Pattern(randomized.Modes[i%4], 1+s.IntN(4))
			if s.OneIn(3) {
				randomized.Pin(p, s.IntN(len(p.Nodes)), randomized.Pick(s, g.Edges).Source)
			}
			for _, q := range questionsOf(s, g, p) {
				q.ask(t, db, gstore.ViaAuto)
				answer, bounded := q.ask(t, db, gstore.ViaBounded)
				drawn.count("queries", true)
				drawn.count("bounded", bounded)
				drawn.count("non-empty", bounded && len(q.want) > 0)
				drawn.count("through edges", bounded && answer.Reads.Edges > 0)
			}
		}
	})
	drawn.requireShare(t, "bounded", "queries", 0.6)
	drawn.requireShare(t, "non-empty", "bounded", 0.5)
	drawn.requireShare(t, "through edges", "bounded", 0.5)
}

func TestAdviceMakesEveryQueryBounded(t *testing.T) {
	t.Parallel()
	eachSeed(t, 60, func(t *testing.T, s randomized.Source) {
		g := s.Graph(10, 40)
		db := testdb.Of(t, g)
		q := questionsOf(s, g, s.Pattern(randomized.Pick(s, randomized.Modes), 2+s.IntN(3)))[0]
		plan, err := db.Explain(t.Context(), q.text)
		require.NoError(t, err)
		require.Nil(t, plan.Bound)
		db.MustExec(plan.Advice...)
		_, bounded := q.ask(t, db, gstore.ViaBounded)
		require.True(t, bounded, "%s\n%s", q.text, plan)
	})
}
