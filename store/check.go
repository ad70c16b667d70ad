package store

import (
	"context"
	"encoding/binary"
	"hash/maphash"
	"slices"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/block"
)

// CheckGraph verifies the graph: every checksum, and that records, keys, label sets,
// both directions of the adjacency and all counts agree. It stops at the first fault,
// which is an [schema.ErrDamaged]. The rows of catalog entries are left to [Tx.CheckRows].
func (tx *Tx) CheckGraph(ctx context.Context, progress schema.ProgressFunc) error {
	tx.flush()
	c := checker{tx: tx, ctx: ctx, progress: progress, seed: maphash.MakeSeed()}
	if err := tx.blocks.VerifyHeader(); err != nil {
		return err
	}
	if err := tx.auditPages(ctx); err != nil {
		return err
	}
	for _, prefix := range []string{metaSpace, nodesSpace, keysSpace, labelsSpace, "e/"} {
		c.checksums(prefix)
	}
	c.nodes()
	for edgeType := range tx.meta.typeStats {
		c.edges(tx.Edges(uint32(edgeType)))
	}
	return c.err()
}

// auditPages verifies the free list, and that it shares no page with a tree.
func (tx *Tx) auditPages(ctx context.Context) error {
	return tx.Guard(func() error {
		if fault := tx.db.pager.Audit(ctx.Err); fault != nil && ctx.Err() == nil {
			tx.damaged("%v", fault)
		}
		return ctx.Err()
	})
}

// CheckRows verifies the checksums of the rows of a catalog entry.
func (tx *Tx) CheckRows(ctx context.Context, id uint32) error {
	c := checker{tx: tx, ctx: ctx}
	c.checksums(rowsPrefix(id))
	return c.err()
}

// checker compares two large collections by the sums of their items' hashes, which
// takes one pass over each and no memory.
type checker struct {
	tx       *Tx
	ctx      context.Context
	progress schema.ProgressFunc
	seed     maphash.Seed
	steps    int64
	live     []uint64 // a bit for each node
}

func (c *checker) err() error {
	if err := c.tx.Err(); err != nil {
		return err
	}
	return c.ctx.Err()
}

func (c *checker) stopped(stage string) bool {
	const stepsPerReport = 1 << 12
	if c.steps++; c.steps%stepsPerReport != 0 {
		return c.tx.Err() != nil
	}
	c.progress.Report(stage, c.steps, 0)
	return c.err() != nil
}

func (c *checker) expect(ok bool, format string, args ...any) {
	if !ok && c.err() == nil {
		c.tx.damaged(format, args...)
	}
}

func (c *checker) checksums(prefix string) {
	for _, name := range c.tx.blocks.Spaces(prefix) {
		c.tx.blocks.Verify(name, func() bool { return c.stopped("checking blocks") })
	}
}

func (c *checker) hashKey(key string, id uint32) uint64 {
	return maphash.Comparable(c.seed, [2]uint64{maphash.String(c.seed, key), uint64(id)})
}

func (c *checker) isLive(id uint32) bool {
	return id < c.tx.meta.nextID && c.live[id/64]&(1<<(id%64)) != 0
}

func (c *checker) nodes() {
	tx := c.tx
	c.live = make([]uint64, tx.meta.nextID/64+1)
	var keys uint64
	labels := make([]uint64, len(tx.meta.labelStats))
	for id, node := range tx.Nodes() {
		if c.expect(id < tx.meta.nextID, "a node has an id that was never given out"); c.stopped("checking nodes") {
			return
		}
		c.live[id/64] |= 1 << (id % 64)
		keys += c.hashKey(node.Key(), id)
		for _, label := range node.LabelIDs() {
			labels[label] += maphash.Comparable(c.seed, id)
		}
		node.Properties().All()
	}
	for e := range tx.keyTable().From(nil) {
		if keys -= c.hashKey(string(e.Key), binary.BigEndian.Uint32(e.Value)); c.stopped("checking keys") {
			return
		}
	}
	c.expect(keys == 0, "the table of keys disagrees with the nodes")
	for label, sum := range labels {
		stats, count, inRange := tx.meta.labelStats[label], int64(0), true
		for start, end := range tx.Labelled(uint32(label), 0) {
			count += int64(end - start)
			inRange = inRange && stats.First <= start && end-1 <= stats.Last
			for id := start; id < end; id++ {
				sum -= maphash.Comparable(c.seed, id)
			}
		}
		name := tx.meta.labels.names[label]
		c.expect(sum == 0, "the set of label %q disagrees with the nodes", name)
		c.expect(inRange && count == stats.Nodes && count == int64(tx.labelSets().Len(block.IDKey(uint32(label)))),
			"the count of label %q is wrong", name)
	}
}

func (c *checker) edges(e *Edges) {
	name := c.tx.meta.types.names[e.edgeType]
	var found TypeStats
	var out, in uint64
	out, found.Pairs, found.Sources = c.adjacency(e, schema.Outgoing)
	in, _, found.Targets = c.adjacency(e, schema.Incoming)
	c.expect(out == in, "the two directions of type %q disagree", name)

	found.Edges = found.Pairs
	for entry := range e.parallelTable().From(nil) {
		p := Pair(binary.BigEndian.Uint64(entry.Key))
		c.expect(e.Lists(schema.Outgoing).Has(p.Owner(), p.ID()), "type %q lists parallel edges that it does not have", name)
		found.ParallelPairs++
		if found.Edges += int64(e.decodeOrdinals(entry.Value).GetCardinality()) - 1; c.stopped("checking edges") {
			return
		}
	}
	for entry := range e.propertyTable().From(nil) {
		p := Pair(binary.BigEndian.Uint64(entry.Key))
		edge := schema.EdgeID{Type: e.edgeType, Source: p.Owner(), Target: p.ID(), Ordinal: binary.BigEndian.Uint32(entry.Key[8:])}
		c.expect(c.tx.HasEdge(edge), "type %q has properties for an edge that it does not have", name)
		Properties{c.tx, entry.Value}.All()
		if found.withProperties++; c.stopped("checking edges") {
			return
		}
	}
	c.expect(found == *e.stats(), "the counts of type %q are %+v, and should be %+v", name, *e.stats(), found)
}

func (c *checker) adjacency(e *Edges, direction schema.Direction) (sum uint64, pairs, owners int64) {
	lists := e.Lists(direction)
	for v, neighbours := range lists.All() {
		sound := c.isLive(v) && len(neighbours) > 0 && len(neighbours) == lists.Len(v) && slices.IsSorted(neighbours)
		for _, w := range neighbours {
			p := NewPair(v, w)
			if direction == schema.Incoming {
				p = p.Reverse()
			}
			sum += maphash.Comparable(c.seed, p)
			sound = sound && c.isLive(w)
		}
		if !sound {
			c.expect(false, "a list of type %q is out of order or names a missing node", c.tx.meta.types.names[e.edgeType])
		}
		if pairs, owners = pairs+int64(len(neighbours)), owners+1; c.stopped("checking edges") {
			break
		}
	}
	return sum, pairs, owners
}
