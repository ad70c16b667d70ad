package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/exec"
	"github.com/gstore-db/gstore/store"
	"github.com/gstore-db/gstore/views"
)

// results is the figures for one set of views. Those of accuracy leave out the queries that views
// answer exactly.
type results struct {
	answerable, approximable, completely, gaveUp, tooCostly int

	analysis                       sample // in milliseconds
	upperF, lowerF, strongF, weakF sample
	fewerReads, speedUp            sample
}

var resultHeadings = []string{
	"Answerable", "Approximable", "Completely", "Upper F", "Lower F", "Strong F", "Weak F",
	"Fewer reads", "Speed-up", "Analysis, median", "Analysis, most", "Perhaps not closest", "Too costly",
}

func (t *results) cells(queries int) []string {
	return []string{
		percent(t.answerable, queries), percent(t.approximable, queries), percent(t.completely, queries),
		t.upperF.mean(), t.lowerF.mean(), t.strongF.mean(), t.weakF.mean(),
		t.fewerReads.quantile("%.1f", 0.5), t.speedUp.quantile("%.1f", 0.5),
		t.analysis.quantile("%.1f ms", 0.5), t.analysis.quantile("%.0f ms", 1), fmt.Sprint(t.gaveUp), fmt.Sprint(t.tooCostly),
	}
}

// workloadQuery is a query of the experiment, with what is known of it from earlier steps.
type workloadQuery struct {
	text   string
	direct *cost // of matching it on the graph; nil until measured
	// tooCostly says that this passes the budget of reads.
	tooCostly bool
}

// measure adds some views, and approximates each query.
func (s *config) measure(ctx context.Context, g graph, definitions []string, queries []workloadQuery) (t results, err error) {
	err = g.with(gstore.Options{}, func(db *gstore.DB) error {
		return db.CreateViews(ctx, strings.NewReader(strings.Join(definitions, ";")))
	})
	if err != nil {
		return t, err
	}
	exact, err := t.analyse(ctx, g, queries)
	if err != nil || s.analysisOnly {
		return t, err
	}
	err = g.with(gstore.Options{Defaults: []gstore.QueryOption{gstore.MaxReads(s.maxReads)}}, func(db *gstore.DB) error {
		for i := range queries {
			if err := t.answer(ctx, db, &queries[i], exact[i]); errors.Is(err, gstore.ErrRefused) {
				t.tooCostly++
			} else if err != nil {
				return fmt.Errorf("%s: %w", queries[i].text, err)
			}
		}
		return nil
	})
	return t, err
}

// analyse times the search alone, and tells for each query whether views answer it exactly.
func (t *results) analyse(ctx context.Context, g graph, queries []workloadQuery) (exact []bool, err error) {
	db, err := store.Open(g.path, store.Options{ReadOnly: true})
	if err != nil {
		return nil, err
	}
	defer db.Close()
	err = db.View(func(tx *store.Tx) error {
		all, err := views.Load(tx, nil)
		if err != nil {
			return err
		}
		for _, query := range queries {
			p, err := exec.ParsePattern(query.text)
			if err != nil {
				return err
			}
			var b views.Bracket
			took, err := fastest(func() (err error) {
				b, err = views.Approximate(ctx, tx, p, all)
				return err
			})
			if err != nil {
				return err
			}
			t.analysis, exact = append(t.analysis, took.Seconds()*1000), append(exact, b.Exact)
			t.count(b)
		}
		return nil
	})
	return exact, err
}

func (t *results) count(b views.Bracket) {
	if b.Exact {
		t.answerable++
	}
	if b.Upper != nil || b.Lower != nil {
		t.approximable++
	}
	if b.Upper != nil && b.Upper.Complete || b.Lower != nil && b.Lower.Complete {
		t.completely++
	}
	if b.GaveUp {
		t.gaveUp++
	}
}

// answer fails with [gstore.ErrRefused] if the query or an approximation passes the budget of reads.
func (t *results) answer(ctx context.Context, db *gstore.DB, q *workloadQuery, exact bool) (err error) {
	if q.direct == nil && !q.tooCostly {
		q.direct, err = costOf(ctx, db, gstore.ViaGraph, q.text)
		q.tooCostly = errors.Is(err, gstore.ErrRefused)
	}
	if q.direct == nil {
		return cmp.Or(err, gstore.ErrRefused)
	}
	fromViews := []string{q.text}
	if !exact {
		if fromViews, err = t.score(ctx, db, q.text); fromViews == nil {
			return err
		}
	}
	e, err := costOf(ctx, db, gstore.ViaViews, fromViews...)
	if err == nil {
		t.fewerReads = append(t.fewerReads, float64(q.direct.reads)/float64(max(1, e.reads)))
		t.speedUp = append(t.speedUp, q.direct.time.Seconds()/e.time.Seconds())
	}
	return err
}

// score notes the accuracy of a query's approximations, and returns them if it has both.
func (t *results) score(ctx context.Context, db *gstore.DB, query string) (both []string, err error) {
	b, err := db.Approximate(ctx, query, gstore.ApproximateOptions{Measure: true})
	if err != nil {
		return nil, err
	}
	a := b.Accuracy
	if b.Upper != nil && b.Upper.Complete && a.Upper.Recall < 1 || b.Lower != nil && b.Lower.Complete && a.Lower.Precision < 1 {
		return nil, errors.New("a complete approximation does not bound the answer")
	}
	if a.Upper != nil {
		t.upperF = append(t.upperF, a.Upper.F)
	}
	if a.Lower != nil {
		t.lowerF = append(t.lowerF, a.Lower.F)
	}
	if a.StrongF == nil {
		return nil, nil
	}
	t.strongF, t.weakF = append(t.strongF, *a.StrongF), append(t.weakF, *a.WeakF)
	return []string{b.Upper.Query, b.Lower.Query}, nil
}
