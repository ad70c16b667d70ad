// Package testdb opens databases for tests, and checks each when its test ends.
package testdb

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/reference"
	"github.com/gstore-db/gstore/schema"
)

// DB is a database whose helpers fail the test on an error.
type DB struct {
	*gstore.DB
	Path string
	t    testing.TB
}

// Open opens the file at path, creating it if need be.
func Open(t testing.TB, path string) *DB {
	db := &DB{Path: path, t: t}
	db.Reopen()
	t.Cleanup(func() {
		defer db.Close()
		require.NoError(t, db.Check(context.WithoutCancel(t.Context())))
	})
	return db
}

// New returns a database in which these statements have been run.
func New(t testing.TB, statements ...string) *DB {
	db := Open(t, filepath.Join(t.TempDir(), "test.gstore"))
	db.MustExec(statements...)
	return db
}

// Import returns a database that is loaded from sources.
func Import(t testing.TB, sources ...gstore.Source) *DB {
	path := filepath.Join(t.TempDir(), "test.gstore")
	_, err := gstore.Import(t.Context(), path, gstore.ImportOptions{}, sources...)
	require.NoError(t, err)
	return Open(t, path)
}

// Of returns a database that holds g.
func Of(t testing.TB, g *reference.Graph) *DB {
	db := New(t)
	require.NoError(t, db.Update(t.Context(), func(tx *gstore.Tx) error {
		for _, n := range g.Nodes {
			require.NoError(t, tx.PutNode(Node(n)))
		}
		for _, e := range g.Edges {
			_, err := tx.AddEdge(Edge(e))
			require.NoError(t, err)
		}
		return nil
	}))
	return db
}

// Properties returns fields as the root package takes and gives them.
func Properties(fields schema.Fields) map[string]any {
	properties, _ := schema.MapValue(fields).Go(nil).(map[string]any)
	return properties
}

// Node returns n as the root package takes and gives it.
func Node(n schema.NodeRecord) gstore.Node {
	return gstore.Node{Key: n.Key, Labels: append([]string{}, n.Labels...), Properties: Properties(n.Properties)}
}

// Edge returns e as the root package takes it.
func Edge(e schema.EdgeRecord) gstore.Edge {
	return gstore.Edge{Source: e.Source, Type: e.Type, Target: e.Target, Properties: Properties(e.Properties)}
}

// Reopen closes the file, if it is open, and opens it again.
func (db *DB) Reopen() {
	var err error
	if db.DB != nil {
		require.NoError(db.t, db.Close())
	}
	db.DB, err = gstore.Open(db.Path, gstore.Options{NoSync: true})
	require.NoError(db.t, err)
}

// MustExec runs statements.
func (db *DB) MustExec(statements ...string) {
	db.t.Helper()
	for _, statement := range statements {
		_, err := db.Exec(db.t.Context(), statement)
		require.NoError(db.t, err, statement)
	}
}

// Answer is the rows of a query, sorted, in the form of [reference.Row].
type Answer struct {
	Rows []string
	gstore.Stats
}

// Collect reads all rows.
func Collect(rows *gstore.Rows, err error) (Answer, error) {
	if err != nil {
		return Answer{}, err
	}
	var answer Answer
	for rows.Next() {
		var cells []string
		for _, v := range rows.Values() {
			if v == nil {
				v = "null"
			}
			cells = append(cells, fmt.Sprint(v))
		}
		answer.Rows = append(answer.Rows, reference.Row(cells...))
	}
	slices.Sort(answer.Rows)
	answer.Stats = rows.Stats()
	return answer, rows.Err()
}

// Try runs a query that may fail.
func (db *DB) Try(query string, options ...gstore.QueryOption) (Answer, error) {
	return Collect(db.Query(db.t.Context(), query, options...))
}

// Ask runs a query.
func (db *DB) Ask(query string, options ...gstore.QueryOption) Answer {
	db.t.Helper()
	answer, err := db.Try(query, options...)
	require.NoError(db.t, err, query)
	return answer
}
