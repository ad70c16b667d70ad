package store

import (
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/disk"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/block"
)

func TestTheLastNodeIsTheLimit(t *testing.T) {
	tx, err := newDB(t).Begin(true)
	require.NoError(t, err)
	defer tx.Rollback()
	tx.meta.nextID = schema.MaxNodes - 1
	_, err = tx.CreateNode(schema.NodeRecord{Key: "last"})
	require.NoError(t, err)
	_, err = tx.CreateNode(schema.NodeRecord{Key: "one more"})
	require.ErrorIs(t, err, schema.ErrLimit)
}

// A kill after a checkpoint leaves what a rollback there leaves.
func TestWhatAnUnfinishedBuildCommittedIsUnseenAndThenRemoved(t *testing.T) {
	db := newDB(t)
	tx, err := db.Begin(true)
	require.NoError(t, err)
	tx.AllowCheckpoints()
	id, err := tx.Reserve()
	require.NoError(t, err)
	for i, value := range [][]byte{make([]byte, buildMemory), {1}} {
		tx.blocks.Table(rowsPrefix(id) + strconv.Itoa(i)).Apply([]block.Entry{{Key: []byte("k"), Value: value}})
		require.NoError(t, tx.Checkpoint())
	}
	tx.Rollback()

	require.NoError(t, db.View(func(tx *Tx) error {
		require.Equal(t, []CatalogEntry{{ID: id}}, tx.Catalog())
		require.Equal(t, []string{rowsPrefix(id) + "0"}, tx.blocks.Spaces(rowsRoot))
		return nil
	}))
	require.NoError(t, db.update(func(tx *Tx) error {
		require.Empty(t, tx.Catalog())
		require.Empty(t, tx.blocks.Spaces(rowsRoot))
		return nil
	}))
	requireSound(t, db)
}

func TestACopyOfManyCommitsIsWhole(t *testing.T) {
	const nodes = 5000 // each fills a block
	db, path := newDB(t), filepath.Join(t.TempDir(), "copy")
	require.NoError(t, db.update(func(tx *Tx) (err error) {
		for i := 0; i < nodes && err == nil; i++ {
			_, err = tx.CreateNode(schema.NodeRecord{Key: fmt.Sprintf("%0600d", i)})
		}
		return err
	}))
	parts := 0
	require.NoError(t, db.View(func(tx *Tx) error { return tx.Backup(t.Context(), path, func(schema.Progress) { parts++ }) }))
	require.Greater(t, parts, 1)
	copied, err := Open(path, Options{ReadOnly: true})
	require.NoError(t, err)
	defer copied.Close()
	requireSound(t, copied)
	require.EqualValues(t, nodes, copied.latest.Load().meta.labelStats[EveryNode].Nodes)
}

func TestNoDraftOutlivesTheLastGroup(t *testing.T) {
	db, held, goOn := newDB(t), make(chan struct{}), make(chan struct{})
	hold := sync.OnceFunc(func() { close(held); <-goOn })
	defer disk.Intercept(func(disk.Call) error { hold(); return nil })()
	results := make(chan error)
	commit := func(key string) {
		tx, err := db.Begin(true)
		require.NoError(t, err)
		_, err = tx.CreateNode(schema.NodeRecord{Key: key})
		require.NoError(t, err)
		go func() { results <- tx.Commit() }()
	}
	commit("a")
	<-held
	commit("b")
	db.writer <- struct{}{}
	require.True(t, db.draft.isUseful())
	<-db.writer
	close(goOn)
	require.NoError(t, errors.Join(<-results, <-results))
	require.Zero(t, db.draft)
}
