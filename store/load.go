package store

import (
	"cmp"
	"context"
	"unsafe"

	"github.com/gstore-db/gstore/internal/files/ingest"
)

// A load sorts its input, and writes it in the order of the file:
//
//  1. Stage. Names are interned, properties encoded, and nodes and edges spooled
//     as they come, in any order. Keys also go to a sorter.
//  2. Nodes. The sorted keys show the duplicates, among them and with the stored nodes. The
//     rest get their ids label set by label set, so that in a new file a label is a range of ids.
//  3. Ends. A hash table turns the edges' keys into ids, on all cores. If it cannot
//     hold all keys, the edges are gone through once for each tableful.
//  4. Edges. Each type's pairs are sorted and written, then reversed, sorted and
//     written again.
//
// Another goroutine does the writing. A large load spills its pages to the file as it goes, and
// like a small one becomes visible with its one commit.

// The budget is divided by these. The collector lets the heap grow to twice what
// is live, so the parts in use at one time add up to less than half.
const (
	sorterShare = 8
	keyMapShare = 3
	seenShare   = 5 // the keys seen among the ends, beside a sorter and the smaller table that they outgrew
	heldShare   = 128

	leastLoadMemory              = 64 << 10
	minHeldBytes, maxCommitBytes = 512 << 10, 8 << 20
)

// Load makes a new database from records in any order. If there are no nodes, the
// ends of the edges become nodes. It never replaces a file, and leaves none if it fails.
// Programs reach it through the root package's Import.
func Load(ctx context.Context, path string, feed ingest.Feed, options ingest.Options) (counts ingest.Counts, err error) {
	err = create(path, func(db *DB) error {
		return db.update(func(tx *Tx) error {
			counts, err = tx.load(ctx, feed, options, func(l *loader) error {
				l.allowSpills()
				return l.write()
			})
			return err
		})
	})
	return counts, err
}

// Load adds records in any order, and holds what it writes in memory as any write does. An edge
// may end at a node that is stored already. If the records have no nodes, other ends become
// nodes. After an error the transaction must be rolled back.
func (tx *Tx) Load(ctx context.Context, feed ingest.Feed, options ingest.Options) (ingest.Counts, error) {
	return tx.load(ctx, feed, options, (*loader).write)
}

// load stages the feed, and leaves it to write to call [loader.write].
func (tx *Tx) load(ctx context.Context, feed ingest.Feed, options ingest.Options, write func(*loader) error) (ingest.Counts, error) {
	if err := tx.checkWritable(); err != nil {
		return ingest.Counts{}, err
	}
	tx.flush()
	before := tx.meta.clone()
	l := newLoader(ctx, tx, options)
	defer l.close()
	err := l.prepare(feed)
	if err == nil {
		err = write(l)
	}
	if err = cmp.Or(tx.Err(), err); err != nil {
		return ingest.Counts{}, err
	}
	l.Progress.Report("saving", 0, 0)
	return l.countSince(before), nil
}

// loader is one load, from its staged input to its writes.
type loader struct {
	ingest.Options
	ctx    context.Context
	tx     *Tx            // the writer's alone while that runs
	files  []*ingest.File // spooled records refer to them by position
	nodes  *nodeStage
	edges  *edgeStage
	writer *loadWriter

	hasNodeRecords bool // whether any node was more than the end of an edge
	stage          string
	done, total    int64
}

func newLoader(ctx context.Context, tx *Tx, options ingest.Options) *loader {
	l := &loader{Options: options, ctx: ctx, tx: tx}
	l.Memory = max(l.Memory, leastLoadMemory)
	l.nodes, l.edges = l.newNodeStage(), l.newEdgeStage()
	return l
}

func (l *loader) close() {
	l.nodes.close()
	l.edges.close()
}

func (l *loader) allowSpills() {
	l.tx.write.checkpoints = &checkpoints{heldBytes: l.heldBytes(), sortBytes: l.Memory / sorterShare, tempDir: l.TempDir, spills: true}
}

// heldBytes is how many bytes of blocks wait in memory for a checkpoint.
func (l *loader) heldBytes() int64 {
	return min(max(l.Memory/heldShare, minHeldBytes), maxCommitBytes)
}

// prepare does all that reads the input or the stored keys. It changes only the metadata.
func (l *loader) prepare(feed ingest.Feed) error {
	err := feed(l.stageBatch)
	if err == nil {
		err = l.edges.endFrame()
	}
	if err == nil && l.hasNodeRecords {
		err = l.findStoredEnds()
	} else if err == nil {
		err = l.stageEnds()
	}
	if err == nil {
		err = l.markDuplicates()
	}
	if err == nil {
		err = l.nodes.assignIDs(l.tx)
	}
	return err
}

func (l *loader) write() error {
	l.tx.meta.revision, l.tx.write.loaded = newStamp(), true
	if !l.tx.logsChanges() {
		return l.withWriter(l.writeKeys, l.writeRecords, l.writeEdges)
	}
	if err := l.withWriter(l.writeKeys, l.writeRecords); err != nil {
		return err
	}
	return l.createEdges()
}

func (l *loader) withWriter(steps ...func() error) (err error) {
	l.writer = startLoadWriter(l.tx, l.heldBytes())
	// Deferred, because the transaction must not end under the writer if a callback panics.
	defer func() { err = cmp.Or(err, l.writer.stop(), l.ctx.Err()) }()
	for i := 0; i < len(steps) && err == nil; i++ {
		err = steps[i]()
	}
	return err
}

func (l *loader) stageBatch(batch *ingest.Batch) error {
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
		if node.Implied && l.hasNodeRecords {
			continue
		}
		if !node.Implied && !l.hasNodeRecords {
			l.nodes.close()
			l.nodes, l.hasNodeRecords = l.newNodeStage(), true
		}
		if err := l.stageNode(node); err != nil {
			return err
		}
	}
	for i := range batch.Edges {
		if err := l.stageEdge(&batch.Edges[i]); err != nil {
			return err
		}
	}
	return l.ctx.Err()
}

func (l *loader) countSince(before *meta) ingest.Counts {
	m, counts := l.tx.meta, ingest.NewCounts()
	for label, stats := range m.labelStats {
		if label < len(before.labelStats) {
			stats.Nodes -= before.labelStats[label].Nodes
		}
		counts.AddNodes(m.labels.names[label], stats.Nodes)
	}
	for edgeType, stats := range m.typeStats {
		if edgeType < len(before.typeStats) {
			stats.Edges -= before.typeStats[edgeType].Edges
		}
		counts.AddEdges(m.types.names[edgeType], stats.Edges)
	}
	if !l.hasNodeRecords {
		counts.Ends = counts.Nodes
	}
	return counts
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
