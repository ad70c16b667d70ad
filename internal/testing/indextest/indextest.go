// Package indextest gives tests a store whose indexes are kept up to date, with no query language
// above it, and random writes with values of every kind.
package indextest

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// DB has one open transaction at a time. Its helpers fail the test on an error.
type DB struct {
	*store.Tx
	Path string

	t       testing.TB
	store   *store.DB
	upkeep  index.Upkeep
	indexes []*index.Index
	epoch   uint64
}

// New returns an empty database, in a transaction that writes.
func New(t testing.TB) *DB {
	db := &DB{t: t, Path: filepath.Join(t.TempDir(), "test.gstore")}
	require.NoError(t, store.Create(db.Path))
	db.Reopen()
	t.Cleanup(db.Close)
	return db
}

// Close drops the open transaction's writes, and closes the file.
func (db *DB) Close() {
	if db.store != nil {
		db.Rollback()
		require.NoError(db.t, db.store.Close())
		db.store = nil
	}
}

// Reopen closes the file if it is open, opens it, and begins to write.
func (db *DB) Reopen() {
	db.Close()
	var err error
	db.store, err = store.Open(db.Path, store.Options{NoSync: true})
	require.NoError(db.t, err)
	db.Begin(true)
}

// Begin drops the open transaction's writes, and starts another.
func (db *DB) Begin(writable bool) {
	if db.Tx != nil {
		db.Rollback()
	}
	var err error
	db.Tx, err = db.store.Begin(writable)
	require.NoError(db.t, err)
	db.upkeep = index.Upkeep{}
}

// TryCommit commits unless a constraint is broken. Either way it begins to write again.
func (db *DB) TryCommit() error {
	defer db.Begin(true)
	if err := db.upkeep.Enforce(db.Tx, db.Indexes()); err != nil {
		return err
	}
	return db.Commit()
}

// MustCommit commits, and begins to write again.
func (db *DB) MustCommit() { require.NoError(db.t, db.TryCommit()) }

// Indexes returns the constraints and indexes, up to date.
func (db *DB) Indexes() []*index.Index {
	if db.epoch != db.Epoch() {
		var err error
		db.indexes, err = index.Load(db.Tx, db.indexes)
		require.NoError(db.t, err)
		db.epoch = db.Epoch()
	}
	require.NoError(db.t, db.upkeep.Update(db.t.Context(), db.Tx, db.indexes))
	return db.indexes
}

// Newest returns the last constraint or index, up to date.
func (db *DB) Newest() *index.Index {
	all := db.Indexes()
	return all[len(all)-1]
}

// TryCreate carries out CREATE INDEX or CREATE CONSTRAINT.
func (db *DB) TryCreate(statement string) error {
	db.Indexes()
	tree, err := syntax.Parse(statement)
	require.NoError(db.t, err, statement)
	return index.Create(db.t.Context(), db.Tx, tree.(*syntax.CreateAccess).Access, false, nil)
}

// Create carries out such statements.
func (db *DB) Create(statements ...string) {
	for _, statement := range statements {
		require.NoError(db.t, db.TryCreate(statement), statement)
	}
}

// CreateAsRelease1 leaves an index on one property as release 1 makes it. The graph must have
// no nulls and no long values for it yet.
func (db *DB) CreateAsRelease1(statement string) {
	db.Create(statement)
	x := db.Newest()
	db.Define(x.Ordered().ID, x.String(), slices.Clone(db.State(x.Ordered().ID)))
}

// Check requires every index to equal a rebuild.
func (db *DB) Check() {
	for _, x := range db.Indexes() {
		require.NoError(db.t, x.Check(db.t.Context(), db.Tx, nil), x.String())
	}
}

// AddNode creates a node with one label.
func (db *DB) AddNode(key, label string, properties ...schema.Field) uint32 {
	id, err := db.CreateNode(schema.NodeRecord{Key: key, Labels: []string{label}, Properties: schema.SortFields(properties)})
	require.NoError(db.t, err)
	return id
}

// AddEdge creates an edge.
func (db *DB) AddEdge(source uint32, edgeType string, target uint32, properties ...schema.Field) schema.EdgeID {
	id, err := db.CreateEdge(source, edgeType, target, schema.SortFields(properties))
	require.NoError(db.t, err)
	return id
}

// Int returns a property that is an integer.
func Int(name string, value int) schema.Field {
	return schema.Field{Name: name, Value: schema.IntValue(int64(value))}
}

// Text returns a property that is a string.
func Text(name, value string) schema.Field {
	return schema.Field{Name: name, Value: schema.StringValue(value)}
}
