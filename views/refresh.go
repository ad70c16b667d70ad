package views

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Create builds views, on all cores.
func Create(ctx context.Context, tx *store.Tx, definitions []Definition, progress schema.ProgressFunc) error {
	all := make([]*View, len(definitions))
	for i, d := range definitions {
		id, err := tx.Reserve()
		if err != nil {
			return err
		}
		all[i] = &View{Definition: d, id: id}
	}
	return Refresh(ctx, tx, all, progress)
}

// Refresh computes views again, on all cores, without reading their extensions.
func Refresh(ctx context.Context, tx *store.Tx, all []*View, progress schema.ProgressFunc) error {
	const stage = "building views"
	done := 0
	progress.Report(stage, 0, int64(len(all)))
	// Nobody may read while the results are written, so the views go a few at a time.
	for batch := range slices.Chunk(all, 2*runtime.GOMAXPROCS(0)) {
		extensions, err := computeAll(ctx, tx, batch)
		if err != nil {
			return err
		}
		for i, v := range batch {
			v.store(tx, extensions[i])
			extensions[i], done = nil, done+1
			progress.Report(stage, int64(done), int64(len(all)))
		}
	}
	return tx.Err()
}

func computeAll(ctx context.Context, tx *store.Tx, all []*View) ([]*extension, error) {
	extensions, failures := make([]*extension, len(all)), make([]error, len(all))
	var workers sync.WaitGroup
	for i, v := range all {
		fork := tx.Fork()
		workers.Go(func() {
			failures[i] = fork.Guard(func() (err error) {
				if extensions[i], err = compute(ctx, fork, v.Pattern); err != nil {
					return fmt.Errorf("%s: %w", v.Title(), err)
				}
				return nil
			})
		})
	}
	workers.Wait()
	if err := context.Cause(ctx); err != nil {
		return nil, err
	}
	return extensions, errors.Join(failures...)
}
