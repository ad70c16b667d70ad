package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/gstore-db/gstore"
)

// bounded measures the share of random patterns that the discovered constraints bound. The
// patterns have the paper's sizes: 3 to 7 nodes, n-1 to 1.5n edges and 2 to 8 conditions.
func (s *config) bounded(ctx context.Context, graphs []graph) error {
	s.printHead("Graph", "`--max`", "Constraints", "Discovery", "Isomorphic", "Simulation", "Isomorphic, no conditions", "Simulation, no conditions")
	for _, g := range graphs {
		err := g.with(gstore.Options{}, func(db *gstore.DB) error {
			constraints := 0
			for _, most := range []int64{10, 100, 1000} {
				began := time.Now()
				found, err := db.DiscoverConstraints(ctx, gstore.DiscoverOptions{Max: most})
				took := time.Since(began)
				if err == nil {
					_, err = db.Exec(ctx, strings.Join(found.Statements, ";"))
				}
				if err != nil {
					return err
				}
				constraints += len(found.Statements)
				shares, err := s.boundedShares(ctx, db)
				if err != nil {
					return err
				}
				s.printRow(append([]string{g.name, fmt.Sprint(most), fmt.Sprint(constraints), fmt.Sprintf("%.2f s", took.Seconds())}, shares...)...)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *config) boundedShares(ctx context.Context, db *gstore.DB) (shares []string, err error) {
	for _, conditions := range []gstore.Range{{Min: 2, Max: 8}, {}} {
		for _, mode := range []string{"isomorphic", "simulation"} {
			queries, err := db.GenerateQueries(ctx, gstore.QueryGenerator{Count: s.queries, Conditions: conditions, Mode: mode, Seed: s.seed})
			if err != nil {
				return nil, err
			}
			bounded := 0
			for _, query := range queries {
				if _, err := db.Explain(ctx, query, gstore.ViaBounded); err == nil {
					bounded++
				} else if !errors.Is(err, gstore.ErrRefused) {
					return nil, err
				}
			}
			shares = append(shares, percent(bounded, len(queries)))
		}
	}
	return shares, nil
}
