package index_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/internal/testing/indextest"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// requireCaught plants damage that keeps every checksum right, and requires that a check finds it and a rebuild mends it.
func requireCaught(t *testing.T, db *indextest.DB, damage func(id uint32)) {
	t.Helper()
	x := db.Newest()
	damage(db.Catalog()[0].ID)
	require.ErrorIs(t, x.Check(t.Context(), db.Tx, nil), schema.ErrDamaged, x)
	require.NoError(t, x.Rebuild(t.Context(), db.Tx, nil))
	db.Check()
}

func firstKey(trie *store.Trie) []byte {
	var c store.TrieCursor
	trie.Open(&c, nil, store.PastPrefix(nil), false)
	c.Next()
	return slices.Clone(c.Key())
}

// trieDamage removes a key, adds one, or changes one.
func trieDamage(db *indextest.DB, name string) (all []func(id uint32)) {
	for _, c := range []struct{ adds, removes int }{{0, 1}, {1, 0}, {1, 1}} {
		all = append(all, func(id uint32) {
			trie := db.RowTrie(id, name)
			key, other := firstKey(trie), firstKey(trie)
			other[len(other)-1] ^= 0x40
			trie.Apply([][]byte{other}[:c.adds], [][]byte{key}[:c.removes])
		})
	}
	return all
}

func TestACheckFindsDamageInEachLayout(t *testing.T) {
	for _, c := range layouts[1:] {
		db := blog(t)
		db.AddNode("third", "Post", text("title", long+"er")) // or the loss of a supplement's one entry would leave it empty, as it may be
		db.Create("CREATE INDEX " + c.definition)
		requireCaught(t, db, func(id uint32) { db.SetState(id, append([]byte{99}, db.State(id)[1:]...)) })
		requireCaught(t, db, func(id uint32) { db.RowSets(id, "sets").Apply([]store.SetEdit{{Key: []byte{'x'}, Add: []uint32{tag}}}) })
		requireCaught(t, db, func(id uint32) { db.RowLists(id, "lists").Apply([]store.Pair{store.NewPair(bob, tag)}, nil) })
		if x := db.Newest().Ordered(); x != nil && x.HasTrie(db.Tx) {
			for _, damage := range trieDamage(db, "order") {
				requireCaught(t, db, damage)
			}
		}
	}
}

func TestACheckFindsAWrongSetOfNulls(t *testing.T) {
	db := blog(t)
	db.Create("CREATE INDEX FOR (n) ON (n.at)")
	for _, edit := range []store.SetEdit{{Remove: []uint32{draft}}, {Add: []uint32{first}}, {Add: []uint32{first}, Remove: []uint32{draft}}} {
		edit.Key = ordered.NullKey
		requireCaught(t, db, func(id uint32) { db.RowSets(id, "sets").Apply([]store.SetEdit{edit}) })
	}
}

func TestACheckFindsAWrongLengthOfALongRow(t *testing.T) {
	db := blog(t)
	for range 200 {
		db.AddEdge(ann, "PAID", bob, number("ref", 1))
	}
	db.Create("CREATE INDEX FOR ()-[e:PAID]-() ON (e.ref)")
	for _, damage := range trieDamage(db, "sizes") {
		requireCaught(t, db, damage)
	}
}
