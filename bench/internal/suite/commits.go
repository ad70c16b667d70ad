package suite

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"sync/atomic"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/bench/internal/engine"
	"github.com/gstore-db/gstore/bench/internal/measure"
)

// newcomerAge is one that nobody in the generated graph has.
const newcomerAge = 17

// These count the commits that were made.
var (
	gstoreNewcomers = fmt.Sprintf("MATCH (:Person {age: %d})-[:KNOWS]->(:Person) RETURN count(*)", newcomerAge)
	sqliteNewcomers = fmt.Sprint("SELECT count(*) FROM Person JOIN Person_KNOWS_Person ON src = id WHERE age = ", newcomerAge)
)

// A pace makes the commits of one timed call.
type pace func(ctx context.Context, commit func(context.Context) error) error

func oneCommit(ctx context.Context, commit func(context.Context) error) error { return commit(ctx) }

// committer adds a person who knows a friend, in one durable transaction.
type committer func(ctx context.Context, id, friend int64) error

// commits writes to a copy of the social graph. Both systems keep the same indexes.
func (s *Suite) commits() []*measure.Case {
	const calls = 1000
	g := s.social()
	return []*measure.Case{{
		Workload: measure.Workload{
			ID: "commit", Title: "A durable commit of a node and an edge", Definition: g.name, Calls: min(calls, s.Calls),
			Goals: []measure.Goal{speedupGoal(1/2.0, "sqlite")},
		},
		Contenders: []measure.Contender{
			s.writer(engine.Gstore, g, gstoreCommits, gstoreNewcomers, oneCommit),
			s.writer(engine.SQLite, g, sqliteCommits, sqliteNewcomers, oneCommit),
		},
	}}
}

func gstoreCommits(_ context.Context, conn engine.Conn) (string, committer, error) {
	return "Update", func(ctx context.Context, id, friend int64) error {
		return conn.(*engine.GstoreConn).Update(ctx, func(tx *gstore.Tx) error {
			properties := map[string]any{"age": newcomerAge, "language": "en", "name": "Ann Other", "score": id % 1000}
			key, err := tx.AddNode(gstore.Node{Key: strconv.FormatInt(id, 10), Labels: []string{"Person"}, Properties: properties})
			if err == nil {
				_, err = tx.AddEdge(gstore.Edge{Source: key, Type: "KNOWS", Target: strconv.FormatInt(friend, 10)})
			}
			return err
		})
	}, nil
}

// sqliteCommits uses the write-ahead log, which flushes once for each commit where a rollback journal does so more often.
func sqliteCommits(ctx context.Context, conn engine.Conn) (string, committer, error) {
	err := engine.RunAll(ctx, conn, "PRAGMA journal_mode = WAL", "PRAGMA synchronous = FULL", "PRAGMA fullfsync = ON")
	prepare := func(text string) engine.Stmt {
		stmt, prepareErr := conn.Prepare(text)
		err = errors.Join(err, prepareErr)
		return stmt
	}
	begin, commit := prepare("BEGIN"), prepare("COMMIT")
	person := prepare(fmt.Sprintf("INSERT INTO Person (id, age, language, name, score) VALUES ($1, %d, 'en', 'Ann Other', $1 %% 1000)", newcomerAge))
	knows := prepare("INSERT INTO Person_KNOWS_Person VALUES ($1, $2)")
	return "write-ahead log", func(ctx context.Context, id, friend int64) error {
		_, beginErr := begin(ctx)
		_, personErr := person(ctx, id)
		_, knowsErr := knows(ctx, id, friend)
		_, commitErr := commit(ctx)
		return errors.Join(beginErr, personErr, knowsErr, commitErr)
	}, err
}

func (s *Suite) writer(e engine.Engine, g graph, prepare func(context.Context, engine.Conn) (string, committer, error), count string, call pace) measure.Contender {
	return measure.Contender{Name: e.Name, System: e.Name, Open: func(ctx context.Context) (*measure.Session, error) {
		path, err := s.database(ctx, g, e)
		if err != nil {
			return nil, err
		}
		conn, err := s.openCopy(path, e)
		if err != nil {
			return nil, err
		}
		closeCopy := func() error { return errors.Join(conn.Close(), os.RemoveAll(s.scratch())) }
		name, commit, err := prepare(ctx, conn)
		if err != nil {
			return nil, errors.Join(err, closeCopy())
		}
		var made atomic.Int64
		friends := s.randomPeople()
		return &measure.Session{
			Formulations: []measure.Formulation{singleCall(name, func(ctx context.Context) ([]int64, error) {
				return nil, call(ctx, func(ctx context.Context) error {
					n := made.Add(1)
					// The graph has fewer nodes than edges, so these ids are free.
					return commit(ctx, s.Edges+n, friends[n%int64(len(friends))])
				})
			})},
			Finish: func(ctx context.Context, _ *measure.Measurement) error {
				found, err := conn.Run(ctx, count)
				if err == nil && found[0] != made.Load() {
					err = fmt.Errorf("%d commits were made, but %d are found", made.Load(), found[0])
				}
				return err
			},
			Close: closeCopy,
		}, nil
	}}
}

func (s *Suite) openCopy(path string, e engine.Engine) (engine.Conn, error) {
	if err := emptyDir(s.scratch()); err != nil {
		return nil, err
	}
	from, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer from.Close()
	to, err := os.Create(databaseIn(s.scratch()))
	if err != nil {
		return nil, err
	}
	// Small writes give the cache small pages. With large ones, each commit would flush far more than it changed.
	_, err = io.CopyBuffer(struct{ io.Writer }{to}, struct{ io.Reader }{from}, make([]byte, os.Getpagesize()))
	if err := errors.Join(err, to.Sync(), to.Close()); err != nil {
		return nil, err
	}
	return e.Open(to.Name())
}
