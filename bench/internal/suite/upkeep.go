package suite

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/bench/internal/engine"
	"github.com/gstore-db/gstore/bench/internal/measure"
)

// upkeepSetup has ten views and ten constraints. All but one of the views, and half of the
// constraints, concern the edges that are written.
func upkeepSetup() []string {
	statements := append(filteredViews(),
		"CREATE VIEW mutual AS MATCH ISOMORPHIC "+friendsPattern+viewFilters[0].where("a"),
		"CREATE CONSTRAINT FOR (:Person)-[:LIVES_IN]->(n:City) REQUIRE count(n) <= 1",
		"CREATE CONSTRAINT FOR (:Post)-[:HAS_CREATOR]->(n:Person) REQUIRE count(n) <= 1",
		"CREATE CONSTRAINT FOR (:Post)-[:HAS_TAG]->(n:Tag) REQUIRE count(n) <= 3",
		"CREATE CONSTRAINT FOR (n:Person) REQUIRE count(n) <= 1000000 PER n.age",
		"CREATE CONSTRAINT () -> (City, 1000000)")
	for _, star := range []string{
		"(:Person)-[:KNOWS]->(n:Person)", "(:Person)<-[:KNOWS]-(n:Person)",
		"(:Person)-[:LIKES]->(n:Post)", "(:Person)-[:LIKES]->(n:Comment)", "(:Post)<-[:LIKES]-(n:Person)",
	} {
		statements = append(statements, "CREATE CONSTRAINT FOR "+star+" REQUIRE count(n) <= 1000000")
	}
	return statements
}

// upkeep commits one edge at a time, with and without views and constraints.
func (s *Suite) upkeep() (cases []*measure.Case) {
	const calls, baseline = 1000, "a commit with none"
	median, tail := speedupGoal(1/3.0, baseline), speedupGoal(0, baseline)
	tail.Metric = measure.Slowest
	for _, edges := range s.Growth[:2] {
		g := generatedForGstore("upkeep", gstore.Social, edges, upkeepSetup())
		cases = append(cases, &measure.Case{
			Workload: measure.Workload{
				ID: fmt.Sprint("upkeep/", edges), Title: fmt.Sprintf("Commit, 10 views and 10 constraints, %gM edges", float64(edges)/1e6),
				Definition: g.name, Calls: calls, Goals: []measure.Goal{median, tail},
			},
			Contenders: []measure.Contender{s.edgeWriter("gstore", g, edges), s.edgeWriter(baseline, plainSocial(edges), edges)},
		})
	}
	return cases
}

func (s *Suite) edgeWriter(name string, g gstoreGraph, edges int64) measure.Contender {
	return measure.Contender{Name: name, System: engine.Gstore.Name, Open: func(ctx context.Context) (*measure.Session, error) {
		path, _, err := s.gstoreDatabase(ctx, g)
		if err != nil {
			return nil, err
		}
		conn, err := s.openCopy(path, engine.Gstore)
		if err != nil {
			return nil, err
		}
		db, random := conn.(*engine.GstoreConn), rand.New(rand.NewPCG(seed, 0))
		// There are as many posts as people.
		key := func(prefix string) string { return fmt.Sprint(prefix, random.Int64N(personCount(edges))) }
		commit := singleCall("Update", func(ctx context.Context) ([]int64, error) {
			edge := gstore.Edge{Source: key("p"), Type: "KNOWS", Target: key("p")}
			if random.IntN(2) == 0 {
				edge.Type, edge.Target = "LIKES", key("post")
			}
			return nil, db.Update(ctx, func(tx *gstore.Tx) error {
				_, err := tx.AddEdge(edge)
				return err
			})
		})
		return &measure.Session{
			Formulations: []measure.Formulation{commit},
			Finish:       func(ctx context.Context, _ *measure.Measurement) error { return db.Check(ctx) },
			Close:        func() error { return errors.Join(conn.Close(), os.RemoveAll(s.scratch())) },
		}, nil
	}}
}
