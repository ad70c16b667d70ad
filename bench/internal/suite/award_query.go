package suite

import (
	"context"
	"math"
	"slices"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/bench/internal/data"
	"github.com/gstore-db/gstore/bench/internal/engine"
	"github.com/gstore-db/gstore/bench/internal/measure"
	"github.com/gstore-db/gstore/bench/internal/vf2"
	"github.com/gstore-db/gstore/internal/generate"
)

// Each node of the pattern has a label of its own, so a join finds only distinct nodes.
const awardQuery = generate.AwardPattern + " RETURN count(*)"

const (
	kuzuWinners = "MATCH (w:Award)<-[won:Movie_WON_Award]-(m:Movie)-[r:Movie_RELEASED_Year]->(y:Year) WHERE y.value >= 2011 AND y.value <= 2013 "
	sqlWinners  = `SELECT w.src AS movie FROM Movie_WON_Award w JOIN Movie_RELEASED_Year r ON r.src = w.src
		JOIN Year y ON y.id = r.dst WHERE y.value BETWEEN 2011 AND 2013`
)

var (
	awardKuzu = []formulation{
		text("staged", kuzuWinners+`WITH m MATCH (m)-[:Movie_CAST_Actor]->(a:Actor) WITH m, a MATCH (a)-[:Actor_FROM_Country]->(c:Country)
			WITH m, c MATCH (m)-[:Movie_CAST_Actress]->(s:Actress) WITH c, s MATCH (s)-[:Actress_FROM_Country]->(d:Country) WHERE id(c) = id(d) RETURN count(*)`),
		text("hint", `MATCH (w:Award)<-[won:Movie_WON_Award]-(m:Movie)-[r:Movie_RELEASED_Year]->(y:Year),
			(m)-[ca:Movie_CAST_Actor]->(a:Actor)-[fa:Actor_FROM_Country]->(c:Country), (m)-[cs:Movie_CAST_Actress]->(s:Actress)-[fs:Actress_FROM_Country]->(d:Country)
			WHERE y.value >= 2011 AND y.value <= 2013 AND id(c) = id(d)
			HINT (((((((((((w JOIN won) JOIN m) JOIN r) JOIN y) JOIN ca) JOIN a) JOIN fa) JOIN c) JOIN cs) JOIN s) JOIN fs) JOIN d RETURN count(*)`),
		text("pattern", `MATCH (w:Award)<-[:Movie_WON_Award]-(m:Movie)-[:Movie_RELEASED_Year]->(y:Year),
			(m)-[:Movie_CAST_Actor]->(:Actor)-[:Actor_FROM_Country]->(c:Country), (m)-[:Movie_CAST_Actress]->(:Actress)-[:Actress_FROM_Country]->(c)
			WHERE y.value >= 2011 AND y.value <= 2013 RETURN count(*)`),
	}
	awardDuckDB = []formulation{
		text("staged", `WITH winners AS MATERIALIZED (`+sqlWinners+`),
			men AS MATERIALIZED (SELECT movie, f.dst AS country FROM winners JOIN Movie_CAST_Actor c ON c.src = movie JOIN Actor_FROM_Country f ON f.src = c.dst),
			women AS MATERIALIZED (SELECT c.src AS movie, f.dst AS country FROM Movie_CAST_Actress c JOIN Actress_FROM_Country f ON f.src = c.dst
				WHERE c.src IN (FROM winners))
			SELECT count(*) FROM men JOIN women USING (movie, country)`),
		text("join", `SELECT count(*) FROM (`+sqlWinners+`) JOIN Movie_CAST_Actor a ON a.src = movie JOIN Actor_FROM_Country af ON af.src = a.dst
			JOIN Movie_CAST_Actress s ON s.src = movie JOIN Actress_FROM_Country sf ON sf.src = s.dst WHERE af.dst = sf.dst`),
	}
	awardSQLite = []formulation{
		text("cross join", `SELECT count(*) FROM Movie_WON_Award w CROSS JOIN Movie_RELEASED_Year r ON r.src = w.src CROSS JOIN Year y ON y.id = r.dst
			CROSS JOIN Movie_CAST_Actor a ON a.src = w.src CROSS JOIN Actor_FROM_Country af ON af.src = a.dst
			CROSS JOIN Movie_CAST_Actress s ON s.src = w.src CROSS JOIN Actress_FROM_Country sf ON sf.src = s.dst AND sf.dst = af.dst
			WHERE y.value BETWEEN 2011 AND 2013`),
		text("staged", `WITH winners AS MATERIALIZED (SELECT w.src AS movie FROM Movie_WON_Award w CROSS JOIN Movie_RELEASED_Year r ON r.src = w.src
				WHERE +r.dst IN (SELECT id FROM Year WHERE value BETWEEN 2011 AND 2013)),
			women AS MATERIALIZED (SELECT movie, f.dst AS country FROM (SELECT DISTINCT movie FROM winners)
				CROSS JOIN Movie_CAST_Actress c ON c.src = movie CROSS JOIN Actress_FROM_Country f ON f.src = c.dst)
			SELECT count(*) FROM winners w CROSS JOIN Movie_CAST_Actor c ON c.src = w.movie CROSS JOIN Actor_FROM_Country f ON f.src = c.dst
				CROSS JOIN women ON women.movie = w.movie AND women.country = f.dst`),
		text("join", `SELECT count(*) FROM (`+sqlWinners+`) JOIN Movie_CAST_Actor a ON a.src = movie JOIN Actor_FROM_Country af ON af.src = a.dst
			JOIN Movie_CAST_Actress s ON s.src = movie JOIN Actress_FROM_Country sf ON sf.src = s.dst WHERE af.dst = sf.dst`),
	}
)

func (s *Suite) award() []*measure.Case {
	g := s.films()
	return []*measure.Case{{
		Workload: measure.Workload{
			ID: "award", Title: "The award query", Definition: g.name + awardQuery,
			Goals: []measure.Goal{speedupGoal(10, peers...), speedupGoal(10_000, "vf2")},
		},
		Contenders: []measure.Contender{
			s.contender(engine.Gstore, g, asWritten(awardQuery, gstore.ViaBounded)),
			s.contender(engine.Kuzu, g, query{forms: awardKuzu}),
			s.contender(engine.DuckDB, g, query{forms: awardDuckDB}),
			s.contender(engine.SQLite, g, query{forms: awardSQLite}),
			s.vf2([]vf2.Order{vf2.RareFirst}, func(ctx context.Context) (vf2.Graph, []vf2.Pattern, error) { return s.awardForVF2(ctx, g) }),
		},
	}}
}

// awardForVF2 drops the types and directions of edges, which the labels at their ends imply.
func (s *Suite) awardForVF2(ctx context.Context, g graph) (plain vf2.Graph, _ []vf2.Pattern, _ error) {
	tables, err := s.tables(ctx, g)
	if err != nil {
		return plain, nil, err
	}
	for label, table := range tables.Nodes {
		plain.Nodes = append(plain.Nodes, slices.Repeat([]vf2.Node{{Label: int32(label)}}, int(table.Count))...)
	}
	years, err := tables.Integers("Year", "value")
	if err != nil {
		return plain, nil, err
	}
	for i, year := range years {
		plain.Nodes[int(tables.Node("Year").First)+i].Value = year
	}
	for _, table := range tables.Edges {
		pairs, err := data.ReadPairs(tables.Path(table.Name()))
		if err != nil {
			return plain, nil, err
		}
		plain.Edges = append(plain.Edges, pairs...)
	}
	const award, movie, year, actor, actress, country = 0, 1, 2, 3, 4, 5
	pattern := vf2.Pattern{Edges: [][2]uint32{{movie, award}, {movie, year}, {movie, actor}, {movie, actress}, {actor, country}, {actress, country}}}
	for _, label := range []string{"Award", "Movie", "Year", "Actor", "Actress", "Country"} {
		pattern.Nodes = append(pattern.Nodes, vf2.Test{Label: int32(slices.Index(tables.Nodes, tables.Node(label))), Greatest: math.MaxInt32})
	}
	pattern.Nodes[year].Least, pattern.Nodes[year].Greatest = 2011, 2013
	return plain, []vf2.Pattern{pattern}, nil
}

func (s *Suite) vf2(orders []vf2.Order, read func(context.Context) (vf2.Graph, []vf2.Pattern, error)) measure.Contender {
	return measure.Contender{Name: "vf2", System: "vf2", Open: func(ctx context.Context) (*measure.Session, error) {
		program, err := vf2.Compile(ctx, s.Dir, s.Logf)
		if err != nil {
			return nil, err
		}
		plain, patterns, err := read(ctx)
		if err != nil {
			return nil, err
		}
		matcher, err := vf2.Start(ctx, program, plain)
		if err != nil {
			return nil, err
		}
		session := &measure.Session{Close: matcher.Close}
		for _, order := range orders {
			name := map[vf2.Order]string{vf2.RareFirst: "rare labels first", vf2.BoostOrder: "Boost's order"}[order]
			session.Formulations = append(session.Formulations, singleCall(name, func(ctx context.Context) ([]int64, error) { return matcher.Count(ctx, order, patterns...) }))
		}
		return session, nil
	}}
}
