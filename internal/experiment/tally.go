package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/exec"
	"github.com/gstore-db/gstore/store"
	"github.com/gstore-db/gstore/views"
)

// tally is the figures for one set of views. Those of accuracy and speed leave out the queries
// that views answer exactly.
type tally struct {
	answerable, approximable, completely, notClosest, timedOut int

	analysis                              sample // in milliseconds
	upperF, lowerF, strongF, weakF, gains sample
}

func (t *tally) cells(queries int) []string {
	return []string{
		percent(t.answerable, queries), percent(t.approximable, queries), percent(t.completely, queries),
		t.upperF.mean("%.2f"), t.lowerF.mean("%.2f"), t.strongF.mean("%.2f"), t.weakF.mean("%.2f"), t.gains.quantile("%.1f", 0.5),
		t.analysis.quantile("%.1f ms", 0.5), t.analysis.quantile("%.0f ms", 1), fmt.Sprint(t.notClosest), fmt.Sprint(t.timedOut),
	}
}

// measure adds some views, and approximates each query.
func (s *setup) measure(ctx context.Context, g graph, definitions, queries []string) (t tally, err error) {
	err = g.with(gstore.Options{}, func(db *gstore.DB) error {
		return db.CreateViews(ctx, strings.NewReader(strings.Join(definitions, ";")))
	})
	if err != nil {
		return t, err
	}
	inexact, err := t.analyse(g, queries)
	if err != nil {
		return t, err
	}
	err = g.with(gstore.Options{Defaults: []gstore.QueryOption{gstore.Timeout(s.timeout)}}, func(db *gstore.DB) error {
		for _, query := range inexact {
			if err := t.answer(ctx, db, query); errors.Is(err, context.DeadlineExceeded) {
				t.timedOut++
			} else if err != nil {
				return fmt.Errorf("%s: %w", query, err)
			}
		}
		return nil
	})
	return t, err
}

// analyse times the search alone, and returns the queries that have only approximations.
func (t *tally) analyse(g graph, queries []string) (inexact []string, err error) {
	db, err := store.Open(g.path, store.Options{ReadOnly: true})
	if err != nil {
		return nil, err
	}
	defer db.Close()
	err = db.View(func(tx *store.Tx) error {
		all, err := views.Load(tx)
		if err != nil {
			return err
		}
		for _, query := range queries {
			p, err := exec.ParsePattern(query)
			if err != nil {
				return err
			}
			began := time.Now()
			b, _ := views.Approximate(context.Background(), tx, p, all)
			above, below := b.Upper, b.Lower
			if t.analysis = append(t.analysis, time.Since(began).Seconds()*1000); above != below {
				inexact = append(inexact, query)
			}
			t.count(above, below)
		}
		return nil
	})
	return inexact, err
}

func (t *tally) count(above, below *views.Approximation) {
	if above == nil && below == nil {
		return
	}
	if t.approximable++; above == below {
		t.answerable++
	}
	if above != nil && above.Complete || below != nil && below.Complete {
		t.completely++
	}
	if below != nil && !below.Closest {
		t.notClosest++
	}
}

func (t *tally) answer(ctx context.Context, db *gstore.DB, query string) error {
	b, err := db.Approximate(ctx, query, gstore.ApproximateOptions{Measure: true})
	if err != nil {
		return err
	}
	a := b.Accuracy
	if b.Upper != nil && b.Upper.Complete && a.Upper.Recall < 1 || b.Lower != nil && b.Lower.Complete && a.Lower.Precision < 1 {
		return errors.New("a complete approximation does not bound the answer")
	}
	if a.Upper != nil {
		t.upperF = append(t.upperF, a.Upper.F)
	}
	if a.Lower != nil {
		t.lowerF = append(t.lowerF, a.Lower.F)
	}
	if a.StrongF == nil {
		return nil
	}
	t.strongF, t.weakF = append(t.strongF, *a.StrongF), append(t.weakF, *a.WeakF)
	direct, err := timeToMatch(ctx, db, gstore.ViaGraph, query)
	if err != nil {
		return err
	}
	both, err := timeToMatch(ctx, db, gstore.ViaViews, b.Upper.Query, b.Lower.Query)
	if err == nil {
		t.gains = append(t.gains, direct.Seconds()/both.Seconds())
	}
	return err
}

// timeToMatch leaves out the time to list the answers. All of one is found before its first row is given.
func timeToMatch(ctx context.Context, db *gstore.DB, via gstore.Via, queries ...string) (time.Duration, error) {
	began := time.Now()
	_, err := db.Exec(ctx, strings.Join(queries, " LIMIT 1;")+" LIMIT 1", via)
	return time.Since(began), err
}
