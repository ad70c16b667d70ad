package durability

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

const people = 5000

func newPeople(t *testing.T) *testdb.DB {
	return testdb.New(t, fmt.Sprintf("UNWIND range(1, %d) AS i CREATE (:Person {i: i, n: 0})", people))
}

// openReader starts a result that holds a snapshot. Finish requires that it gives all its rows from that snapshot.
func openReader(t *testing.T, db *testdb.DB) (rows *gstore.Rows, finish func()) {
	const query = "MATCH (p:Person) WHERE p.i > 0 RETURN p.i, p.n"
	want := db.Ask(query).Rows
	rows, err := db.Query(t.Context(), query)
	require.NoError(t, err)
	require.Less(t, rows.Stats().Reads.Nodes, int64(people))
	return rows, func() {
		answer, err := testdb.Collect(rows, nil)
		require.NoError(t, err)
		require.Equal(t, want, answer.Rows)
	}
}

// growth returns by how many bytes some one-node commits lengthen the file.
func growth(t *testing.T, db *testdb.DB, commits int, each func()) int64 {
	before := stat(t, db.Path).Size()
	for range commits {
		each()
		db.MustExec("CREATE (:Person {i: 0})")
	}
	return stat(t, db.Path).Size() - before
}

func TestOneOpenReaderCostsNoMoreThanItsOwnPages(t *testing.T) {
	db, commits := newPeople(t), shortened(2500)
	size := stat(t, db.Path).Size()
	_, finish := openReader(t, db)
	const nodeBytes = 100
	require.Less(t, growth(t, db, commits, func() {}), size+int64(commits)*nodeBytes)
	finish()
	require.NoError(t, db.Check(t.Context()))
}

func TestManyOpenReadersGrowTheFileLinearlyAndThenItsPagesAreReused(t *testing.T) {
	db, commits := newPeople(t), shortened(1200)
	var open []*gstore.Rows
	addReader := func() {
		rows, err := db.Query(t.Context(), "MATCH (p:Person) RETURN 1")
		require.NoError(t, err)
		open = append(open, rows)
	}
	first, second := growth(t, db, commits/2, addReader), growth(t, db, commits/2, addReader)
	require.Greater(t, first, int64(commits/2*pageSize), "each reader must hold a snapshot")
	require.Less(t, second, min(first*5/4, int64(commits/2*64_000)))
	for _, rows := range open {
		require.NoError(t, rows.Close())
	}
	require.Less(t, growth(t, db, commits/2, addReader), first/8)
	require.NoError(t, db.Check(t.Context()))
}

func TestALargeValueDoesNotMakeLaterWritesDisturbAReader(t *testing.T) {
	db := newPeople(t)
	require.NoError(t, errorOf(db.Exec(t.Context(), "CREATE (:Large {text: $text})", gstore.Params{"text": strings.Repeat("x", 15<<20)})))
	for _, write := range []string{"MATCH (p:Person) SET p.n = 1", "MATCH (l:Large) DELETE l", "MATCH (p:Person) SET p.n = 2"} {
		rows, finish := openReader(t, db)
		before := rows.Stats().Reads
		db.MustExec(write)
		require.Equal(t, before, rows.Stats().Reads, write)
		finish()
	}
}
