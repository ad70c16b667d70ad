package index_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/testing/indextest"
	"github.com/gstore-db/gstore/schema"
)

const onX = "CREATE INDEX FOR (n:A) ON (n.x)"

// beyondFormat1 has the properties of the nodes whose place an index of format 1 does not hold.
var beyondFormat1 = map[string]schema.Fields{"null": nil, "long": {text("x", long)}}

func TestAFileMovesToFormat2WithTheFirstCommitThatNeedsIt(t *testing.T) {
	for name, properties := range beyondFormat1 {
		db := indextest.New(t)
		db.Create(onX)
		db.AddNode("short", "A", number("x", 1))
		db.AddNode("other", "B", properties...)
		db.MustCommit()

		db.AddNode("rolled back", "A", properties...)
		db.Indexes()
		db.Begin(true)

		mended := db.AddNode("mended", "A", properties...)
		db.Create("CREATE INDEX FOR (n:A) ON (n.x, n.y)")
		db.Newest().Drop(db.Tx)
		require.NoError(t, db.UpdateNode(mended, []string{"A"}, schema.Fields{number("x", 2)}))
		db.MustCommit()
		require.Equal(t, 1, db.Format(), name)

		db.AddNode("kept", "A", properties...)
		db.MustCommit()
		db.Reopen()
		require.Equal(t, 2, db.Format(), name)
		db.Check()
	}
}

func TestAnIndexOfRelease1NeverMovesTheFile(t *testing.T) {
	db := indextest.New(t)
	db.CreateAsRelease1(onX)
	for name, properties := range beyondFormat1 {
		db.AddNode(name, "A", properties...)
	}
	db.MustCommit()
	require.NoError(t, db.Newest().Rebuild(t.Context(), db.Tx, nil))
	db.MustCommit()
	require.Equal(t, 1, db.Format())
	db.Check()
}

func TestASupplementStaysEmptyWhileItMissesWhatRelease1Wrote(t *testing.T) {
	for name, properties := range beyondFormat1 {
		db := indextest.New(t)
		db.Create(onX)
		entry := db.Catalog()[0]
		// Without its mark, the index is kept as release 1 keeps it.
		db.Define(entry.ID, db.Newest().String(), db.State(entry.ID))
		missed := db.AddNode("by release 1", "A", properties...)
		db.Indexes()
		db.Define(entry.ID, entry.Definition, db.State(entry.ID))
		readsRecords := func() bool {
			db.MustCommit()
			db.Check()
			stats := db.Newest().Ordered().Stats(db.Tx)
			return stats.ScansForNulls || stats.SortsLongValues
		}

		later := db.AddNode("later", "A", properties...)
		require.True(t, readsRecords(), name)
		require.Equal(t, 1, db.Format(), name)

		require.NoError(t, db.DeleteNode(missed))
		require.NoError(t, db.DeleteNode(later))
		db.MustCommit()
		db.AddNode("last", "A", properties...)
		require.False(t, readsRecords(), name)
	}
}
