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

// reachShape draws patterns that are meant for one method, which a plan shows by some words.
type reachShape struct {
	name, words string
	// nodes has the name of each node along the path. A capital is looked up by its key.
	nodes string
	// edges has, for each edge, its type and then a dot for a single edge, or else its least length.
	edges    []string
	returned []string
}

const breadthFirst = "search breadth first for what can be reached"

var reachShapes = []reachShape{
	{"one end", breadthFirst, "Ab", []string{"T1"}, []string{"b"}},
	{"in the middle", breadthFirst, "Abcd", []string{"S.", "T1", "U."}, []string{"d"}},
	{"shared closure", breadthFirst, "abc", []string{"S.", "T0"}, []string{"c"}},
	{"closure for each start", breadthFirst, "abc", []string{"S.", "T1"}, []string{"a", "c"}},
	{"two in a row", breadthFirst, "Abc", []string{"S0", "T1"}, []string{"c"}},
	{"two-sided", "from both ends", "AB", []string{"T1"}, []string{"a", "b"}},
	{"rival segments", "find trails that share no edge", "Abc", []string{"T1", "T1"}, []string{"b", "c"}},
	{"rival edge", "find trails that share no edge", "abc", []string{"T.", "T1"}, []string{"a", "c"}},
	{"rivals in a ring", "find trails that share no edge", "aba", []string{"T1", "T1"}, []string{"a", "b"}},
	{"least length", "find trails that share no edge", "ab", []string{"T3"}, []string{"a", "b"}},
	{"cycle", breadthFirst, "aa", []string{"T1"}, []string{"a"}},
	{"long cycle", "find trails that share no edge", "aa", []string{"T2"}, []string{"a"}},
}

func (d *dice) reachPath(shape reachShape) (path randomPath) {
	for _, name := range strings.Split(shape.nodes, "") {
		n := randomNode{name: strings.ToLower(name), key: -1}
		if n.name != name {
			n.key = d.IntN(3)
		}
		path.nodes = append(path.nodes, n)
	}
	for i, text := range shape.edges {
		e := randomEdge{name: fmt.Sprint("r", i), arrow: pick(d, forward, backward, either), types: []string{text[:1]}, min: 1, max: 1, w: -1}
		if text[1] != '.' {
			e.varies, e.min, e.max, e.w = true, int(text[1]-'0'), pick(d, 5, noLimit, noLimit), pick(d, -1, -1, -1, 0)
		}
		path.edges = append(path.edges, e)
	}
	return path
}

func TestEachWayToReachEqualsNaiveEvaluation(t *testing.T) {
	taken := map[string]int{}
	for seed := range *graphs / 4 {
		d := &dice{Rand: rand.New(rand.NewPCG(seed, 5))}
		g := d.graphOf(4+d.IntN(4), 13)
		for i := range g.edges {
			g.edges[i].edgeType = string("SSSUUUTTTTTTT"[i])
		}
		db := testdb.New(t, g.String()).DB
		for _, shape := range slices.Concat(reachShapes, reachShapes) {
			c := randomClause{paths: []randomPath{d.reachPath(shape)}}
			if rows := g.evaluate([]randomClause{c}); g.work <= tooMuchWork {
				plans := compareReach(t, db, g, c, shape.returned, rows)
				if len(rows) > 0 && strings.Contains(plans[0], shape.words) {
					taken[shape.name]++
				}
				if len(rows) > 0 && strings.Contains(plans[1], breadthFirst) {
					taken["one path shown"]++
				}
			}
		}
	}
	for _, shape := range append(reachShapes, reachShape{name: "one path shown"}) {
		assert.Greater(t, taken[shape.name], int(*graphs/10), shape.name)
	}
}

// compareReach asks for the distinct values of some variables and for one whole match, and returns the two plans.
func compareReach(t *testing.T, db *gstore.DB, g *naiveGraph, c randomClause, returned []string, rows []binding) (plans [2]string) {
	for i, names := range [][]string{returned, c.variables()} {
		items, isList := []string{"0"}, map[string]bool{}
		for _, e := range c.paths[0].edges {
			isList[e.name] = e.varies
		}
		for _, name := range names {
			if items = append(items, name+".id"); isList[name] {
				items[len(items)-1] = "[x IN " + name + " | x.id]"
			}
		}
		var want []string
		for _, row := range rows {
			want = append(want, rowText(row, names, isList))
		}
		query := fmt.Sprintf([]string{"%s RETURN DISTINCT %s", "%s RETURN %s LIMIT 1"}[i], c, strings.Join(items, ", "))
		if got := sortedRows(querytest.Query(t, db, query)); i == 0 {
			require.Equal(t, slices.Compact(slices.Sorted(slices.Values(want))), got, "%s;\n%s", g, query)
		} else {
			require.Len(t, got, min(1, len(want)), "%s;\n%s", g, query)
			require.Subset(t, want, got, "%s;\n%s", g, query)
		}
		plan, err := db.Explain(t.Context(), query)
		require.NoError(t, err)
		plans[i] = strings.Join(plan.Steps, "\n")
	}
	return plans
}

// permissions has groups and folders, each in a tree in which number n is under n / 4. Group 0 and folder 1 are hubs.
const permissions = `
	UNWIND range(0, 340) AS i CREATE (:Group {_key: 'g' + toString(i), n: i}), (:Folder {_key: 'f' + toString(i), n: i});
	MATCH (a:Group) WHERE a.n > 0 MATCH (b {_key: 'g' + toString(a.n / 4)}) CREATE (a)-[:MEMBER_OF]->(b);
	MATCH (a:Folder) WHERE a.n > 0 MATCH (b {_key: 'f' + toString(a.n / 4)}) CREATE (b)-[:CONTAINS]->(a);
	UNWIND range(0, 2999) AS i MATCH (g {_key: 'g' + toString(i % 341)}), (all {_key: 'g0'})
		CREATE (g)<-[:MEMBER_OF]-(:User {_key: 'u' + toString(i), n: i})-[:MEMBER_OF]->(all);
	UNWIND range(0, 2999) AS i MATCH (f {_key: 'f' + toString(CASE WHEN i < 341 THEN i ELSE 1 END)}) CREATE (f)-[:CONTAINS]->(:Doc {_key: 'd' + toString(i), n: i});
	MATCH (g:Group) WHERE g.n > 0 MATCH (f {_key: 'f' + toString(g.n)}) CREATE (g)-[:CAN_READ]->(f);
	CREATE CONSTRAINT FOR (u:User) REQUIRE u.n IS UNIQUE; CREATE INDEX FOR (d:Doc) ON (d.n)`

func TestAPermissionCheckReadsLittleHoweverItIsWritten(t *testing.T) {
	db := testdb.New(t, permissions)
	for _, wording := range []string{
		"MATCH (U)-[:MEMBER_OF*]->(:Group)-[:CAN_READ]->(:Folder)-[:CONTAINS*]->(D) RETURN count(*) > 0",
		"MATCH (D)<-[:CONTAINS*]-(:Folder)<-[:CAN_READ]-(:Group)<-[:MEMBER_OF*]-(U) RETURN count(*) > 0",
		"MATCH (g)-[:CAN_READ]->(f), (f)-[:CONTAINS*0..]->(D), (g)<-[:MEMBER_OF*0..]-(U) RETURN count(g) > 0",
		"MATCH (U), (D) RETURN EXISTS { (u)-[:MEMBER_OF*]->()-[:CAN_READ]->()-[:CONTAINS*]->(d) }",
		"MATCH (U), (D) RETURN COUNT { (d)<-[:CONTAINS*1..10]-()<-[:CAN_READ]-()<-[:MEMBER_OF*1..10]-(u) } > 0",
		"MATCH (U)-[:MEMBER_OF*]->(g) MATCH (g)-[:CAN_READ]->(f) MATCH (f)-[:CONTAINS*]->(D) RETURN count(*) > 0",
		"MATCH (D)<-[:CONTAINS*]-(f) WITH f MATCH (f)<-[:CAN_READ]-(g)<-[:MEMBER_OF*]-(U) RETURN count(*) > 0",
		"MATCH (U)-[:MEMBER_OF*]->(g) WITH DISTINCT g MATCH (g)-[:CAN_READ]->()-[:CONTAINS*]->(D) RETURN count(*) > 0",
		"MATCH (U) OPTIONAL MATCH p = (u)-[:MEMBER_OF*]->()-[:CAN_READ]->()-[:CONTAINS*]->(D) RETURN p IS NOT NULL LIMIT 1",
		"MATCH (D)<-[:CONTAINS*]-()<-[:CAN_READ]-()<-[:MEMBER_OF*]-(U) WITH collect(1) AS ways RETURN ways <> []",
	} {
		for _, c := range []struct {
			user, doc int
			may       bool
		}{{340, 340, true}, {340, 2000, true}, {340, 200, false}, {200, 2000, false}, {0, 340, false}} {
			for _, ends := range [][2]string{{"(u:User {_key: 'u%d'})", "(d:Doc {_key: 'd%d'})"}, {"(u:User {n: %d})", "(d:Doc {n: %d})"}} {
				query := strings.NewReplacer("(U)", fmt.Sprintf(ends[0], c.user), "(D)", fmt.Sprintf(ends[1], c.doc)).Replace(wording)
				answer := db.Ask(query)
				assert.Equal(t, []string{fmt.Sprint(c.may)}, answer.Rows, query)
				assert.Less(t, answer.Reads.Nodes+answer.Reads.Edges, int64(150), query)
			}
		}
	}
}

func TestASearchBetweenKnownEndsGoesRoundAHub(t *testing.T) {
	// On average a node has one edge, so no estimate shows the hubs.
	db := testdb.New(t, `UNWIND range(1, 5000) AS i CREATE ()-[:T]->();
		CREATE ({_key: 'a'})-[:T]->({_key: 'out'})-[:T]->({_key: 'b'}), ({_key: 'c'})-[:T]->({_key: 'in'})-[:T]->({_key: 'd'});
		MATCH (out {_key: 'out'}), (hub {_key: 'in'}) UNWIND range(1, 500) AS i CREATE (out)-[:T]->(), ()-[:T]->(hub)`)
	for ends, want := range map[[2]string]string{{"a", "b"}: "true", {"c", "d"}: "true", {"a", "c"}: "false", {"b", "d"}: "false"} {
		for _, wording := range []string{
			"(A)-[:T*]->(B)", "(B)<-[:T*]-(A)", "p = shortestPath((A)-[:T*]->(B))", "p = allShortestPaths((B)<-[:T*..9]-(A))", "p = (A)-[:T*1..4]->(B) WHERE length(p) % 2 = 0",
		} {
			query := "MATCH " + strings.NewReplacer("A", "{_key: '"+ends[0]+"'}", "B", "{_key: '"+ends[1]+"'}").Replace(wording) + " RETURN count(*) > 0"
			answer := db.Ask(query)
			assert.Equal(t, []string{want}, answer.Rows, query)
			assert.Less(t, answer.Reads.Edges, int64(20), query)
		}
	}
}

func TestFindingAllCyclesIsLinear(t *testing.T) {
	const nodes = 2000
	db := testdb.New(t, fmt.Sprintf(`UNWIND range(1, %d) AS i CREATE (:N {_key: toString(i), n: i});
		MATCH (a:N) MATCH (b {_key: toString(a.n + 1)}) CREATE (a)-[:T]->(b)`, nodes))
	check := func(onCycles int) {
		for _, edge := range []string{"-[*]->", "<-[:T*]-", "-[:T*1..]-"} {
			for _, wording := range []string{
				"MATCH (a)%s(a) RETURN count(DISTINCT a)", "MATCH (a:N) WHERE (a)%s(a) RETURN count(*)", "MATCH (a:N)%s(b) WHERE a = b RETURN count(DISTINCT a)",
				"MATCH (a) WITH a, EXISTS { (a)%s(a) } AS on WHERE on RETURN count(*)", "MATCH (a) WHERE COUNT { (a)%s(a) } > 0 RETURN count(*)",
			} {
				query := fmt.Sprintf(wording, edge)
				answer, err := db.Try(query, gstore.MaxWork(60*nodes))
				if assert.NoError(t, err, query) {
					assert.Equal(t, []string{fmt.Sprint(onCycles)}, answer.Rows, query)
				}
			}
		}
	}
	check(0)
	assert.Empty(t, db.Ask("MATCH p = (a)-[*]->(a) RETURN p", gstore.MaxWork(60*nodes)).Rows)
	db.MustExec(fmt.Sprintf("MATCH (a {_key: '%d'}), (b {_key: '11'}) CREATE (a)-[:T]->(b)", nodes))
	check(nodes - 10)
}
