package durability

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
	"github.com/gstore-db/gstore/store"
)

var regenerate = flag.Bool("regenerate", false, "make the fixture of format 2 anew; never once that has been released")

const format2Folder = "../../../testdata/format2/"

var format2Probes = []string{
	"MATCH (p:Post) RETURN p._key ORDER BY p.at DESC LIMIT 4",
	"MATCH (p:Post) RETURN p._key ORDER BY p.at LIMIT 14",
	"MATCH (p:Post) WHERE p.at > 'ten' RETURN p._key ORDER BY p.at",
	"MATCH (p:Post {kind: 1, n: 7}) RETURN p._key",
	"MATCH ()-[e:LIKES {stars: 0}]->() RETURN count(*)",
	"MATCH ()-[e:LIKES]->(p) WHERE e.ref > 1012 RETURN p._key ORDER BY e.ref",
	"MATCH (:Person {_key: 'ann'})-[:LIKES]->(p:Post) RETURN p._key ORDER BY p.at LIMIT 14",
	"MATCH ({_key: 'ann'})-[e:KNOWS]-(p:Person) RETURN p._key, e.since ORDER BY e.since DESC",
}

// askInOrder returns the rows of each probe on one line, in the order in which they came.
func askInOrder(t *testing.T, db *testdb.DB) string {
	var answers strings.Builder
	for _, probe := range format2Probes {
		rows, err := db.Query(t.Context(), probe)
		require.NoError(t, err, probe)
		for rows.Next() {
			fmt.Fprint(&answers, rows.Values())
		}
		require.NoError(t, rows.Err(), probe)
		answers.WriteString("\n")
	}
	return answers.String()
}

func formatOf(t *testing.T, path string) (version int) {
	db, err := store.Open(path, store.Options{ReadOnly: true})
	require.NoError(t, err)
	defer db.Close()
	require.NoError(t, db.View(func(tx *store.Tx) error { version = tx.Format(); return nil }))
	return version
}

func TestTheFixtureOfFormat2OpensAnswersAndTakesWrites(t *testing.T) {
	if *regenerate {
		built := testdb.New(t, string(readFile(t, format2Folder+"build.cypher")))
		require.NoError(t, os.RemoveAll(format2Folder+"graph.gstore"))
		require.NoError(t, built.Backup(t.Context(), format2Folder+"graph.gstore"))
		require.NoError(t, os.WriteFile(format2Folder+"answers.txt", []byte(askInOrder(t, built)), 0o600))
	}
	answers := strings.ReplaceAll(string(readFile(t, format2Folder+"answers.txt")), "\r", "")
	path := newFile(t, readFile(t, format2Folder+"graph.gstore"))
	for _, rewrite := range []func() error{
		func() error { return nil },
		func() error { return gstore.Compact(t.Context(), path) },
		func() error { return gstore.Repair(t.Context(), path) },
	} {
		require.NoError(t, rewrite())
		require.Equal(t, 2, formatOf(t, path))
		db := testdb.Open(t, newFile(t, readFile(t, path)))
		require.NoError(t, db.Check(t.Context()))
		require.Equal(t, answers, askInOrder(t, db))
		statements, err := db.Schema(t.Context())
		require.NoError(t, err)
		require.Equal(t, "CREATE INDEX by_at FOR (n:Post) ON (n.at)", statements[0])
		again, err := testdb.New(t, statements...).Schema(t.Context())
		require.NoError(t, err)
		require.Equal(t, statements, again)
		for _, twin := range []string{"CREATE (:Post {kind: 1, n: 7})", "CREATE ()-[:LIKES {ref: 7}]->()"} {
			_, err := db.Exec(t.Context(), twin)
			require.ErrorIs(t, err, gstore.ErrConstraint)
		}
		db.MustExec("MATCH (p:Post) WHERE p.n % 3 = 0 DETACH DELETE p", "MATCH (p:Post) SET p.at = p.kind", "DROP INDEX friends")
	}
}

func TestALargeImportMovesTheFormatOnlyIfItSucceeds(t *testing.T) {
	for twin, version := range map[string]int{"1": 1, "-1": 2} {
		path := filepath.Join(t.TempDir(), "g.gstore")
		require.NoError(t, store.Create(path))
		db, err := gstore.Open(path, gstore.Options{NoSync: true})
		require.NoError(t, err)
		_, err = db.Exec(t.Context(), "CREATE INDEX FOR (n) ON (n.absent); CREATE INDEX FOR (n) ON (n._key); CREATE CONSTRAINT FOR (n) REQUIRE n.x IS UNIQUE")
		require.NoError(t, err)
		nodes := []byte("id,x\ntwin," + twin + "\n")
		for i := range 20_000 {
			nodes = fmt.Appendf(nodes, "%d,%[1]d\n", i)
		}
		_, err = db.Import(t.Context(), gstore.ImportOptions{Memory: 16 << 20}, gstore.Source{Name: "nodes.csv", Reader: bytes.NewReader(nodes)})
		require.Equal(t, version == 1, errors.Is(err, gstore.ErrConstraint), err)
		require.NoError(t, db.Check(t.Context()))
		require.NoError(t, db.Close())
		require.Equal(t, version, formatOf(t, path))
	}
}

func TestOrdinaryWorkLeavesAFileOfRelease1AtFormat1(t *testing.T) {
	path := newFile(t, fixture(t))
	db, err := gstore.Open(path, gstore.Options{NoSync: true})
	require.NoError(t, err)
	_, err = db.Exec(t.Context(), "CREATE (:Film {title: $long + '!'}), (:Film), (:Fan); CREATE INDEX FOR (n) ON (n._key)", longTitle)
	require.NoError(t, err)
	backup := filepath.Join(t.TempDir(), "backup.gstore")
	require.NoError(t, db.Backup(t.Context(), backup))
	require.NoError(t, db.Close())
	require.NoError(t, gstore.Compact(t.Context(), path))
	require.NoError(t, gstore.Repair(t.Context(), path))
	require.Equal(t, []int{1, 1}, []int{formatOf(t, path), formatOf(t, backup)})
}
