package store

import (
	"cmp"
	"context"
	"unsafe"

	"github.com/gstore-db/gstore/internal/files/ingest"
)

// A bulk load writes every block once, in order:
//
//  1. Stage. Names are interned, properties encoded, and nodes and edges spooled
//     as they come, in any order. Keys also go to a sorter.
//  2. Nodes. The sorted keys show the duplicates. The rest get their ids label set
//     by label set, so that a label is a range of ids.
//  3. Ends. A hash table turns the edges' keys into ids, on all cores. If it cannot
//     hold all keys, the edges are gone through once for each tableful.
//  4. Edges. Each type's pairs are sorted and written, then reversed, sorted and
//     written again.
//
// From step 2 on another goroutine does the writing, and commits often, since
// bbolt keeps what a transaction has written in memory.

// The budget is divided by these. The collector lets the heap grow to twice what
// is live, so the parts in use at one time add up to less than half.
const (
	sorterShare = 8
	keyMapShare = 3
	seenShare   = 5 // the keys seen among the ends, beside a sorter and the smaller table that they outgrew
	commitShare = 128

	minCommitBytes, maxCommitBytes = 512 << 10, 8 << 20
)

// Load makes a new database from records in any order. If there are no nodes, the
// ends of the edges become nodes. It never replaces a file, and leaves none if it fails.
// Programs reach it through the root package's Import.
func Load(ctx context.Context, path string, feed ingest.Feed, options ingest.Options) (ingest.Counts, error) {
	l := newLoader(ctx, options)
	defer l.close()
	err := create(path, func(db *DB) error { return l.fill(db, feed) })
	return l.counts, err
}

type loader struct {
	ingest.Options
	ctx    context.Context
	files  []*ingest.File // spooled records refer to them by position
	nodes  *nodeStage
	edges  *edgeStage
	writer *loadWriter
	counts ingest.Counts

	hasOwnNodes bool // whether any node was more than the end of an edge
	stage       string
	done, total int64
}

func newLoader(ctx context.Context, options ingest.Options) *loader {
	l := &loader{Options: options, ctx: ctx, counts: ingest.NewCounts()}
	l.nodes, l.edges = l.newNodeStage(), l.newEdgeStage()
	return l
}

func (l *loader) close() {
	l.nodes.close()
	l.edges.close()
}

func (l *loader) stageAll(tx *Tx, feed ingest.Feed) error {
	if err := feed(func(batch *ingest.Batch) error { return l.stageBatch(tx, batch) }); err != nil {
		return err
	}
	return l.edges.endFrame()
}

func (l *loader) fill(db *DB, feed ingest.Feed) error {
	var order []uint32
	err := db.update(func(tx *Tx) error {
		err := l.stageAll(tx, feed)
		if err == nil && !l.hasOwnNodes {
			err = l.stageEnds(tx)
		}
		order = l.nodes.labelSetOrder(tx.meta)
		return err
	})
	if err != nil {
		return err
	}
	if err := l.write(db, order); err != nil {
		return err
	}
	l.Progress.Report("saving", 0, 0)
	return db.View(l.count)
}

func (l *loader) write(db *DB, labelSetOrder []uint32) (err error) {
	l.writer = startLoadWriter(db, min(max(l.Memory/commitShare, minCommitBytes), maxCommitBytes))
	// Deferred, because closing db would wait for the writer if a callback panicked.
	defer func() { err = cmp.Or(err, l.writer.stop(), l.ctx.Err()) }()
	if err := l.writeNodes(labelSetOrder); err != nil {
		return err
	}
	return l.writeEdges()
}

func (l *loader) stageBatch(tx *Tx, batch *ingest.Batch) error {
	if len(l.files) == 0 || l.files[len(l.files)-1] != batch.File {
		if err := l.edges.endFrame(); err != nil {
			return err
		}
		l.files = append(l.files, batch.File)
	}
	for _, bad := range batch.Bad {
		if err := l.Reject.Reject(bad); err != nil {
			return err
		}
	}
	for i := range batch.Nodes {
		node := &batch.Nodes[i]
		if node.Implied && l.hasOwnNodes {
			continue
		}
		if !node.Implied && !l.hasOwnNodes {
			l.nodes.close()
			l.nodes, l.hasOwnNodes = l.newNodeStage(), true
		}
		if err := l.stageNode(tx, node); err != nil {
			return err
		}
	}
	for i := range batch.Edges {
		if err := l.stageEdge(tx, &batch.Edges[i]); err != nil {
			return err
		}
	}
	return l.ctx.Err()
}

func (l *loader) count(tx *Tx) error {
	m := tx.meta
	if l.counts.Nodes = m.labelStats[EveryNode].Nodes; !l.hasOwnNodes {
		l.counts.Ends = l.counts.Nodes
	}
	for label, stats := range m.labelStats {
		if label != EveryNode && stats.Nodes > 0 {
			l.counts.Labels[m.labels.names[label]] = stats.Nodes
		}
	}
	for edgeType, stats := range m.typeStats {
		if l.counts.Edges += stats.Edges; stats.Edges > 0 {
			l.counts.Types[m.types.names[edgeType]] = stats.Edges
		}
	}
	return nil
}

func (l *loader) begin(stage string, total int64) {
	l.stage, l.done, l.total = stage, 0, total
	l.Progress.Report(stage, 0, total)
}

// advance counts work, and now and then reports it and looks at the context.
func (l *loader) advance(n int) error {
	const stepBits = 15
	before := l.done
	if l.done += int64(n); l.done>>stepBits == before>>stepBits {
		return nil
	}
	l.Progress.Report(l.stage, l.done, l.total)
	return l.ctx.Err()
}

// appendOrigin keeps the row's text only if a rejected row will be handed on.
func (l *loader) appendOrigin(dst []byte, at ingest.Origin, previousLine int64) []byte {
	if l.Reject == nil {
		at.Text = ""
	}
	return append(appendNumbers(dst, at.Line-previousLine, int64(len(at.Text))), at.Text...)
}

// origin returns text that aliases the reader's bytes.
func (r *numberReader) origin(previousLine int64) ingest.Origin {
	line := previousLine + r.next()
	text := r.take()
	return ingest.Origin{Line: line, Text: unsafe.String(unsafe.SliceData(text), len(text))}
}
