package operator_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/querytest"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

var two = gstore.Params{"two": 2}

func sortedRows(r querytest.Result) []string {
	return slices.Sorted(slices.Values(querytest.Notation{}.Rows(r.Rows)))
}

// trails returns the paths from a to b along r that meet some conditions, by their ends.
func (g *naiveGraph) trails(path randomPath, x int, conditions []pathCondition) map[string][]binding {
	byEnds := map[string][]binding{}
	for _, row := range g.evaluate([]randomClause{{paths: []randomPath{path}}}) {
		t := trail{g, []int{row["a"][0]}, row["r"], x}
		for i, id := range t.edgeIDs {
			t.nodeIDs = append(t.nodeIDs, g.edges[id].source+g.edges[id].target-t.nodeIDs[i])
		}
		if !slices.ContainsFunc(conditions, func(c pathCondition) bool { return !c.holds(t) }) {
			ends := rowText(row, []string{"a", "b"}, nil)
			byEnds[ends] = append(byEnds[ends], row)
		}
	}
	return byEnds
}

// shortestOf returns the shortest of some paths with the same ends. A cycle is none.
func shortestOf(rows []binding) []binding {
	shortest := slices.MinFunc(rows, func(a, b binding) int { return len(a["r"]) - len(b["r"]) })
	return slices.DeleteFunc(slices.Clone(rows), func(row binding) bool {
		return len(row["r"]) > len(shortest["r"]) || len(row["r"]) > 0 && row["a"][0] == row["b"][0]
	})
}

func TestConditionsOnPathsEqualNaiveEvaluation(t *testing.T) {
	all := slices.Concat(conditionsOnEach, conditionsOnLength, conditionsOnSome, conditionsOnSome, otherPathConditions)
	asked, answered := 0, 0
	for seed := range *graphs / 8 {
		d := &dice{Rand: rand.New(rand.NewPCG(seed, 1))}
		g := d.graphOf(4+d.IntN(4), 7+d.IntN(4))
		db := testdb.New(t, g.String()).DB
		for range 30 {
			edge := randomEdge{name: "r", arrow: pick(d, forward, backward, either, either), varies: true, min: pick(d, 0, 1, 1, 2), max: pick(d, 4, noLimit, noLimit), w: -1}
			path := randomPath{nodes: []randomNode{{"a", "", pick(d, -1, 0, 0)}, {"b", "", pick(d, -1, -1, 0, 1, 1)}}, edges: []randomEdge{edge}}
			conditions, x := []pathCondition{pick(d, all...), pick(d, all...)}[:pick(d, 1, 1, 2)], d.IntN(len(g.nodes))
			if byEnds := g.trails(path, x, conditions); g.work <= tooMuchWork {
				var where []string
				for _, c := range conditions {
					where = append(where, "("+pick(d, c.wordings...)+")")
				}
				match := fmt.Sprintf("MATCH (x {_key: '%d'}) MATCH p = @ WHERE %s", x, strings.Join(where, " AND "))
				comparePaths(t, db, g, match, path, byEnds)
				asked, answered = asked+1, answered+min(1, len(byEnds))
			}
		}
	}
	assert.Greater(t, 2*answered, asked)
}

func searchAlong(search, path string) string {
	if search == "" {
		return path
	}
	return search + "(" + path + ")"
}

// comparePaths runs a clause for every path and for the shortest. In it, @ stands for the path.
func comparePaths(t *testing.T, db *gstore.DB, g *naiveGraph, match string, path randomPath, byEnds map[string][]binding) {
	var every, shortest, ends, shortestEnds []string
	texts := func(rows []binding) (texts []string) {
		for _, row := range rows {
			texts = append(texts, rowText(row, []string{"a", "b", "r"}, map[string]bool{"r": true}))
		}
		return texts
	}
	for pair, rows := range byEnds {
		best := texts(shortestOf(rows))
		if every, shortest, ends = append(every, texts(rows)...), append(shortest, best...), append(ends, pair); best != nil {
			shortestEnds = append(shortestEnds, pair)
		}
	}
	const paths = " RETURN 0, a.id, b.id, [e IN r | e.id]"
	check := func(search, result string, count int, among []string) {
		query := strings.Replace(match, "@", searchAlong(search, fmt.Sprintf("%s%s%s", path.nodes[0], path.edges[0], path.nodes[1])), 1) + result
		got := sortedRows(querytest.Query(t, db, query, two))
		require.Len(t, got, count, "%s;\n%s", g, query)
		slices.Sort(among)
		for i, row := range got {
			_, found := slices.BinarySearch(among, row)
			require.True(t, found && (i == 0 || got[i-1] != row), "%s;\n%s\ngave %s", g, query, row)
		}
	}
	check("", paths, len(every), every)
	check("", paths+" LIMIT 1", min(1, len(every)), every)
	check("", " RETURN DISTINCT 0, a.id, b.id", len(ends), ends)
	check("allShortestPaths", paths, len(shortest), shortest)
	check("shortestPath", paths, len(shortestEnds), shortest)
}

// gatedClique returns 14 nodes that are all joined, and a tail: from the last of them to the gate 14, and on to 15.
// Only the gate is not open, and only its edges are not heavy.
func gatedClique() *naiveGraph {
	g := &naiveGraph{}
	for i := range 14 {
		g.nodes = append(g.nodes, naiveNode{"A", 1})
		for j := range i {
			g.edges = append(g.edges, naiveEdge{j, i, "T", 1})
		}
	}
	g.nodes, g.edges = append(g.nodes, naiveNode{"B", 0}, naiveNode{"A", 1}), append(g.edges, naiveEdge{13, 14, "T", 0}, naiveEdge{14, 15, "T", 0})
	return g
}

// requireLengths runs each wording from node 0 to an end, with little work, and requires the lengths that it finds.
func requireLengths(t *testing.T, db *gstore.DB, conditions []pathCondition, end int, searches []string, want ...string) {
	for _, c := range conditions {
		for _, wording := range c.wordings {
			for _, search := range searches {
				query := "MATCH (x:B) MATCH p = " + searchAlong(search, fmt.Sprintf("({_key: '0'})-[r*]-({_key: '%d'})", end)) + " WHERE " + wording + " RETURN DISTINCT length(p)"
				result, err := querytest.Collect(db.Query(t.Context(), query, two, gstore.MaxWork(50_000)))
				if assert.NoError(t, err, query) {
					assert.Equal(t, want, sortedRows(result), query)
				}
			}
		}
	}
}

var everySearch = []string{"shortestPath", "allShortestPaths", ""}

func TestConditionsThatNoPathMeetsEndAtOnce(t *testing.T) {
	db := testdb.New(t, gatedClique().String())
	requireLengths(t, db.DB, slices.Concat(conditionsOnEach, conditionsOnLength), 15, everySearch)
	// A trail cannot come back from the tail, even if that ends in a clique of its own.
	requireLengths(t, db.DB, conditionsOnSome, 1, everySearch)
	db.MustExec(`UNWIND range(1, 8) AS i CREATE (:Far {n: 1}); MATCH (a:Far), (b:Far) WHERE id(a) < id(b) CREATE (a)-[:T {w: 1}]->(b);
		MATCH (a {_key: '15'}), (b:Far) CREATE (a)-[:T {w: 1}]->(b)`)
	requireLengths(t, db.DB, conditionsOnSome, 1, everySearch)
	query := "MATCH (x:Far) MATCH p = shortestPath(({_key: '0'})-[*]-({_key: '1'})) WHERE x IN nodes(p) RETURN p"
	assert.Empty(t, db.Ask(query, gstore.MaxWork(400_000)).Rows)
	db.MustExec("MATCH (:B)-[e]-() DELETE e")
	requireLengths(t, db.DB, conditionsOnSome, 1, everySearch)
}

func TestShortestPathsTakeALongWayRound(t *testing.T) {
	const detour = `MATCH (a {_key: '15'}), (b {_key: '5'})
		CREATE (a)-[:T {w: 1}]->({n: 1})-[:T {w: 1}]->({n: 1})-[:T {w: 1}]->({n: 1})-[:T {w: 1}]->({n: 1})-[:T {w: 1}]->(b)`
	db := testdb.New(t, gatedClique().String(), detour).DB
	requireLengths(t, db, conditionsOnEach, 15, everySearch[:2], "6")
	requireLengths(t, db, conditionsOnSome, 1, everySearch[:2], "9")
	for end, conditions := range map[int][]pathCondition{15: conditionsOnEach, 1: conditionsOnSome} {
		for _, c := range conditions {
			query := fmt.Sprintf("MATCH (x:B) RETURN EXISTS { p = ({_key: '0'})-[r*]-({_key: '%d'}) WHERE %s }", end, c.wordings[0])
			result, err := querytest.Collect(db.Query(t.Context(), query, gstore.MaxWork(50_000)))
			if assert.NoError(t, err, query) {
				assert.Equal(t, []string{"true"}, sortedRows(result), query)
			}
		}
	}
}

func TestConditionsSteerASearchWithOneEnd(t *testing.T) {
	db := testdb.New(t, gatedClique().String(), "MATCH (a {_key: '15'}) CREATE ({_key: 'start', n: 1})-[:T {w: 1}]->(a)")
	for condition, want := range map[string]string{
		"all(v IN nodes(p) WHERE v.n > 0)":        "1",
		"all(v IN tail(nodes(p)) WHERE v.n > 0)":  "1",
		"all(v IN nodes(p)[1..-1] WHERE v.n > 0)": "2",
		"all(e IN r[..-1] WHERE e.w = 1)":         "2",
		"NOT length(p) > $two":                    "2",
		"any(v IN nodes(p) WHERE v.n = 7)":        "0",
	} {
		query := "MATCH p = ({_key: 'start'})-[r*]-() WHERE " + condition + " RETURN count(*)"
		assert.Equal(t, []string{want}, db.Ask(query, two, gstore.MaxWork(5000)).Rows, condition)
	}
}

func TestAShortestPathBetweenTheSameEndsWarns(t *testing.T) {
	db := testdb.New(t, "CREATE (a {_key: 'a', n: 1})-[:T]->({_key: 'b'})-[:T]->(a)")
	for pattern, warns := range map[string]bool{
		"p = shortestPath((a)-[*]->(a))":                                      true,
		"(a {_key: 'a'}), (b {_key: 'a'}), p = allShortestPaths((a)-[*]-(b))": true,
		"p = shortestPath((a {_key: 'a'})-[*]->(b {_key: 'a'}))":              true,
		"p = shortestPath((a {_key: 'a'})-[*]->(b {_key: 'b'}))":              false,
		"p = shortestPath((a {n: 1})-[*]->(b {n: 1}))":                        true,
		"p = shortestPath((a)-[*0..]->(a))":                                   false,
	} {
		rows, err := db.Query(t.Context(), "MATCH "+pattern+" RETURN p")
		result, err := querytest.Collect(rows, err)
		require.NoError(t, err)
		assert.Equal(t, warns, len(result.Rows) == 0, pattern)
		assert.Equal(t, warns, strings.Contains(strings.Join(rows.Warnings(), ""), "(a)-[*]->(a)"), pattern)
	}
}
