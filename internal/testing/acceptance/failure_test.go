package acceptance

import (
	"errors"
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

// The condition 1 / d > 0 holds if d is 1, is false if it is 2, and fails if it is 0.
var (
	fallible      = schema.Condition{Expression: "1 / " + schema.Self + ".d > 0"}
	failuresPass  = schema.Condition{Property: "d", Op: schema.OpLessOrEqual, Value: schema.IntValue(1)}
	failuresDoNot = schema.Condition{Property: "d", Op: schema.OpEqual, Value: schema.IntValue(1)}
)

func divisor(d int) schema.Fields {
	return schema.Fields{{Name: "d", Value: schema.IntValue(int64(d))}}
}

func drawDivisor(s randomized.Source) int { return randomized.Pick(s, []int{0, 1, 1, 1, 1, 1, 2}) }

// withDivisor gives parallel edges the same one, so that a failing edge shows as a pair.
func withDivisor(e schema.EdgeRecord) schema.EdgeRecord {
	e.Properties = divisor(min(1, (3*int(e.Source[1])+int(e.Target[1])+5*int(e.Source[1])*int(e.Target[1]))%7))
	return e
}

// withConditions returns p with only the condition that choose gives, on the elements that the seed picks.
func withConditions(p *schema.Pattern, seed int, negated bool, choose func(negated bool) schema.Condition) *schema.Pattern {
	s := randomized.New(seed)
	q := &schema.Pattern{Mode: p.Mode, Nodes: slices.Clone(p.Nodes), Edges: slices.Clone(p.Edges), Predicates: slices.Clone(p.Predicates)}
	draw := func(oneIn int) []schema.Condition {
		if s.OneIn(oneIn) {
			return []schema.Condition{choose(negated)}
		}
		return nil
	}
	for u := range q.Nodes {
		q.Nodes[u].Conditions = draw(2 + 6*len(p.Predicates))
	}
	for e := range q.Edges {
		q.Edges[e].Conditions = draw(4 + 8*len(p.Predicates))
	}
	for i, predicate := range q.Predicates {
		q.Predicates[i].Pattern = withConditions(predicate.Pattern, seed+1+i, predicate.Negated, choose)
	}
	return q
}

// outcome returns the matches, and whether they depend on what is made of the elements that fail.
func outcome(g *reference.Graph, p *schema.Pattern, seed int) (rows []string, fails bool) {
	matches := func(most bool) []string {
		return g.Matches(withConditions(p, seed, false, func(negated bool) schema.Condition {
			if negated == most {
				return failuresDoNot
			}
			return failuresPass
		}))
	}
	rows = matches(true)
	return rows, !slices.Equal(rows, matches(false))
}

// failingPattern is a pattern with the fallible condition on the elements that the seed picks.
type failingPattern struct {
	t     *testing.T
	db    *testdb.DB
	drawn tally
	p     *schema.Pattern
	seed  int
	text  string
}

func (c failingPattern) requireOutcome(fails bool, err error, what string) {
	c.t.Helper()
	if c.drawn.count("outcomes", true); !fails {
		require.NoError(c.t, err, "%s\n%s", c.text, what)
		return
	}
	c.drawn.count("errors", true)
	c.drawn.count("errors with EXISTS", len(c.p.Predicates) > 0)
	require.ErrorContains(c.t, err, "in the condition ", "%s\n%s", c.text, what)
	require.NotContains(c.t, err.Error(), "_.d")
}

func (c failingPattern) askEveryWay(g *reference.Graph) (fails bool) {
	want, fails := outcome(g, c.p, c.seed)
	for _, via := range everyVia {
		answer, err := c.db.Try(c.text+" RETURN MATCHES", via)
		if via == gstore.ViaViews && errors.Is(err, gstore.ErrRefused) {
			continue
		}
		if c.requireOutcome(fails, err, via.String()); !fails {
			require.Equal(c.t, want, answer.Rows, "%s via %s", c.text, via)
			c.drawn.count("rows", len(want) > 0)
		}
	}
	return fails
}

// write tries a change under a view of the pattern, and returns the graph that is left.
func (c failingPattern) write(s randomized.Source, g *reference.Graph) *reference.Graph {
	after, statement := changeOne(s, g)
	_, fails := outcome(after, c.p, c.seed)
	_, err := c.db.Exec(c.t.Context(), statement)
	c.requireOutcome(fails, err, statement)
	c.drawn.count("writes", true)
	c.drawn.count("failed writes", fails)
	require.NoError(c.t, c.db.Check(c.t.Context()), "%s\n%s", c.text, statement)
	if fails {
		return g
	}
	return after
}

func TestAConditionFailsJustWhenItDecidesAMatch(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 60, func(t *testing.T, s randomized.Source) {
		g := s.Graph(9, 16)
		for i := range g.Nodes {
			g.Nodes[i].Properties = divisor(drawDivisor(s))
		}
		for i := range g.Edges {
			g.Edges[i] = withDivisor(g.Edges[i])
		}
		db := testdb.Of(t, g)
		db.MustExec("CREATE INDEX FOR (n) ON (n)", "CREATE INDEX FOR ()--(n) ON (n)",
			"CREATE VIEW pairs AS MATCH SIMULATION (a)-->(b)", "CREATE VIEW links AS MATCH DUAL SIMULATION (a)--(b)", "CREATE VIEW nodes AS MATCH SIMULATION (a)")
		for i := range 4 {
			seed := s.IntN(1000)
			p := likelyToMatch(g, func() *schema.Pattern {
				p := s.Pattern(randomized.Pick(s, randomized.Modes), 1+s.IntN(3))
				for i%2 == 0 && len(p.Predicates) == 0 {
					p = s.Pattern(schema.DualSimulation, 1+s.IntN(2))
				}
				return p
			})
			if slices.ContainsFunc(p.Edges, func(e schema.PatternEdge) bool { return e.Clause > 0 }) {
				continue
			}
			text := lower.Text(withConditions(p, seed, false, func(bool) schema.Condition { return fallible }))
			c := failingPattern{t, db, drawn, p, seed, text}
			fails := c.askEveryWay(g)
			_, err := db.Exec(t.Context(), "CREATE VIEW v AS "+text)
			if c.requireOutcome(fails, err, "CREATE VIEW"); fails {
				continue
			}
			for range 6 {
				g = c.write(s, g)
			}
			c.askEveryWay(g)
			db.MustExec("DROP VIEW v")
		}
	})
	drawn.requireShare(t, "rows", "outcomes", 0.15)
	drawn.requireShare(t, "errors", "outcomes", 0.05)
	drawn.requireShare(t, "errors with EXISTS", "errors", 0.2)
	drawn.requireShare(t, "failed writes", "writes", 0.01)
}

// changeOne returns a copy of g with one change, and the statement that makes it.
func changeOne(s randomized.Source, g *reference.Graph) (*reference.Graph, string) {
	after := &reference.Graph{Nodes: slices.Clone(g.Nodes), Edges: slices.Clone(g.Edges)}
	switch s.IntN(4) {
	case 0:
		e := withDivisor(s.Edge(g))
		after.Edges = append(after.Edges, e)
		return after, fmt.Sprintf("MATCH (a {_key: '%s'}), (b {_key: '%s'}) CREATE (a)-[:%s {d: %s}]->(b)", e.Source, e.Target, e.Type, e.Properties.Get("d"))
	case 1:
		e := randomized.Pick(s, g.Edges)
		after.Edges = slices.DeleteFunc(after.Edges, func(f schema.EdgeRecord) bool { return f.Source == e.Source && f.Target == e.Target })
		return after, fmt.Sprintf("MATCH ({_key: '%s'})-[e]->({_key: '%s'}) DELETE e", e.Source, e.Target)
	}
	node, d := &after.Nodes[s.IntN(len(g.Nodes))], s.IntN(3)
	node.Properties = divisor(d)
	return after, fmt.Sprintf("MATCH (n {_key: '%s'}) SET n.d = %d", node.Key, d)
}

func TestAViewFailsTheWriteThatTakesAwayTheLastSoundWitness(t *testing.T) {
	t.Parallel()
	db := testdb.New(t, "CREATE (a:A)-[:R]->(:B {d: 0}), (a)-[:R]->(:B {d: 1}), (:B {d: 0})",
		"CREATE VIEW v AS MATCH DUAL SIMULATION (a:A) WHERE EXISTS { MATCH (a)-[:R]->(witness:B) WHERE 1 / witness.d > 0 }")
	db.Reopen()
	_, err := db.Exec(t.Context(), "MATCH (b:B {d: 1}) DETACH DELETE b")
	require.ErrorContains(t, err, "1 / witness.d > 0")
	require.NoError(t, db.Check(t.Context()))
}

func TestAnOperandInsideExistsFailsOnlyForAFocusThatItDecides(t *testing.T) {
	t.Parallel()
	db := testdb.New(t, "CREATE (:A {_key: 'with'})-[:R]->(:B {d: 1}), (:A {_key: 'without'})")
	for _, keyword := range []string{"EXISTS", "NOT EXISTS"} {
		for _, items := range []string{"a._key", "MATCHES"} {
			ask := func(key string) (testdb.Answer, error) {
				return db.Try(fmt.Sprintf("MATCH DUAL SIMULATION (a:A {_key: '%s'}) WHERE %s { MATCH (a)-[:R]->(b:B) WHERE b.d IN $list } RETURN %s", key, keyword, items),
					gstore.Params{"list": 5})
			}
			_, err := ask("with")
			require.ErrorContains(t, err, "IN", keyword)
			answer, err := ask("without")
			require.NoError(t, err, keyword)
			require.Equal(t, keyword == "NOT EXISTS", len(answer.Rows) == 1, keyword)
		}
	}
}

func TestStagesFailOnlyIfNoWitnessIsSound(t *testing.T) {
	t.Parallel()
	db := tagged(t, 200)
	for _, via := range []gstore.Via{gstore.ViaGraph, gstore.ViaBounded} {
		for _, limit := range []string{"", " LIMIT 5"} {
			query := "MATCH (t:Tag {_key: 'go'})<-[:HAS]-(p:Post) WHERE 1 / (p.i / %d) > 0 RETURN DISTINCT t._key" + limit
			require.Equal(t, []string{"go"}, db.Ask(fmt.Sprintf(query, 150), via).Rows)
			_, err := db.Try(fmt.Sprintf(query, 500), via)
			require.ErrorContains(t, err, "in the condition 1 / (p.i / 500) > 0")
		}
	}
}

func TestAnUpperApproximationKeepsWhatMayFail(t *testing.T) {
	t.Parallel()
	db := testdb.New(t, "CREATE (:A {d: 1})-[:R]->(:B)-[:S]->(:C), (:A {d: 0})-[:R]->(:B)", "CREATE VIEW r AS MATCH (:A)-[:R]->(:B)")
	bracket, err := db.Approximate(t.Context(), "MATCH (a:A)-[:R]->(b:B)-[:S]->(c:C) WHERE 1 / a.d > 0 RETURN a", gstore.ApproximateOptions{})
	require.NoError(t, err)
	require.EqualValues(t, 2, *bracket.Variables[0].Possible)
	_, err = db.Approximate(t.Context(), "MATCH (a:A)-[:R]->(b:B) WHERE 1 / a.d > 0 RETURN a", gstore.ApproximateOptions{})
	require.ErrorContains(t, err, "in the condition 1 / a.d > 0")
}
