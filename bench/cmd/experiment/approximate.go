package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/gstore-db/gstore"
)

// approximate measures how well a growing share of some random views approximates random queries.
func (s *config) approximate(ctx context.Context, graphs []graph) error {
	const steps = 4
	s.printHead(append([]string{"Graph", "Mode", "Views"}, resultHeadings...)...)
	for _, g := range graphs {
		for _, mode := range s.modes {
			var queries, definitions []string
			err := g.with(gstore.Options{}, func(db *gstore.DB) (err error) {
				if err = dropViews(ctx, db); err == nil {
					queries, definitions, err = s.draw(ctx, db, mode)
				}
				return err
			})
			subjects := make([]workloadQuery, len(queries))
			for i, query := range queries {
				subjects[i].text = query
			}
			for step := 1; err == nil && step <= steps; step++ {
				from, to := len(definitions)*(step-1)/steps, len(definitions)*step/steps
				var t results
				if t, err = s.measure(ctx, g, definitions[from:to], subjects); err == nil {
					s.printRow(append([]string{g.name, mode, fmt.Sprint(to)}, t.cells(len(queries))...)...)
				}
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func dropViews(ctx context.Context, db *gstore.DB) error {
	contents, err := db.Contents(ctx)
	for i := 0; err == nil && i < len(contents.Views); i++ {
		_, err = db.Exec(ctx, "DROP VIEW "+contents.Views[i].Name)
	}
	return err
}

// draw returns queries of 3 to 11 nodes and up to 13 edges, and views of the paper's four sizes in turn.
func (s *config) draw(ctx context.Context, db *gstore.DB, mode string) (queries, definitions []string, err error) {
	exactly := func(n int) gstore.Range { return gstore.Range{Min: n, Max: n} }
	g := gstore.QueryGenerator{Count: s.queries, Nodes: gstore.Range{Min: 3, Max: 11}, Edges: gstore.Range{Min: 2, Max: 13}, Mode: mode, NonEmpty: true, Seed: s.seed}
	if queries, err = db.GenerateQueries(ctx, g); err != nil {
		return nil, nil, err
	}
	var drawn [][]string
	for _, size := range [][2]int{{2, 1}, {3, 2}, {4, 3}, {4, 4}} {
		g.Count, g.Nodes, g.Edges, g.Seed = 4*s.views, exactly(size[0]), exactly(size[1]), g.Seed+1
		some, err := db.GenerateQueries(ctx, g)
		if err != nil {
			return nil, nil, err
		}
		drawn = append(drawn, some)
	}
	// A graph with few labels has few small patterns, so that larger ones make up the number.
	var kept []string
	for i := 0; len(kept) < s.views && slices.ContainsFunc(drawn, func(some []string) bool { return len(some) > 0 }); i++ {
		some := &drawn[i%len(drawn)]
		for len(*some) > 0 && repeats((*some)[0], kept) {
			*some = (*some)[1:]
		}
		if len(*some) > 0 {
			kept = append(kept, (*some)[0])
			definitions = append(definitions, fmt.Sprintf("CREATE VIEW v%d AS %s", len(kept), strings.TrimSuffix((*some)[0], " RETURN MATCHES")))
		}
	}
	return queries, definitions, nil
}

// repeats reports whether a pattern is one of some others again, perhaps written differently.
func repeats(text string, others []string) bool {
	return slices.ContainsFunc(others, func(other string) bool {
		found, err := gstore.Contains(text, other)
		return err == nil && found.Equivalent && strings.Count(text, "[") == strings.Count(other, "[")
	})
}
