package store

import (
	"context"
	"errors"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/store/internal/page"
)

// LoadWithin is [Tx.Load] within the memory that options allow. It must be the first write of
// its transaction, and only a commit may follow.
//
// A small load is an ordinary write, which [Tx.ChangesSince] reports. A large one is not reported.
// Instead it calls the functions that affected returns: one for each catalog entry that such
// additions may change, which must compute that entry again and may call [Tx.Checkpoint].
func (tx *Tx) LoadWithin(ctx context.Context, feed ingest.Feed, options ingest.Options,
	affected func(ingest.Counts) ([]func() error, error),
) (ingest.Counts, error) {
	if err := tx.checkWritable(); err != nil {
		return ingest.Counts{}, err
	}
	if tx.flush(); tx.blocks.Written() > 0 {
		return ingest.Counts{}, errors.New("a load within a budget must be the first write of its transaction")
	}
	return tx.load(ctx, feed, options, func(l *loader) error {
		added := l.stagedCounts()
		rebuilds, err := affected(added)
		if err != nil {
			return err
		}
		if l.isSmall(added, int64(len(rebuilds))) {
			return l.write()
		}
		l.allowSpills()
		err = l.write()
		for i := 0; err == nil && i < len(rebuilds); i++ {
			err = rebuilds[i]()
		}
		tx.write.checkpoints = nil
		return err
	})
}

// stagedCounts returns what the load will add, and the edges that it has yet to reject.
func (l *loader) stagedCounts() ingest.Counts {
	m, counts := l.tx.meta, ingest.NewCounts()
	for set := range l.nodes.sets {
		for _, label := range m.labelSets[set] {
			counts.AddNodes(m.labels.names[label], int64(l.nodes.sets[set].kept()))
		}
	}
	for edgeType, staged := range l.edges.types {
		counts.AddEdges(m.types.names[edgeType], staged.count)
	}
	return counts
}

// isSmall reports whether memory can hold the load and the upkeep of some catalog entries,
// and whether that is quicker than a sorted merge, and building those entries again.
func (l *loader) isSmall(added ingest.Counts, entries int64) bool {
	const (
		manyRecords   = 1 << 16
		storedShare   = 8             // upkeep costs several times as much for a record as a build does
		pageBytes     = 2 * page.Size // a rewritten page, and the blocks that go into it
		copiesOfInput = 4             // queued, in blocks, in pages, and in an index
		changeBytes   = 256           // a record in the log of changes, and in the upkeep of one entry
	)
	m, records := l.tx.meta, added.Nodes+added.Edges
	stored := m.labelStats[EveryNode].Nodes
	// A node goes among the stored keys, and perhaps into a gap among the stored nodes.
	pages := added.Nodes + int64(len(l.nodes.ids)) + entries*records
	for edgeType, stats := range m.typeStats {
		if stored += stats.Edges; edgeType < len(l.edges.types) && stats.Edges > 0 {
			staged := l.edges.types[edgeType]
			if pages += 2 * staged.count; staged.hasProperties {
				pages += staged.count
			}
		}
	}
	memory := min(pages, l.tx.Size()/page.Size)*pageBytes +
		copiesOfInput*(l.nodes.records.Size()+l.edges.frames.Size()) + (1+entries)*records*changeBytes
	return memory <= l.Memory/2 && (records < manyRecords || entries > 0 && records < stored/storedShare)
}
