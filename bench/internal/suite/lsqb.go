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

// lsqbSetup gives the peers a table of KNOWS in both directions and, with messages, tables
// that unite posts and comments. Gstore reads those through an undirected edge and a label.
func lsqbSetup(messages bool) map[string][]string {
	duckdb := []string{"CREATE TABLE knows AS FROM (FROM Person_KNOWS_Person UNION ALL SELECT dst, src FROM Person_KNOWS_Person) ORDER BY 1, 2"}
	kuzu := []string{"CREATE REL TABLE knows(FROM Person TO Person)", "COPY knows FROM (MATCH (a:Person)-[:Person_KNOWS_Person]-(b:Person) RETURN a.id, b.id)"}
	if messages {
		kuzu = append(kuzu, "CREATE NODE TABLE Message(id INT64 PRIMARY KEY)", "COPY Message FROM (MATCH (m:Post:Comment) RETURN m.id)")
		for _, united := range lsqbUnions {
			as := func(label string) string { return strings.Replace(united.Name(), "Message", label, 1) }
			duckdb = append(duckdb, fmt.Sprintf("CREATE TABLE %s AS FROM (FROM %s UNION ALL FROM %s) ORDER BY 1, 2", united.name, as("Post"), as("Comment")))
			kuzu = append(kuzu, fmt.Sprintf("CREATE REL TABLE %s(FROM %s TO %s)", united.name, united.From, united.To),
				fmt.Sprintf("COPY %s FROM (MATCH (a)-[:%s|:%s]->(b) RETURN a.id, b.id)", united.name, as("Post"), as("Comment")))
		}
	}
	return map[string][]string{"duckdb": append(duckdb, "ANALYZE", "CHECKPOINT"), "kuzu": append(kuzu, "CHECKPOINT")}
}

var lsqbUnions = []struct {
	name string
	data.EdgeTable
}{
	{"tagged", data.EdgeTable{From: "Message", Type: "HAS_TAG", To: "Tag"}},
	{"creator", data.EdgeTable{From: "Message", Type: "HAS_CREATOR", To: "Person"}},
	{"likes", data.EdgeTable{From: "Person", Type: "LIKES", To: "Message"}},
	{"replies", data.EdgeTable{From: "Comment", Type: "REPLY_OF", To: "Message"}},
}

func (s *Suite) lsqb() (cases []*measure.Case) {
	each := speedupGoal(0.8, "kuzu", "duckdb")
	add := func(g graph, id, title string, number int, goals []measure.Goal, published ...int64) {
		q := lsqbQueries[number-1]
		cases = append(cases, &measure.Case{
			Workload: measure.Workload{
				ID: fmt.Sprintf("%s/q%d", id, number), Title: fmt.Sprintf("%s, q%d", title, number), Definition: g.name + q.gstore,
				Goals: goals,
			},
			Published: published,
			Contenders: []measure.Contender{
				s.contender(engine.Gstore, g, asWritten(q.gstore, gstore.ViaAuto)),
				s.contender(engine.Kuzu, g, query{forms: q.kuzu}),
				s.contender(engine.DuckDB, g, query{forms: q.duckdb}),
			},
		})
	}
	if dir, present := s.shared("lsqb/sf0.1-partial"); present {
		g := graph{name: "lsqb-sf0.1", read: func() (data.Graph, error) { return data.ReadLSQB(dir) }, setup: lsqbSetup(false)}
		const id, title = "lsqb/sf0.1", "LSQB at sf0.1"
		goals := []measure.Goal{each}
		add(g, id, title, 3, goals, 30_456)
		add(g, id, title, 6, goals, 55_607_896)
		add(g, id, title, 9, goals, 51_009_398)
	}
	g, pooled := generated(gstore.LSQB, s.Edges, generate.LSQB, lsqbSetup(true)), speedupGoal(3, "kuzu", "duckdb")
	pooled.Pool = "LSQB's shape"
	for i := range lsqbQueries {
		add(g, "lsqb/generated", pooled.Pool, i+1, []measure.Goal{each, pooled})
	}
	return cases
}
