package store

import (
	"context"
	"errors"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/store/internal/page"
)

// LoadWithin is [Tx.Load] within the memory that options allow. It must be the first write of
// its transaction, and only a commit may follow. Until then no reader sees any of it.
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
	visible := tx.forkMeta()
	return tx.load(ctx, feed, options, func(l *loader) error {
		added := l.stagedCounts()
		rebuilds, err := affected(added)
		if err != nil {
			return err
		}
		if l.isSmall(added, int64(len(rebuilds))) {
			return l.write()
		}
		tx.beginShadow(l.parts(), visible)
		err = l.copyChangedSpaces(added)
		if err == nil {
			err = l.write()
		}
		for i := 0; err == nil && i < len(rebuilds); i++ {
			err = rebuilds[i]()
		}
		if err != nil {
			return err
		}
		return tx.publishShadow()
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

// isSmall reports whether one commit can hold the load and the upkeep of some catalog entries,
// and whether that is quicker than copying spaces and building those entries again.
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
	return memory <= l.Memory/2 && records < max(manyRecords, stored/storedShare)
}

func (l *loader) copyChangedSpaces(added ingest.Counts) error {
	var spaces []string
	if added.Nodes > 0 {
		spaces = []string{nodesSpace, keysSpace, labelsSpace}
	}
	for edgeType, staged := range l.edges.types {
		if staged.count > 0 {
			spaces = append(spaces, typePrefix(uint32(edgeType)))
		}
	}
	l.begin("copying bytes", 0)
	return l.tx.copyToShadow(spaces, func(bytes int64) error { return l.advance(int(bytes)) })
}
