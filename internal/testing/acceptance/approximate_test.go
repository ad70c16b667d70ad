package acceptance

import (
	"cmp"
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

// viewsAround returns views that serve some of p, and others that would if it were stricter.
func viewsAround(s randomized.Source, p *schema.Pattern) (views []*schema.Pattern) {
	parts := pieces(s, p)
	for _, predicate := range p.Predicates {
		parts = append(parts, pieces(s, predicate.Pattern)...)
	}
	for _, part := range append(parts, p) {
		switch view := s.Near(part); s.IntN(5) {
		case 0:
			views = append(views, s.Pattern(randomized.Pick(s, randomized.Modes), 1+s.IntN(3)))
		case 1, 2:
			views = append(views, stricter(s, view))
		default:
			if part != p {
				views = append(views, view)
			}
		}
	}
	return views
}

// stricter adds to p an edge, a node with its edge, or a condition, and perhaps a predicate.
func stricter(s randomized.Source, p *schema.Pattern) *schema.Pattern {
	donor, u := s.Pattern(p.Mode, 2), s.IntN(len(p.Nodes))
	for len(donor.Edges) == 0 {
		donor = s.Pattern(p.Mode, 2)
	}
	edge, node := donor.Edges[0], donor.Nodes[1]
	edge.Name, node.Name, edge.Left, edge.Right = "", "", u, s.IntN(len(p.Nodes))
	switch s.IntN(3) {
	case 0:
		p.Nodes[u].Conditions = append(slices.Clone(p.Nodes[u].Conditions), schema.Condition{Property: "x", Op: schema.OpLess, Value: schema.IntValue(4)})
	case 1:
		edge.Right, p.Nodes = len(p.Nodes), append(p.Nodes, node)
		fallthrough
	default:
		p.Edges = append(p.Edges, edge)
	}
	for _, predicate := range donor.Predicates {
		predicate.Focus, predicate.Pattern.Nodes[0].Labels = u, p.Nodes[u].Labels
		p.Predicates = append(p.Predicates, predicate)
	}
	return p
}

// ofOneType confines views to a type, so that nothing can supply an edge of another.
func ofOneType(views []*schema.Pattern, edgeType string) []*schema.Pattern {
	for _, view := range views {
		for e := range view.Edges {
			view.Edges[e].Types = []string{edgeType}
		}
	}
	return views
}

func parsed(t *testing.T, text string) *schema.Pattern {
	t.Helper()
	p, err := lower.Parse(text)
	require.NoError(t, err, text)
	return p
}

func rowsOf(x *gstore.Approximation) (rows []string) {
	for _, row := range x.Rows {
		rows = append(rows, reference.Row(row.Variable, row.Node, cmp.Or(row.Target, "null")))
	}
	slices.Sort(rows)
	return rows
}

// about returns the rows for the variables of p.
func about(p *schema.Pattern, rows []string) []string {
	return slices.DeleteFunc(slices.Clone(rows), func(row string) bool {
		isOf := func(name string) bool { return name != "" && strings.HasPrefix(row, reference.Row(name, "")) }
		return !slices.ContainsFunc(p.Nodes, func(n schema.PatternNode) bool { return isOf(n.Name) }) &&
			!slices.ContainsFunc(p.Edges, func(e schema.PatternEdge) bool { return isOf(e.Name) })
	})
}

// requireFromViews holds an approximation to the reference, and its text to what it claims.
func requireFromViews(t *testing.T, db *testdb.DB, g *reference.Graph, x *gstore.Approximation) {
	t.Helper()
	require.Equal(t, g.Matches(parsed(t, x.Query)), rowsOf(x), x.Query)
	require.Equal(t, db.Ask(x.Query, gstore.ViaViews).Rows, rowsOf(x), x.Query)
	require.Zero(t, x.Reads.Nodes+x.Reads.Edges, x.Query)
	require.NotEmpty(t, x.Views)
	require.Equal(t, x.Closeness > 0 || !x.Complete, len(x.Drops)+len(x.Adds) > 0, "%+v", x)
}

func requireBracket(t *testing.T, db *testdb.DB, g *reference.Graph, p *schema.Pattern, b *gstore.Bracket) {
	t.Helper()
	truth := g.Matches(p)
	story := fmt.Sprintf("%s\n%+v\n%+v", lower.Text(p), b.Upper, b.Lower)
	if b.Upper != nil {
		requireFromViews(t, db, g, b.Upper)
		upper := parsed(t, b.Upper.Query)
		require.Subset(t, rowsOf(b.Upper), about(upper, truth), story)
		require.Equal(t, len(upper.Nodes) == len(p.Nodes), b.Upper.Complete, story)
	}
	if b.Lower != nil {
		requireFromViews(t, db, g, b.Lower)
		require.Equal(t, b.Lower.Complete, b.Lower.Part == "", story)
		require.Subset(t, g.Matches(parsed(t, cmp.Or(b.Lower.Part, lower.Text(p)))), about(p, rowsOf(b.Lower)), story)
	}
	for _, v := range b.Variables {
		matches := int64(len(about(&schema.Pattern{Nodes: []schema.PatternNode{{Name: v.Variable}}}, truth)))
		require.True(t, v.Certain == nil || b.Lower.Complete && *v.Certain <= matches, story)
		require.True(t, v.Possible == nil || *v.Possible >= matches, story)
	}
	require.EqualValues(t, len(truth), b.Accuracy.Rows)
}

func TestApproximationsBracketTheReference(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 40, func(t *testing.T, s randomized.Source) {
		g := s.Graph(9, 40+s.IntN(20))
		db := testdb.Of(t, g)
		for _, mode := range append(randomized.Modes, schema.DualSimulation, schema.DualSimulation) {
			p := s.Pattern(mode, 2+s.IntN(3))
			for tries := 0; tries < 3 && len(g.Matches(p)) == 0; tries++ {
				p = s.Pattern(mode, 2+s.IntN(3))
			}
			views := viewsAround(s, p)
			if s.OneIn(2) {
				views = ofOneType(views, g.Edges[0].Type)
			}
			withViews(db, views, func() {
				b, err := db.Approximate(t.Context(), lower.Text(p), gstore.ApproximateOptions{Measure: true})
				require.NoError(t, err, lower.Text(p))
				requireBracket(t, db, g, p, &b)
				cover, err := db.Cover(t.Context(), lower.Text(p), gstore.Cheapest)
				require.NoError(t, err)
				require.Equal(t, cover.Contained, b.Exact)
				drawn.count("queries", true)
				drawn.count("non-empty", b.Accuracy.Rows > 0)
				drawn.count("upper", !b.Exact && b.Upper != nil)
				if x := b.Lower; !b.Exact && x != nil {
					drawn.count("lower", true)
					drawn.count("with rows", len(x.Rows) > 0)
					drawn.count("complete", x.Complete)
					drawn.count("not complete", !x.Complete)
					drawn.count("in a stricter mode", parsed(t, x.Query).Mode != mode)
					drawn.count("with predicates", strings.Contains(x.Query, "EXISTS"))
				}
			})
		}
	})
	drawn.requireShare(t, "non-empty", "queries", 0.7)
	drawn.requireShare(t, "upper", "queries", 0.15)
	drawn.requireShare(t, "lower", "queries", 0.4)
	drawn.requireShare(t, "with rows", "lower", 0.5)
	drawn.requireShare(t, "complete", "lower", 0.4)
	drawn.requireShare(t, "not complete", "lower", 0.1)
	if !testing.Short() { // too rare for so few seeds
		drawn.requireShare(t, "in a stricter mode", "lower", 0.02)
	}
	drawn.requireShare(t, "with predicates", "lower", 0.1)
}

// eachSubset yields every choice among items, each in a slice of its own.
func eachSubset[T any](items []T, visit func(chosen []T)) {
	for bits := range 1 << len(items) {
		var chosen []T
		for i := range schema.NodeSet(bits).All() {
			chosen = append(chosen, items[i])
		}
		visit(chosen)
	}
}

func viewsAnswer(t *testing.T, db *testdb.DB, p *schema.Pattern) bool {
	t.Helper()
	cover, err := db.Cover(t.Context(), lower.Text(p), gstore.Minimal)
	require.NoError(t, err)
	return cover.Contained
}

func TestTheUpperApproximationIsTheClosestOfAll(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 20, func(t *testing.T, s randomized.Source) {
		db := testdb.New(t)
		for _, mode := range randomized.Modes {
			p := s.Pattern(mode, 3+s.IntN(3))
			p.Predicates, p.Edges = nil, p.Edges[:min(len(p.Edges), 6)]
			withViews(db, viewsAround(s, p), func() {
				most, positions := 0, make([]int, len(p.Edges))
				for i := range positions {
					positions[i] = i
				}
				eachSubset(positions, func(edges []int) {
					if len(edges) > most && viewsAnswer(t, db, randomized.Part(p, edges)) {
						most = len(edges)
					}
				})
				b, err := db.Approximate(t.Context(), lower.Text(p), gstore.ApproximateOptions{})
				require.NoError(t, err)
				if drawn.count("queries", true); most > 0 {
					require.NotNil(t, b.Upper, lower.Text(p))
					require.Equal(t, len(p.Edges)-most, b.Upper.Closeness, lower.Text(p))
					drawn.count("proper", most < len(p.Edges))
				}
			})
		}
	})
	drawn.requireShare(t, "proper", "queries", 0.4)
}

// In the paper's model nodes have one label, edges one type, and a complete lower approximation
// is the query with more edges between its nodes.
func TestNoMoreEdgesGiveACloserLowerApproximation(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 24, func(t *testing.T, s randomized.Source) {
		db := testdb.New(t)
		for _, mode := range []schema.Mode{schema.Simulation, schema.Isomorphic} {
			whole := &schema.Pattern{Mode: mode}
			for u := range 4 {
				whole.Nodes = append(whole.Nodes, schema.PatternNode{Name: fmt.Sprint("v", u), Labels: []string{fmt.Sprint("L", u)}})
				for w := range u {
					whole.Edges = append(whole.Edges, schema.PatternEdge{Left: w, Right: u, Direction: schema.Direction(s.IntN(2))})
				}
			}
			s.Shuffle(len(whole.Edges), func(i, j int) { whole.Edges[i], whole.Edges[j] = whole.Edges[j], whole.Edges[i] })
			var views []*schema.Pattern
			for range 6 {
				views = append(views, randomized.Part(whole, s.Perm(len(whole.Edges))[:2+s.IntN(2)]))
			}
			p := &schema.Pattern{Mode: mode, Nodes: whole.Nodes, Edges: whole.Edges[:3]}
			withViews(db, views, func() {
				least := len(whole.Edges)
				eachSubset(whole.Edges[3:], func(more []schema.PatternEdge) {
					if viewsAnswer(t, db, &schema.Pattern{Mode: mode, Nodes: p.Nodes, Edges: slices.Concat(p.Edges, more)}) {
						least = min(least, len(more))
					}
				})
				b, err := db.Approximate(t.Context(), lower.Text(p), gstore.ApproximateOptions{})
				require.NoError(t, err)
				if drawn.count("queries", true); least < len(whole.Edges) {
					require.True(t, b.Lower.Complete && b.Lower.Closest, "%+v", b.Lower)
					require.LessOrEqual(t, b.Lower.Closeness, least, "%+v", b.Lower)
					drawn.count("with more edges", least > 0)
				}
			})
		}
	})
	drawn.requireShare(t, "with more edges", "queries", 0.4)
}
