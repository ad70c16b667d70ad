package suite

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/bench/internal/engine"
	"github.com/gstore-db/gstore/bench/internal/measure"
)

const twoHops = "MATCH (:Person {_key: $id})-[:KNOWS]->(:Person)-[:KNOWS]->(:Person) RETURN count(*)"

// The graph has no loops, so of three hops only the first and the last can be the same edge.
var lookups = []struct {
	id, title, gstore    string
	kuzu, duckdb, sqlite []formulation
}{
	{
		id: "one", title: "One hop, reading a property",
		gstore: "MATCH (:Person {_key: $id})-[:KNOWS]->(b:Person) RETURN count(*), sum(b.score)",
		kuzu: []formulation{
			text("pattern", "MATCH (a:Person {id: $id})-[:Person_KNOWS_Person]->(b:Person) RETURN count(*), sum(b.score)"),
			text("recursive", "MATCH (a:Person {id: $id})-[:Person_KNOWS_Person*1..1]->(b:Person) RETURN count(*), sum(b.score)"),
			text("hint", "MATCH (a:Person)-[e:Person_KNOWS_Person]->(b:Person) WHERE a.id = $id HINT (a JOIN e) JOIN b RETURN count(*), sum(b.score)"),
		},
		duckdb: []formulation{
			text("join", "SELECT count(*), sum(score) FROM Person_KNOWS_Person JOIN Person ON id = dst WHERE src = $1"),
			text("in", "SELECT count(*), sum(score) FROM Person WHERE id IN (SELECT dst FROM Person_KNOWS_Person WHERE src = $1)"),
			text("zone maps", "SELECT count(*), sum(score) FROM Person_KNOWS_Person JOIN Person ON id = dst WHERE src > $1 - 1 AND src < $1 + 1"),
		},
		sqlite: []formulation{
			text("cross join", "SELECT count(*), sum(score) FROM Person_KNOWS_Person CROSS JOIN Person ON id = dst WHERE src = $1"),
		},
	},
	{
		id: "two", title: "Two hops", gstore: twoHops,
		kuzu: []formulation{
			text("recursive", "MATCH (a:Person {id: $id})-[:Person_KNOWS_Person*2..2]->(c:Person) RETURN count(*)"),
			text("pattern", "MATCH (a:Person {id: $id})-[:Person_KNOWS_Person]->(b:Person)-[:Person_KNOWS_Person]->(c:Person) RETURN count(*)"),
			text("staged", "MATCH (a:Person {id: $id})-[:Person_KNOWS_Person]->(b:Person) WITH b MATCH (b)-[:Person_KNOWS_Person]->(c:Person) RETURN count(*)"),
			text("hint", `MATCH (a:Person)-[e:Person_KNOWS_Person]->(b:Person)-[f:Person_KNOWS_Person]->(c:Person) WHERE a.id = $id
				HINT (((a JOIN e) JOIN b) JOIN f) JOIN c RETURN count(*)`),
		},
		duckdb: []formulation{
			text("join", "SELECT count(*) FROM Person_KNOWS_Person e JOIN Person_KNOWS_Person f ON f.src = e.dst WHERE e.src = $1"),
			text("in", "SELECT count(*) FROM Person_KNOWS_Person WHERE src IN (SELECT dst FROM Person_KNOWS_Person WHERE src = $1)"),
		},
		sqlite: []formulation{
			text("cross join", "SELECT count(*) FROM Person_KNOWS_Person e CROSS JOIN Person_KNOWS_Person f ON f.src = e.dst WHERE e.src = $1"),
			text("in", "SELECT count(*) FROM Person_KNOWS_Person WHERE src IN (SELECT dst FROM Person_KNOWS_Person WHERE src = $1)"),
		},
	},
	{
		id: "filter", title: "Two hops, filtered at the far end",
		gstore: "MATCH (:Person {_key: $id})-[:KNOWS]->(:Person)-[:KNOWS]->(c:Person) WHERE c.age < 30 RETURN count(*)",
		kuzu: []formulation{
			text("recursive, then filter", "MATCH (a:Person {id: $id})-[:Person_KNOWS_Person*2..2]->(c:Person) RETURN sum(CASE WHEN c.age < 30 THEN 1 ELSE 0 END)"),
			text("recursive", "MATCH (a:Person {id: $id})-[:Person_KNOWS_Person*2..2]->(c:Person) WHERE c.age < 30 RETURN count(*)"),
			text("pattern", "MATCH (a:Person {id: $id})-[:Person_KNOWS_Person]->(b:Person)-[:Person_KNOWS_Person]->(c:Person) WHERE c.age < 30 RETURN count(*)"),
			text("hint", `MATCH (a:Person)-[e:Person_KNOWS_Person]->(b:Person)-[f:Person_KNOWS_Person]->(c:Person) WHERE a.id = $id AND c.age < 30
				HINT (((a JOIN e) JOIN b) JOIN f) JOIN c RETURN count(*)`),
		},
		duckdb: []formulation{
			text("join, then filter", `SELECT count(*) FILTER (age < 30) FROM Person_KNOWS_Person e JOIN Person_KNOWS_Person f ON f.src = e.dst
				JOIN Person ON id = f.dst WHERE e.src = $1`),
			text("join", `SELECT count(*) FROM Person_KNOWS_Person e JOIN Person_KNOWS_Person f ON f.src = e.dst
				JOIN Person ON id = f.dst WHERE e.src = $1 AND age < 30`),
		},
		sqlite: []formulation{
			text("cross join", `SELECT count(*) FROM Person_KNOWS_Person e CROSS JOIN Person_KNOWS_Person f ON f.src = e.dst
				CROSS JOIN Person NOT INDEXED ON id = f.dst WHERE e.src = $1 AND age < 30`),
			text("join", `SELECT count(*) FROM Person_KNOWS_Person e JOIN Person_KNOWS_Person f ON f.src = e.dst
				JOIN Person ON id = f.dst WHERE e.src = $1 AND age < 30`),
		},
	},
	{
		id: "three", title: "Three hops",
		gstore: "MATCH (:Person {_key: $id})-[:KNOWS]->(:Person)-[:KNOWS]->(:Person)-[:KNOWS]->(:Person) RETURN count(*)",
		kuzu: []formulation{
			text("recursive", "MATCH (a:Person {id: $id})-[:Person_KNOWS_Person* TRAIL 3..3]->(d:Person) RETURN count(*)"),
			text("pattern", `MATCH (a:Person {id: $id})-[e:Person_KNOWS_Person]->(b:Person)-[f:Person_KNOWS_Person]->(c:Person)-[g:Person_KNOWS_Person]->(d:Person)
				WHERE id(e) <> id(g) RETURN count(*)`),
			text("hint", `MATCH (a:Person)-[e:Person_KNOWS_Person]->(b:Person)-[f:Person_KNOWS_Person]->(c:Person)-[g:Person_KNOWS_Person]->(d:Person)
				WHERE a.id = $id AND id(e) <> id(g) HINT (((((a JOIN e) JOIN b) JOIN f) JOIN c) JOIN g) JOIN d RETURN count(*)`),
		},
		duckdb: []formulation{
			text("join, then filter", `SELECT count(*) FILTER (g.src <> e.src OR g.dst <> e.dst) FROM Person_KNOWS_Person e
				JOIN Person_KNOWS_Person f ON f.src = e.dst JOIN Person_KNOWS_Person g ON g.src = f.dst WHERE e.src = $1`),
			text("join", `SELECT count(*) FROM Person_KNOWS_Person e JOIN Person_KNOWS_Person f ON f.src = e.dst
				JOIN Person_KNOWS_Person g ON g.src = f.dst WHERE e.src = $1 AND (g.src <> e.src OR g.dst <> e.dst)`),
		},
		sqlite: []formulation{
			text("cross join", `SELECT count(*) FROM Person_KNOWS_Person e CROSS JOIN Person_KNOWS_Person f ON f.src = e.dst
				CROSS JOIN Person_KNOWS_Person g ON g.src = f.dst WHERE e.src = $1 AND (g.src <> e.src OR g.dst <> e.dst)`),
			text("degrees", `SELECT sum((SELECT count(*) FROM Person_KNOWS_Person g WHERE g.src = f.dst) - (f.dst = e.src))
				FROM Person_KNOWS_Person e CROSS JOIN Person_KNOWS_Person f ON f.src = e.dst WHERE e.src = $1`),
		},
	},
}

// randomPeople returns the same random people each time.
func (s *Suite) randomPeople() []int64 {
	random, ids := rand.New(rand.NewPCG(seed, 0)), make([]int64, s.Calls)
	for i := range ids {
		ids[i] = random.Int64N(personCount(s.Edges))
	}
	return ids
}

func (s *Suite) lookups() (cases []*measure.Case) {
	g, ids := s.social(), s.randomPeople()
	median, tail := speedupGoal(1.5, peers...), speedupGoal(1.5, peers...)
	tail.Metric = measure.P99
	for _, l := range lookups {
		own := asWritten(l.gstore, gstore.ViaBounded)
		own.ids = ids
		cases = append(cases, &measure.Case{
			Workload: measure.Workload{ID: "lookup/" + l.id, Title: l.title, Definition: g.name + l.gstore, Calls: s.Calls, Goals: []measure.Goal{median, tail}},
			Contenders: []measure.Contender{
				s.contender(engine.Gstore, g, own),
				s.contender(engine.Kuzu, g, query{forms: l.kuzu, ids: ids}),
				s.contender(engine.DuckDB, g, query{forms: l.duckdb, ids: ids}),
				s.contender(engine.SQLite, g, query{forms: l.sqlite, ids: ids}),
			},
		})
	}
	return cases
}

// goroutines times the same look-ups on one goroutine, and shared between two.
func (s *Suite) goroutines() []*measure.Case {
	g, ids := s.social(), s.randomPeople()
	contender := func(name string, workers int) measure.Contender {
		return measure.Contender{Name: name, System: engine.Gstore.Name, Open: func(ctx context.Context) (*measure.Session, error) {
			conn, err := s.connect(ctx, g, engine.Gstore)
			if err != nil {
				return nil, err
			}
			conn.(*engine.GstoreConn).Via = gstore.ViaBounded
			stmts := make([]engine.Stmt, workers)
			for i := range stmts {
				if stmts[i], err = conn.Prepare(twoHops); err != nil {
					return nil, errors.Join(err, conn.Close())
				}
			}
			form := singleCall("as written", func(context.Context) ([]int64, error) { return shareLookups(stmts, ids) })
			return &measure.Session{Formulations: []measure.Formulation{form}, Close: conn.Close}, nil
		}}
	}
	return []*measure.Case{{
		Workload: measure.Workload{
			ID: "goroutines", Title: fmt.Sprintf("%d look-ups from two goroutines", len(ids)), Definition: fmt.Sprint(g.name, twoHops, len(ids)),
			Goals: []measure.Goal{speedupGoal(1.8, "one goroutine")},
		},
		Contenders: []measure.Contender{contender("gstore", 2), contender("one goroutine", 1)},
	}}
}

func shareLookups(stmts []engine.Stmt, ids []int64) ([]int64, error) {
	var group errgroup.Group
	var total atomic.Int64
	for worker, stmt := range stmts {
		group.Go(func() error {
			var sum int64
			for i := worker; i < len(ids); i += len(stmts) {
				row, err := stmt(context.Background(), ids[i:i+1]...)
				if err != nil {
					return err
				}
				sum += row[0]
			}
			total.Add(sum)
			return nil
		})
	}
	err := group.Wait()
	return []int64{total.Load()}, err
}
