//go:build !windows

package durability

import (
	"context"
	"io"
	"iter"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

func firstError[T any](all iter.Seq2[T, error]) error {
	for _, err := range all {
		if err != nil {
			return err
		}
	}
	return nil
}

// entryPoints returns every call that reads the graph.
func entryPoints(ctx context.Context, db *gstore.DB, folder string) map[string]func() error {
	const query = "MATCH (f:Fan)-[e:LIKES]->(m:Film)-[:WON]->(a) RETURN MATCHES"
	text := strings.NewReader
	return map[string]func() error{
		"Query":        func() error { return errorOf(testdb.Collect(db.Query(ctx, query))) },
		"Exec":         func() error { return errorOf(db.Exec(ctx, "CREATE (:Fan)")) },
		"Explain":      func() error { return errorOf(db.Explain(ctx, query)) },
		"Approximate":  func() error { return errorOf(db.Approximate(ctx, query, gstore.ApproximateOptions{Measure: true})) },
		"AdviseViews":  func() error { return errorOf(db.AdviseViews(ctx, text(query), gstore.AdviseOptions{})) },
		"Extend":       func() error { return errorOf(db.ExtendIndexes(ctx, text(query), gstore.ExtendOptions{})) },
		"Discover":     func() error { return errorOf(db.DiscoverConstraints(ctx, gstore.DiscoverOptions{})) },
		"Connections":  func() error { return errorOf(db.Connections(ctx)) },
		"Generate":     func() error { return errorOf(db.GenerateQueries(ctx, gstore.QueryGenerator{})) },
		"CreateViews":  func() error { return db.CreateViews(ctx, text("CREATE VIEW v AS MATCH (f:Fan)")) },
		"RefreshViews": func() error { return db.RefreshViews(ctx, nil) },
		"Export":       func() error { return errorOf(db.Export(ctx, io.Discard, gstore.ExportOptions{})) },
		"Import": func() error {
			return errorOf(db.Import(ctx, gstore.ImportOptions{}, gstore.Source{Name: "n.csv", Reader: text(":ID,x\nnew,1\n")}))
		},
		"Check":  func() error { return db.Check(ctx) },
		"Backup": func() error { return db.Backup(ctx, folder+"/copy") },
	}
}

// txCalls returns every call of a transaction.
func txCalls(ctx context.Context) map[string]func(*gstore.Tx) error {
	edge := gstore.Edge{Source: "f1", Type: "LIKES", Target: "dune"}
	return map[string]func(*gstore.Tx) error{
		"Query":            func(tx *gstore.Tx) error { return errorOf(testdb.Collect(tx.Query(ctx, "MATCH (n) RETURN n"))) },
		"Node":             func(tx *gstore.Tx) error { return errorOf(tx.Node("f1")) },
		"Nodes":            func(tx *gstore.Tx) error { return firstError(tx.Nodes("Fan")) },
		"Edge":             func(tx *gstore.Tx) error { return errorOf(tx.Edge("f1", "LIKES", "dune")) },
		"Edges":            func(tx *gstore.Tx) error { return firstError(tx.Edges("dune", gstore.Incoming)) },
		"Neighbours":       func(tx *gstore.Tx) error { return firstError(tx.Neighbours("dune", gstore.Incoming)) },
		"AddNode":          func(tx *gstore.Tx) error { return errorOf(tx.AddNode(gstore.Node{})) },
		"PutNode":          func(tx *gstore.Tx) error { return tx.PutNode(gstore.Node{Key: "f1"}) },
		"SetProperties":    func(tx *gstore.Tx) error { return tx.SetProperties("f1", map[string]any{"n": 1}) },
		"AddLabels":        func(tx *gstore.Tx) error { return tx.AddLabels("f1", "L") },
		"RemoveLabels":     func(tx *gstore.Tx) error { return tx.RemoveLabels("f1", "Fan") },
		"DeleteNode":       func(tx *gstore.Tx) error { return tx.DeleteNode("long") },
		"DetachDeleteNode": func(tx *gstore.Tx) error { return tx.DetachDeleteNode("f1") },
		"AddEdge":          func(tx *gstore.Tx) error { return errorOf(tx.AddEdge(edge)) },
		"PutEdge":          func(tx *gstore.Tx) error { return tx.PutEdge(edge) },
		"DeleteEdge":       func(tx *gstore.Tx) error { return tx.DeleteEdge(edge) },
		"commit":           func(*gstore.Tx) error { return nil },
	}
}

// Reads do not guard against faults one by one, so each entry point must.
func TestAFileCutShortWhileOpenGivesErrors(t *testing.T) {
	whole := fixture(t)
	for _, size := range []int64{0, 2 * pageSize} {
		for name := range entryPoints(t.Context(), nil, "") {
			path := newFile(t, whole)
			db, err := gstore.Open(path, gstore.Options{NoSync: true})
			require.NoError(t, err)
			require.NoError(t, os.Truncate(path, size))
			require.ErrorIs(t, entryPoints(t.Context(), db, t.TempDir())[name](), gstore.ErrDamaged, name)
			_ = db.Close() // it may report the damage again
		}
	}
}

func TestAFileCutShortInATransactionGivesErrors(t *testing.T) {
	for name, call := range txCalls(t.Context()) {
		path := newFile(t, fixture(t))
		db, err := gstore.Open(path, gstore.Options{NoSync: true})
		require.NoError(t, err)
		require.ErrorIs(t, db.Update(t.Context(), func(tx *gstore.Tx) error {
			require.NoError(t, os.Truncate(path, 2*pageSize))
			return call(tx)
		}), gstore.ErrDamaged, name)
		require.NoError(t, db.Close())
	}
}
