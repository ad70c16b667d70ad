package views

import (
	"cmp"
	"context"
	"fmt"

	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Rebuild stands in for [Upkeep] after writes that were too many to report. A deferred view becomes
// stale. Any other is computed again, with its pairs sorted on disk and written between
// checkpoints, so the transaction must be one whose checkpoints commit nothing.
func (v *View) Rebuild(ctx context.Context, tx *store.Tx, progress schema.ProgressFunc) error {
	if v.Deferred {
		v.markStale(tx)
		return tx.Err()
	}
	stage := "building " + v.Title()
	progress.Report(stage, 0, 0)
	x, eachPair, err := computeSets(source.NewRun(ctx, tx), v.Pattern)
	if err != nil {
		return fmt.Errorf("%s: %w", v.Title(), err)
	}
	// Each link of each edge has two groups: its pairs, and then their reverses.
	type edgeLink struct {
		edge int
		link source.Link
	}
	var links []edgeLink
	firstLink := make([]int, len(x.links))
	for e := range x.links {
		firstLink[e] = len(links)
		for _, link := range x.links[e] {
			links = append(links, edgeLink{e, link})
		}
	}
	s := x.state()
	s.pairs = make([]int64, len(v.Pattern.Edges))
	v.storeSets(tx, x)
	var done, total int64
	err = tx.SortPairGroups(2*len(links), func(add func(group int, p store.Pair) error) error {
		return eachPair(func(edge, link int, p store.Pair) error {
			group := 2 * (firstLink[edge] + link)
			s.pairs[edge], total = s.pairs[edge]+1, total+2
			return cmp.Or(add(group, p), add(group+1, p.Reverse()))
		})
	}, func(group int, sorted []store.Pair) error {
		l := links[group/2]
		v.lists(tx, l.edge, l.link, group%2 == 0).Apply(sorted, nil)
		done += int64(len(sorted))
		progress.Report(stage, done, total)
		return cmp.Or(context.Cause(ctx), tx.Checkpoint())
	})
	if err != nil {
		return fmt.Errorf("%s: %w", v.Title(), err)
	}
	tx.Define(v.id, v.String(), s.encode())
	return tx.Err()
}
