package gstore_test

import (
	"context"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

func TestReadersSeeOnlyWholeCommits(t *testing.T) {
	db := testdb.New(t, "UNWIND range(0, 9) AS i CREATE (:Account {_key: toString(i), balance: 100})",
		"CREATE INDEX FOR (a:Account) ON (a.balance)", "CREATE VIEW paid AS MATCH (:Account)-[:PAID]->(:Account)")
	audit, err := db.Prepare(`MATCH (a:Account) WITH sum(a.balance) AS total, sum(a.payments) AS payments
		OPTIONAL MATCH (:Account)-[p:PAID]->(:Account) WITH total, payments, count(p) AS paid RETURN total, payments - paid`)
	require.NoError(t, err)
	var workers sync.WaitGroup
	var writing atomic.Int32
	writing.Store(2)
	for w := range 2 {
		workers.Go(func() {
			defer writing.Add(-1)
			for i := range 150 {
				_, err := db.Exec(t.Context(), `MATCH (a {_key: toString($from)}), (b {_key: toString($to)}) CREATE (a)-[:PAID]->(b)
					SET a.balance = a.balance - 7, a.payments = coalesce(a.payments, 0) + 1 SET b.balance = b.balance + 7`,
					gstore.Params{"from": (i + w) % 10, "to": i * 7 % 10})
				assert.NoError(t, err)
			}
		})
	}
	for range 3 {
		workers.Go(func() {
			for more := true; more; more = writing.Load() > 0 {
				answer, err := testdb.Collect(audit.Query(t.Context()))
				if assert.NoError(t, err) {
					assert.Equal(t, []string{"1000 0"}, answer.Rows)
				}
			}
		})
	}
	workers.Wait()
	require.Equal(t, []string{"300"}, db.Ask("MATCH ()-->() RETURN count(*)").Rows)
}

func countRows(t *testing.T, rows *gstore.Rows) (n int) {
	for rows.Next() {
		n++
	}
	require.NoError(t, rows.Err())
	return n
}

func TestAnOpenResultKeepsItsSnapshot(t *testing.T) {
	db := testdb.New(t, "UNWIND range(1, 2000) AS i CREATE (:N {text: 'value ' + toString(i)})")
	rows, err := db.Query(t.Context(), "MATCH (n:N) RETURN n.text")
	require.NoError(t, err)
	require.True(t, rows.Next())
	first := rows.Values()
	require.Less(t, rows.Stats().Reads.Nodes, int64(2000), "rows come as they are asked for")
	db.MustExec("MATCH (n:N) SET n.text = 'changed'", "MATCH (n:N) WITH n LIMIT 500 DELETE n")
	require.Equal(t, 1999, countRows(t, rows))

	require.NoError(t, db.Update(t.Context(), func(tx *gstore.Tx) error {
		rows, err := tx.Query(t.Context(), "MATCH (n:N) RETURN n._key")
		require.NoError(t, err)
		for rows.Next() {
			require.NoError(t, tx.PutNode(gstore.Node{Key: "copy of " + rows.Values()[0].(string), Labels: []string{"N"}}))
		}
		return rows.Err()
	}))
	require.Equal(t, []string{"3000"}, db.Ask("MATCH (n:N) RETURN count(n)").Rows)
	db.Reopen()
	require.Equal(t, []any{"value 1"}, first, "values outlive their transaction and the mapping")
}

func TestErrorsHaveClasses(t *testing.T) {
	db, ctx := testdb.New(t, "CREATE (:N {_key: 'a'})-[:R]->(:N)"), t.Context()
	for text, class := range map[string]error{
		"MATCH (n RETURN n":               gstore.ErrSyntax,
		"RETURN $missing":                 gstore.ErrSyntax,
		"COMMIT":                          gstore.ErrSyntax,
		"CALL db.labels()":                gstore.ErrUnsupported,
		"UNWIND [0] AS x RETURN 1 / x":    gstore.ErrEvaluation,
		"UNWIND [1, true] AS x RETURN -x": gstore.ErrEvaluation,
		"RETURN range(1, 2, 0)":           gstore.ErrEvaluation,
		"DROP VIEW nothing":               gstore.ErrNotFound,
		"CREATE ({_key: 'a'})":            gstore.ErrExists,
		"MATCH (n {_key: 'a'}) DELETE n":  gstore.ErrConstraint,
		"UNWIND range(1, 1000000) AS i RETURN -i ORDER BY i": gstore.ErrRefused,
	} {
		_, err := db.Exec(ctx, text, gstore.MaxMemory(1<<20))
		require.ErrorIs(t, err, class, text)
	}
	var syntax *gstore.SyntaxError
	_, err := db.Query(ctx, "MATCH (n)\nRETURN m")
	require.ErrorAs(t, err, &syntax)
	require.Equal(t, [2]int{2, 8}, [2]int{syntax.Line, syntax.Column})

	_, err = db.Try("MATCH (a)-->(b) RETURN b", gstore.ViaGraph, gstore.MaxReads(1))
	require.ErrorIs(t, err, gstore.ErrRefused)
	_, err = db.Try("UNWIND range(1, 100000) AS i UNWIND range(1, 100000) AS j RETURN sum(i - j)", gstore.Timeout(time.Millisecond))
	require.ErrorIs(t, err, gstore.ErrRefused)
	require.ErrorIs(t, err, context.DeadlineExceeded)
	_, err = db.Try("RETURN $f", gstore.Params{"f": t})
	require.ErrorContains(t, err, "parameter $f: a testing.T is not a value")

	_, err = gstore.Open(db.Path, gstore.Options{ReadOnly: true, LockTimeout: time.Millisecond})
	require.ErrorIs(t, err, gstore.ErrLocked)
	_, err = gstore.Open(filepath.Join(t.TempDir(), "missing"), gstore.Options{MustExist: true})
	require.ErrorIs(t, err, gstore.ErrNotFound)

	var ended *gstore.Tx
	require.NoError(t, db.View(ctx, func(tx *gstore.Tx) error {
		ended = tx
		require.ErrorIs(t, tx.PutNode(gstore.Node{Key: "b"}), gstore.ErrReadOnly)
		_, err := tx.Exec(ctx, "CREATE ()")
		require.ErrorIs(t, err, gstore.ErrReadOnly)
		_, err = tx.Edge("a", "R", "a")
		require.ErrorIs(t, err, gstore.ErrNotFound)
		return nil
	}))
	_, err = ended.Node("a")
	require.ErrorIs(t, err, gstore.ErrClosed)
	_, err = ended.Query(ctx, "MATCH (n) RETURN n")
	require.ErrorIs(t, err, gstore.ErrClosed)
}

func TestCloseEndsOpenResults(t *testing.T) {
	db := testdb.New(t, "UNWIND range(1, 2000) AS i CREATE ()")
	rows, err := db.Query(t.Context(), "MATCH (n) RETURN n")
	require.NoError(t, err)
	require.NoError(t, db.Close())
	for rows.Next() {
		require.IsType(t, gstore.Node{}, rows.Values()[0])
	}
	require.ErrorIs(t, rows.Err(), gstore.ErrClosed)
	_, err = db.Try("RETURN 1")
	require.ErrorIs(t, err, gstore.ErrClosed)

	for range 2 {
		reader, err := gstore.Open(db.Path, gstore.Options{ReadOnly: true, Defaults: []gstore.QueryOption{gstore.ViaBounded}})
		require.NoError(t, err, "readers share the file")
		_, err = reader.Exec(t.Context(), "CREATE ()")
		require.ErrorIs(t, err, gstore.ErrReadOnly)
		_, err = reader.Exec(t.Context(), "MATCH (n) RETURN n")
		require.ErrorIs(t, err, gstore.ErrRefused)
		_, err = reader.Exec(t.Context(), "MATCH (n) RETURN n", gstore.ViaAuto)
		require.NoError(t, err)
		t.Cleanup(func() {
			require.NoError(t, reader.Close())
		})
	}
	t.Cleanup(func() { db.DB, _ = gstore.Open(db.Path, gstore.Options{ReadOnly: true}) })
}

func TestNothingOfAFailedTransactionStays(t *testing.T) {
	db, ctx := testdb.New(t), t.Context()
	err := db.Update(ctx, func(tx *gstore.Tx) error {
		_, err := tx.Exec(ctx, "UNWIND [1, 0] AS i CREATE ({x: 1 / i})")
		require.Error(t, err)
		return nil
	})
	require.ErrorContains(t, err, "a statement failed half way")

	cancelled, cancel := context.WithCancel(ctx)
	require.ErrorIs(t, db.Update(cancelled, func(tx *gstore.Tx) error {
		defer cancel()
		return tx.PutNode(gstore.Node{Key: "a"})
	}), context.Canceled)

	_, err = db.Exec(ctx, "BEGIN; CREATE (); ROLLBACK; BEGIN; CREATE ()")
	require.ErrorContains(t, err, "ended inside a transaction")
	require.Equal(t, []string{"0"}, db.Ask("MATCH (n) RETURN count(n)").Rows)

	changes, err := db.Exec(ctx, "BEGIN; CREATE (:A {x: 1})-[:R]->(); MATCH (a:A) REMOVE a:A; COMMIT")
	require.NoError(t, err)
	require.Equal(t, gstore.Changes{NodesCreated: 2, EdgesCreated: 1, LabelsAdded: 1, LabelsRemoved: 1, PropertiesSet: 1}, changes)
}

func TestNeighboursComeOnceEach(t *testing.T) {
	db := testdb.New(t, "CREATE (a {_key: 'a'})-[:R]->(b {_key: 'b'}), (a)-[:R]->(b), (a)<-[:S]-(b), (a)-[:S]->(a), (a)<-[:R]-({_key: 'c'})")
	require.NoError(t, db.View(t.Context(), func(tx *gstore.Tx) error {
		neighbours := func(direction gstore.Direction, types ...string) (keys string) {
			for node, err := range tx.Neighbours("a", direction, types...) {
				require.NoError(t, err)
				keys += node.Key
			}
			return keys
		}
		require.Equal(t, []string{"abc", "b", "c", "ab", ""}, []string{
			neighbours(gstore.Either), neighbours(gstore.Outgoing, "R"), neighbours(gstore.Incoming, "R"), neighbours(gstore.Either, "S"), neighbours(gstore.Either, "T"),
		})
		for _, err := range tx.Neighbours("nobody", gstore.Either) {
			require.ErrorIs(t, err, gstore.ErrNotFound)
			return nil
		}
		return assert.AnError
	}))
}

func TestUnknownNamesGiveWarnings(t *testing.T) {
	db := testdb.New(t, "CREATE (:Person {name: 'Ann'})-[:KNOWS]->()")
	rows, err := db.Query(t.Context(), "WITH {any: 1} AS m MATCH (p:Persn)-[:KNOW]->() CREATE (:New {fresh: m.any}) RETURN p.nam, p._key")
	require.NoError(t, err)
	require.Equal(t, []string{
		"the graph has no label Persn; did you mean Person?", "the graph has no type KNOW; did you mean KNOWS?",
		"the graph has no property nam; did you mean name?",
	}, rows.Warnings())
}

func TestScanConvertsOnlyWhatFits(t *testing.T) {
	rows, err := testdb.New(t).Query(t.Context(), "CREATE (n:A {x: 1}) RETURN 300, -2.0, null, [1, 2], {a: 'b'}, date('2020-01-02'), n")
	require.NoError(t, err)
	require.ErrorContains(t, rows.Scan(), "call Next first")
	require.True(t, rows.Next())
	var (
		number float32
		whole  *int
		absent *string
		list   []uint8
		fields map[string]string
		date   gstore.Date
		node   gstore.Node
	)
	require.NoError(t, rows.Scan(&number, &whole, &absent, &list, &fields, &date, &node))
	require.Equal(t, []any{float32(300), -2, (*string)(nil), []uint8{1, 2}, map[string]string{"a": "b"}, "2020-01-02", map[string]any{"x": int64(1)}},
		[]any{number, *whole, absent, list, fields, date.String(), node.Properties})
	for column, place := range []any{new(int8), new(uint64), new(string), new([]string), new(int)} {
		places := make([]any, 7)
		places[column] = place
		require.ErrorContains(t, rows.Scan(places...), "does not fit", column)
	}
}
