package acceptance

import (
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/testing/reference"
	"github.com/gstore-db/gstore/internal/testing/testdb"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// storeOf returns a graph as the kernels read it.
func storeOf(t *testing.T, g *reference.Graph) *store.DB {
	loaded := testdb.Of(t, g)
	require.NoError(t, loaded.Close())
	db, err := store.Open(loaded.Path, store.Options{ReadOnly: true})
	require.NoError(t, err)
	t.Cleanup(func() {
		require.NoError(t, db.Close())
		loaded.Reopen()
	})
	return db
}

// watcher notes which of the ways with large work the kernels take.
type watcher struct {
	goroutines      atomic.Int32
	slabs, gathered atomic.Bool
}

func (w *watcher) bind(t *testing.T, tx *store.Tx, p *schema.Pattern) *match.Problem {
	return source.Bind(source.NewRun(t.Context(), tx), p).WithWorkers(func(b *source.Binding) *match.Problem {
		w.goroutines.Add(1)
		problem := b.Graph(nil)
		for e, edge := range problem.Edges {
			problem.Edges[e].Forward, problem.Edges[e].Backward = w.watch(edge.Forward), w.watch(edge.Backward)
		}
		return problem
	})
}

func (w *watcher) watch(lists match.Lists) match.Lists {
	if stored, ok := lists.(storedLists); ok {
		return watchedLists{stored, w}
	}
	return lists
}

type storedLists interface {
	match.Lists
	match.Slabs
	match.Prefetcher
}

type watchedLists struct {
	storedLists
	seen *watcher
}

func (l watchedLists) Slab(v uint32) match.Slab {
	l.seen.slabs.Store(true)
	return l.storedLists.Slab(v)
}

func (l watchedLists) Gather(lists [][]uint32, owners []uint32) {
	l.seen.gathered.Store(true)
	l.storedLists.Gather(lists, owners)
}
