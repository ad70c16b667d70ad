package suite

import (
	"context"
	"fmt"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/gstore-db/gstore/bench/internal/engine"
	"github.com/gstore-db/gstore/bench/internal/measure"
)

// writers times the commits of [Suite.commits], shared among many goroutines.
func (s *Suite) writers() []*measure.Case {
	const goroutines = 32
	g, commits := s.social(), goroutines*min(32, s.Calls)
	alone := s.writer(engine.Gstore, g, gstoreCommits, gstoreNewcomers, sharedAmong(1, commits))
	alone.Name = "one goroutine"
	return []*measure.Case{{
		Workload: measure.Workload{
			ID: "writers", Title: fmt.Sprintf("%d durable commits from %d goroutines", commits, goroutines), Definition: fmt.Sprint(g.name, commits),
			Goals: []measure.Goal{speedupGoal(8, alone.Name), speedupGoal(1, "sqlite")},
		},
		Cap: longCap,
		Contenders: []measure.Contender{
			s.writer(engine.Gstore, g, gstoreCommits, gstoreNewcomers, sharedAmong(goroutines, commits)),
			alone,
			s.writer(engine.SQLite, g, sqliteCommitsInTurn, sqliteNewcomers, sharedAmong(goroutines, commits)),
		},
	}}
}

// sharedAmong makes one call of so many commits.
func sharedAmong(goroutines, commits int) pace {
	return func(ctx context.Context, commit func(context.Context) error) error {
		var group errgroup.Group
		for range goroutines {
			group.Go(func() (err error) {
				for i := 0; i < commits/goroutines && err == nil; i++ {
					err = commit(ctx)
				}
				return err
			})
		}
		return group.Wait()
	}
}

// sqliteCommitsInTurn shares one connection. SQLite holds its write lock until a commit is flushed,
// so more connections share no flush, and each would drop its cache after the others' commits.
func sqliteCommitsInTurn(ctx context.Context, conn engine.Conn) (string, committer, error) {
	name, commit, err := sqliteCommits(ctx, conn)
	var turn sync.Mutex
	return name + ", one connection", func(ctx context.Context, id, friend int64) error {
		turn.Lock()
		defer turn.Unlock()
		return commit(ctx, id, friend)
	}, err
}
