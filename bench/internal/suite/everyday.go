package suite

import (
	"fmt"
	"strings"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/bench/internal/data"
	"github.com/gstore-db/gstore/bench/internal/engine"
	"github.com/gstore-db/gstore/bench/internal/measure"
	"github.com/gstore-db/gstore/internal/generate"
)

// everydayQuery is a query that applications ask all the time, and that should read little.
type everydayQuery struct {
	id, title, gstore    string
	kuzu, duckdb, sqlite []formulation
	// ofPerson says that it takes a random person or account, and ofHub the one with the most followers.
	ofPerson, ofHub bool
	// inOrder says that only an index of neighbours in order serves it, and grows that its answer grows with the graph.
	inOrder, grows bool
}

func one(statement string) []formulation { return []formulation{text("as written", statement)} }

// socialInOrder is the social graph with the schema that suits the everyday queries best in each system. SQLite gets a
// clustered copy of each list that is read in order, and a table of degrees. DuckDB gets the copies, sorted.
func socialInOrder(edges int64) graph {
	const (
		followers = "SELECT dst AS hub, age, score, src FROM Person_FOLLOWS_Person JOIN Person ON id = src ORDER BY 1, 2, 3, 4"
		posts     = "SELECT dst AS author, year, length, src FROM Post_HAS_CREATOR_Person JOIN Post ON id = src ORDER BY 1, 2, 3, 4"
		degrees   = "SELECT dst AS id, count(*) AS n FROM Person_FOLLOWS_Person GROUP BY dst ORDER BY dst"
		// The generator gives no tag a city's name, and an empty join would prove nothing.
		namesakes = "UPDATE Tag SET name = City.name FROM City WHERE City.id = Tag.id + 100"
	)
	g := generated(gstore.Social, edges, generate.Social, map[string][]string{
		"kuzu": {"MATCH (t:Tag), (c:City) WHERE c.id = t.id + 100 SET t.name = c.name", "CHECKPOINT"},
		"gstore": {
			"MATCH (t:Tag), (c:City) WHERE toInteger(c._key) = toInteger(t._key) + 100 SET t.name = c.name",
			"CREATE INDEX FOR (p:Person) ON (p.score)", "CREATE INDEX FOR (p:Person) ON (p.name)", "CREATE INDEX FOR (t:Tag) ON (t.name)",
			"CREATE INDEX FOR (:Person)<-[:FOLLOWS]-(p:Person) ON (p) ORDER BY p.age, p.score",
			"CREATE INDEX FOR (:Person)<-[:HAS_CREATOR]-(p:Post) ON (p) ORDER BY p.year, p.length",
		},
		"sqlite": {
			namesakes, "CREATE INDEX score ON Person (score)", "CREATE INDEX name ON Person (name)", "CREATE INDEX tag_name ON Tag (name)",
			"CREATE TABLE Followers (hub INTEGER, age INTEGER, score INTEGER, src INTEGER, PRIMARY KEY (hub, age, score, src)) WITHOUT ROWID",
			"CREATE TABLE Posts (author INTEGER, year INTEGER, length INTEGER, src INTEGER, PRIMARY KEY (author, year, length, src)) WITHOUT ROWID",
			"CREATE TABLE Degrees (id INTEGER PRIMARY KEY, n INTEGER)",
			"INSERT INTO Followers " + followers, "INSERT INTO Posts " + posts, "INSERT INTO Degrees " + degrees, "ANALYZE",
		},
		"duckdb": {
			namesakes, "CREATE TABLE Followers AS " + followers, "CREATE TABLE Posts AS " + posts, "CREATE TABLE Degrees AS " + degrees,
			"CREATE INDEX follows ON Person_FOLLOWS_Person (src)", "ANALYZE", "CHECKPOINT",
		},
	})
	g.variant = "-in-order"
	return g
}

const (
	hubInSQL  = "SELECT age, score FROM Followers WHERE hub = $1 ORDER BY age, score LIMIT 10"
	feedInSQL = "SELECT year, length FROM Person_FOLLOWS_Person f JOIN Posts ON author = f.dst WHERE f.src = $1 ORDER BY year DESC, length DESC LIMIT 10"
)

var everydayQueries = []everydayQuery{
	{
		id: "top", title: "Top 10 by an indexed property",
		gstore: "MATCH (p:Person) RETURN p.score ORDER BY p.score DESC LIMIT 10",
		kuzu:   one("MATCH (p:Person) RETURN p.score ORDER BY p.score DESC LIMIT 10"),
		duckdb: one("SELECT score FROM Person ORDER BY score DESC LIMIT 10"),
		sqlite: one("SELECT score FROM Person ORDER BY score DESC LIMIT 10"),
	},
	{
		id: "page", title: "The next 20 names",
		gstore: "MATCH (p:Person) WHERE p.name > 'M' RETURN p.name ORDER BY p.name LIMIT 20",
		kuzu:   one("MATCH (p:Person) WHERE p.name > 'M' RETURN p.name ORDER BY p.name LIMIT 20"),
		duckdb: one("SELECT name FROM Person WHERE name > 'M' ORDER BY name LIMIT 20"),
		sqlite: one("SELECT name FROM Person WHERE name > 'M' ORDER BY name LIMIT 20"),
	},
	{
		id: "prefix", title: "Count the names with a prefix", grows: true,
		gstore: "MATCH (p:Person) WHERE p.name STARTS WITH 'Hugo N' RETURN count(*)",
		kuzu:   one("MATCH (p:Person) WHERE p.name STARTS WITH 'Hugo N' RETURN count(*)"),
		duckdb: one("SELECT count(*) FROM Person WHERE name LIKE 'Hugo N%'"),
		sqlite: one("SELECT count(*) FROM Person WHERE name >= 'Hugo N' AND name < 'Hugo O'"),
	},
	{
		id: "either", title: "One key or another",
		gstore: "MATCH (p:Person) WHERE p._key = '1' OR p._key = '2' RETURN sum(p.score)",
		kuzu:   one("MATCH (p:Person) WHERE p.id = 1 OR p.id = 2 RETURN sum(p.score)"),
		duckdb: one("SELECT sum(score) FROM Person WHERE id = 1 OR id = 2"),
		sqlite: one("SELECT sum(score) FROM Person WHERE id = 1 OR id = 2"),
	},
	{
		id: "join", title: "A join on names", grows: true,
		gstore: "MATCH (a:City), (b:Tag) WHERE a.name = b.name RETURN count(*)",
		kuzu:   one("MATCH (a:City), (b:Tag) WHERE a.name = b.name RETURN count(*)"),
		duckdb: one("SELECT count(*) FROM City a JOIN Tag b ON a.name = b.name"),
		sqlite: one("SELECT count(*) FROM City a JOIN Tag b ON a.name = b.name"),
	},
	{
		id: "hub", title: "A hub's first 10 followers in order", ofHub: true, inOrder: true,
		gstore: "MATCH (:Person {_key: $id})<-[:FOLLOWS]-(p:Person) RETURN p.age, p.score ORDER BY p.age, p.score LIMIT 10",
		kuzu:   one("MATCH (:Person {id: $id})<-[:Person_FOLLOWS_Person]-(p:Person) RETURN p.age, p.score ORDER BY p.age, p.score LIMIT 10"),
		duckdb: one(hubInSQL), sqlite: one(hubInSQL),
	},
	{
		id: "hub-page", title: "A hub's next 10, from a place in that order", ofHub: true, inOrder: true,
		gstore: "MATCH (:Person {_key: $id})<-[:FOLLOWS]-(p:Person) WHERE p.age > 40 RETURN p.age, p.score ORDER BY p.age, p.score LIMIT 10",
		kuzu:   one("MATCH (:Person {id: $id})<-[:Person_FOLLOWS_Person]-(p:Person) WHERE p.age > 40 RETURN p.age, p.score ORDER BY p.age, p.score LIMIT 10"),
		duckdb: one(strings.Replace(hubInSQL, "$1", "$1 AND age > 40", 1)), sqlite: one(strings.Replace(hubInSQL, "$1", "$1 AND age > 40", 1)),
	},
	{
		id: "feed", title: "A feed: the newest 10 posts of those followed", ofPerson: true, inOrder: true,
		gstore: `MATCH (:Person {_key: $id})-[:FOLLOWS]->(:Person)<-[:HAS_CREATOR]-(p:Post)
			RETURN p.year, p.length ORDER BY p.year DESC, p.length DESC LIMIT 10`,
		kuzu: []formulation{
			text("pattern", `MATCH (:Person {id: $id})-[:Person_FOLLOWS_Person]->(:Person)<-[:Post_HAS_CREATOR_Person]-(p:Post)
				RETURN p.year, p.length ORDER BY p.year DESC, p.length DESC LIMIT 10`),
			text("hint", `MATCH (a:Person)-[e:Person_FOLLOWS_Person]->(b:Person)<-[f:Post_HAS_CREATOR_Person]-(p:Post) WHERE a.id = $id
				HINT (((a JOIN e) JOIN b) JOIN f) JOIN p RETURN p.year, p.length ORDER BY p.year DESC, p.length DESC LIMIT 10`),
		},
		duckdb: one(feedInSQL), sqlite: one(feedInSQL),
	},
	{
		id: "degree", title: "A hub's degree", ofHub: true,
		gstore: "MATCH (p:Person {_key: $id}) RETURN COUNT { (p)<-[:FOLLOWS]-() }",
		kuzu:   one("MATCH (:Person {id: $id})<-[:Person_FOLLOWS_Person]-() RETURN count(*)"),
		duckdb: one("SELECT n FROM Degrees WHERE id = $1"), sqlite: one("SELECT n FROM Degrees WHERE id = $1"),
	},
}

func permissionCheck(edges int64) (graph, everydayQuery) {
	p := data.NewPermissions(edges, seed)
	g := graph{name: fmt.Sprint("permissions-", edges), read: func() (data.Graph, error) { return p.Graph(), nil }, setup: map[string][]string{
		"sqlite": {"ANALYZE"}, "duckdb": {"ANALYZE", "CHECKPOINT"},
	}}
	recursive := fmt.Sprintf(`WITH RECURSIVE
		teams(id) AS (SELECT dst FROM Account_MEMBER_OF_Team WHERE src = $1 UNION SELECT dst FROM teams JOIN Team_MEMBER_OF_Team ON src = id),
		folders(id) AS (SELECT dst FROM Doc_INSIDE_Folder WHERE src = %d UNION SELECT dst FROM folders JOIN Folder_INSIDE_Folder ON src = id) `, p.FirstDoc())
	const inKuzu = `MATCH (:Doc {id: %d})-[:Doc_INSIDE_Folder|Folder_INSIDE_Folder* %[2]s 1..6]->(f:Folder),
		(:Account {id: $id})-[:Account_MEMBER_OF_Team|Team_MEMBER_OF_Team|Team_CAN_READ_Folder* %[2]s 1..7]->(f) RETURN count(*) > 0`
	const fromTeams = "SELECT EXISTS (SELECT 1 FROM teams JOIN Team_CAN_READ_Folder ON src = id WHERE dst IN (SELECT id FROM folders))"
	return g, everydayQuery{
		id: "permission", title: "A permission, through nested teams and folders", ofPerson: true,
		gstore: fmt.Sprintf("MATCH (:Account {_key: $id})-[:MEMBER_OF*]->(:Team)-[:CAN_READ]->(:Folder)<-[:INSIDE*]-(:Doc {_key: '%d'}) RETURN count(*) > 0", p.FirstDoc()),
		kuzu:   []formulation{text("paths", fmt.Sprintf(inKuzu, p.FirstDoc(), "")), text("shortest paths", fmt.Sprintf(inKuzu, p.FirstDoc(), "SHORTEST"))},
		duckdb: one(recursive + fromTeams),
		sqlite: []formulation{
			text("from the teams", recursive+"SELECT EXISTS (SELECT 1 FROM teams CROSS JOIN Team_CAN_READ_Folder ON src = id WHERE +dst IN (SELECT id FROM folders))"),
			text("from the folders", recursive+"SELECT EXISTS (SELECT 1 FROM folders CROSS JOIN Team_CAN_READ_Folder ON dst = id WHERE +src IN (SELECT id FROM teams))"),
			text("planned", recursive+fromTeams),
		},
	}
}

// eachEveryday visits the everyday queries with their graphs of some size.
func eachEveryday(edges int64, visit func(graph, everydayQuery)) {
	for _, q := range everydayQueries {
		visit(socialInOrder(edges), q)
	}
	visit(permissionCheck(edges))
}

func (s *Suite) everyday() (cases []*measure.Case) {
	const ofSQLite, ofOthers, callsShare = 1.0 / 3, 50, 10
	eachEveryday(s.Edges, func(g graph, q everydayQuery) {
		var ids []int64
		if q.ofPerson {
			ids = s.randomPeople()[:s.Calls/callsShare]
		} else if q.ofHub {
			ids = []int64{0}
		}
		goals := []measure.Goal{speedupGoal(ofSQLite, "sqlite"), speedupGoal(0, "kuzu", "duckdb")}
		if q.inOrder {
			goals[1].Ratio = ofOthers
		}
		workload := measure.Workload{ID: "everyday/" + q.id, Title: q.title, Table: measure.Everyday, Definition: g.name + q.gstore, Goals: goals}
		if q.ofPerson {
			workload.Calls = len(ids)
		}
		cases = append(cases, &measure.Case{Workload: workload, Contenders: []measure.Contender{
			s.contender(engine.Gstore, g, query{forms: one(q.gstore), ids: ids}),
			s.contender(engine.Kuzu, g, query{forms: q.kuzu, ids: ids}),
			s.contender(engine.DuckDB, g, query{forms: q.duckdb, ids: ids}),
			s.contender(engine.SQLite, g, query{forms: q.sqlite, ids: ids}),
		}})
	})
	return cases
}

// everydayGrowth runs those whose answer does not grow on the smallest graph and the largest, for the same people in both.
func (s *Suite) everydayGrowth() (cases []*measure.Case) {
	const people = 200
	for _, edges := range []int64{s.Growth[0], s.Growth[len(s.Growth)-1]} {
		eachEveryday(edges, func(g graph, q everydayQuery) {
			own := query{forms: one(q.gstore)}
			workload := measure.Workload{ID: fmt.Sprintf("everyday-growth/%d/%s", edges, q.id), Title: q.title, Table: measure.Everyday, Definition: g.name + q.gstore, Edges: edges}
			if q.ofHub {
				own.ids = []int64{0}
			}
			for ; q.ofPerson && workload.Calls < people; workload.Calls++ {
				own.ids = append(own.ids, int64(1000+workload.Calls))
			}
			if !q.grows {
				cases = append(cases, &measure.Case{Workload: workload, Contenders: []measure.Contender{s.contender(engine.Gstore, g, own)}, Cap: longCap})
			}
		})
	}
	return cases
}
