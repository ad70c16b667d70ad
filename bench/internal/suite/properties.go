package suite

import (
	"fmt"
	"strings"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/bench/internal/data"
	"github.com/gstore-db/gstore/bench/internal/engine"
	"github.com/gstore-db/gstore/bench/internal/measure"
)

// propertyQuery reads a property of many nodes or edges. Unless it has a text of its own, Kùzu runs gstore's with the names of its tables.
type propertyQuery struct {
	id, title, cypher string
	kuzu, sql         []formulation
	ofPayments        bool
}

var propertyQueries = []propertyQuery{
	{
		id: "group", title: "People by language, with a sum of ages",
		cypher: "MATCH (p:Person) RETURN p.language AS language, count(*), sum(p.age) ORDER BY language",
		sql:    one("SELECT language, count(*), sum(age) FROM Person GROUP BY 1 ORDER BY 1"),
	},
	{
		id: "contains", title: "People whose name contains a text",
		cypher: "MATCH (p:Person) WHERE p.name CONTAINS 'ung' RETURN count(*)",
		sql: []formulation{
			text("instr", "SELECT count(*) FROM Person WHERE instr(name, 'ung') > 0"), text("glob", "SELECT count(*) FROM Person WHERE name GLOB '*ung*'"),
		},
	},
	{
		id: "compare", title: "Edges by a comparison of their ends",
		cypher: "MATCH (p:Person)-[:KNOWS]->(q:Person) WHERE p.age > q.age RETURN count(*)",
		sql:    one("SELECT count(*) FROM Person_KNOWS_Person JOIN Person p ON p.id = src JOIN Person q ON q.id = dst WHERE p.age > q.age"),
	},
	{
		id: "pairs", title: "Edges by the languages of both ends",
		cypher: "MATCH (p:Person)-[:KNOWS]->(q:Person) RETURN p.language AS a, q.language AS b, count(*) ORDER BY a, b",
		sql:    one("SELECT p.language, q.language, count(*) FROM Person_KNOWS_Person JOIN Person p ON p.id = src JOIN Person q ON q.id = dst GROUP BY 1, 2 ORDER BY 1, 2"),
	},
	{
		id: "top", title: "The 10 most followed people",
		cypher: "MATCH (p:Person)<-[:FOLLOWS]-(:Person) WITH p, count(*) AS n ORDER BY n DESC LIMIT 10 RETURN n",
		kuzu:   one("MATCH (p:Person)<-[:Person_FOLLOWS_Person]-(:Person) WITH p.id AS id, count(*) AS n RETURN n ORDER BY n DESC LIMIT 10"),
		sql:    one("SELECT count(*) FROM Person_FOLLOWS_Person GROUP BY dst ORDER BY 1 DESC LIMIT 10"),
	},
	{
		id: "edge-filter", title: "Large payments by channel", ofPayments: true,
		cypher: "MATCH (:Account)-[e:PAID]->(:Account) WHERE e.amount > 900000 RETURN e.channel AS channel, count(*), sum(e.amount) ORDER BY channel",
		sql:    one("SELECT channel, count(*), sum(amount) FROM Account_PAID_Account WHERE amount > 900000 GROUP BY 1 ORDER BY 1"),
	},
	{
		id: "edge-pairs", title: "A year's payments by the regions of both ends", ofPayments: true,
		cypher: "MATCH (a:Account)-[e:PAID]->(b:Account) WHERE e.day < 365 RETURN a.region AS x, b.region AS y, sum(e.amount) ORDER BY x, y",
		sql: one(`SELECT a.region, b.region, sum(amount) FROM Account_PAID_Account JOIN Account a ON a.id = src JOIN Account b ON b.id = dst
			WHERE day < 365 GROUP BY 1, 2 ORDER BY 1, 2`),
	},
	{
		id: "edge-top", title: "The 10 accounts that paid most", ofPayments: true,
		cypher: "MATCH (a:Account)-[e:PAID]->(:Account) WITH a, sum(e.amount) AS paid ORDER BY paid DESC LIMIT 10 RETURN paid",
		kuzu:   one("MATCH (a:Account)-[e:Account_PAID_Account]->(:Account) WITH a.id AS id, sum(e.amount) AS paid RETURN paid ORDER BY paid DESC LIMIT 10"),
		sql:    one("SELECT sum(amount) FROM Account_PAID_Account GROUP BY src ORDER BY 1 DESC LIMIT 10"),
	},
}

func (s *Suite) properties() (cases []*measure.Case) {
	const paymentsShare, firstRun = 4, 1.0 / 3
	payments := graph{
		name: fmt.Sprint("payments-", s.Edges/paymentsShare), setup: map[string][]string{"sqlite": {"ANALYZE"}, "duckdb": {"ANALYZE", "CHECKPOINT"}},
		read: func() (data.Graph, error) { return data.Payments(s.Edges/paymentsShare, seed), nil },
	}
	tables := strings.NewReplacer(":KNOWS", ":Person_KNOWS_Person", ":PAID", ":Account_PAID_Account")
	goals := []measure.Goal{speedupGoal(1, "kuzu", "sqlite"), speedupGoal(firstRun, "kuzu"), speedupGoal(1, "duckdb")}
	goals[1].Metric, goals[2].Pool = measure.FirstRun, "Reading properties"
	for _, q := range propertyQueries {
		g := socialInOrder(s.Edges)
		if q.ofPayments {
			g = payments
		}
		if q.kuzu == nil {
			q.kuzu = one(tables.Replace(q.cypher))
		}
		cases = append(cases, &measure.Case{
			Workload: measure.Workload{ID: "properties/" + q.id, Title: q.title, Table: measure.Properties, Definition: g.name + q.cypher, Goals: goals},
			Contenders: []measure.Contender{
				s.contender(engine.Gstore, g, asWritten(q.cypher, gstore.ViaAuto)),
				s.contender(engine.Kuzu, g, query{forms: q.kuzu}),
				s.contender(engine.DuckDB, g, query{forms: q.sql}),
				s.contender(engine.SQLite, g, query{forms: q.sql}),
			},
		})
	}
	return cases
}
