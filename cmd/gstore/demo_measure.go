package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/generate"
)

const (
	demoEdges = 100_000 // of the small graph
	demoRuns  = 5

	// The film graph's constraints bound this query, and its rows are the same at every size.
	prizeQuery = generate.AwardPattern + " RETURN m.title, a.name, s.name"
	// The rows of this one grow with the graph, so that nothing can bound it.
	epicQuery = "MATCH (a:Actor)<-[:CAST]-(m:Movie)-[:CAST]->(s:Actress) " +
		"WHERE m.minutes >= 170 AND a.born >= 1990 AND s.born >= 1990 RETURN m.title, a.name, s.name"
)

var (
	demoWays = []gstore.Via{gstore.ViaGraph, gstore.ViaBounded, gstore.ViaViews}

	demoViews = []string{
		"CREATE VIEW prize_pairs AS " + generate.AwardPattern,
		"CREATE VIEW epic_actors AS MATCH (m:Movie)-[:CAST]->(a:Actor) WHERE m.minutes >= 170 AND a.born >= 1990",
		"CREATE VIEW epic_actresses AS MATCH (m:Movie)-[:CAST]->(a:Actress) WHERE m.minutes >= 170 AND a.born >= 1990",
	}
)

// demoGraph is what the demo found on a graph of one size.
type demoGraph struct {
	edges       int64
	prize, epic demoAnswers
	epicShare   float64 // of the graph, in the views that served
}

// demoAnswers lacks the ways that refused.
type demoAnswers map[gstore.Via]demoAnswer

type demoAnswer struct {
	rows  []string // sorted
	stats gstore.Stats
}

// reads counts all that was read, records included.
func (a demoAnswer) reads() int64 {
	r := a.stats.Reads
	return r.Nodes + r.Edges + r.View + r.Records
}

// measureFilms makes a film graph at path, and answers both queries each way.
func measureFilms(cmd *cobra.Command, path string, edges int64) (graph demoGraph, err error) {
	ctx, films := cmd.Context(), gstore.Generator{Shape: gstore.Films, Edges: edges, Seed: 1}
	bar := newProgressBar(cmd)
	_, err = gstore.Import(ctx, path, gstore.ImportOptions{Progress: bar.report}, films.Source())
	if bar.clear(); err != nil {
		return graph, err
	}
	err = withWritable(path, func(db *gstore.DB) (err error) {
		if err = runStatements(cmd, db, append(films.Constraints(), demoViews...)); err != nil {
			return err
		}
		if graph.prize, err = answerByEachVia(ctx, db, prizeQuery); err != nil {
			return err
		}
		if graph.epic, err = answerByEachVia(ctx, db, epicQuery); err != nil {
			return err
		}
		contents, err := db.Contents(ctx)
		graph.edges = contents.Edges
		for _, v := range contents.Views {
			if slices.Contains(graph.epic[gstore.ViaViews].stats.Views, v.Name) {
				graph.epicShare += v.Share
			}
		}
		return err
	})
	return graph, err
}

func answerByEachVia(ctx context.Context, db *gstore.DB, query string) (demoAnswers, error) {
	answers := demoAnswers{}
	for _, via := range demoWays {
		switch answer, err := timeAnswer(ctx, db, query, via); {
		case err == nil:
			answers[via] = answer
		case !errors.Is(err, gstore.ErrRefused):
			return nil, err
		}
	}
	return answers, nil
}

// timeAnswer gives the answer with the least of its times, which other work disturbs least.
func timeAnswer(ctx context.Context, db *gstore.DB, query string, via gstore.Via) (answer demoAnswer, err error) {
	var times []time.Duration
	for range demoRuns {
		rows, err := db.Query(ctx, query, via)
		if err != nil {
			return answer, err
		}
		for answer.rows = nil; rows.Next(); {
			answer.rows = append(answer.rows, fmt.Sprintf("%q", rows.Values()))
		}
		if err := rows.Err(); err != nil {
			return answer, err
		}
		answer.stats = rows.Stats()
		times = append(times, answer.stats.Elapsed)
	}
	slices.Sort(answer.rows)
	answer.stats.Elapsed = slices.Min(times)
	return answer, nil
}

// checkClaims makes sure of what the demo is about to say.
func checkClaims(small, large demoGraph) error {
	const advice = "this is a fault in gstore, so please report it"
	for _, answers := range []demoAnswers{small.prize, small.epic, large.prize, large.epic} {
		for via, answer := range answers {
			if !slices.Equal(answer.rows, answers[gstore.ViaGraph].rows) {
				return fmt.Errorf("the rows via %s differ from those via graph; %s", via, advice)
			}
		}
	}
	if a, b := small.prize[gstore.ViaBounded].stats.Bound, large.prize[gstore.ViaBounded].stats.Bound; a == nil || b == nil || *a != *b {
		return fmt.Errorf("the two graphs do not have one bound; %s", advice)
	}
	return nil
}
