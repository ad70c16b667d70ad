package index

import (
	"cmp"
	"context"
	"encoding/binary"
	"iter"
	"maps"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// statistics measures many tables at once, where a scan would take a pass for each.
type statistics struct {
	tableScan
	// unlabelled says that some node has had no label, so that tables for any label are wanted too.
	unlabelled bool

	byType  map[typeKey]Size
	byLabel map[labelKey]Size
	byValue map[valueKey]Size
	byPair  map[pairKey]Size

	links       map[uint32][]link   // by label, the lists that its nodes have
	pairLabels  map[uint32][]uint32 // by label, those of its neighbours that are tried in pairs, sorted
	pairEntries map[pairKey]uint64

	neighbours      map[uint32][]uint32 // the neighbours of the current node, by label
	neighbourLabels []uint32            // the labels that it has some of
}

type link struct {
	edgeType  uint32
	direction schema.Direction // as seen from the owner of the list
}

type (
	labelKey struct{ owner, counted uint32 }
	valueKey struct{ label, property uint32 }
	pairKey  struct{ counted, first, second uint32 }
	typeKey  struct {
		labelKey
		link
	}
)

func newStatistics(ctx context.Context, tx *store.Tx, progress schema.ProgressFunc) *statistics {
	return &statistics{
		tableScan:  tableScan{tx: tx, ctx: ctx, progress: progress},
		unlabelled: slices.ContainsFunc(tx.LabelSets(), func(set []uint32) bool { return len(set) == 1 }),
		byType:     map[typeKey]Size{}, byLabel: map[labelKey]Size{}, byValue: map[valueKey]Size{}, byPair: map[pairKey]Size{},
		links: map[uint32][]link{}, pairLabels: map[uint32][]uint32{}, pairEntries: map[pairKey]uint64{}, neighbours: map[uint32][]uint32{},
	}
}

func addRow[K comparable](sizes map[K]Size, key K, length int) {
	size := sizes[key]
	sizes[key] = Size{max(size.N, uint64(length)), size.Entries + uint64(length)}
}

func (c *statistics) counts(label uint32) bool { return label != store.EveryNode || c.unlabelled }

func (c *statistics) labelsOf(v uint32) []uint32 {
	labels := c.tx.Node(v).LabelIDs()
	if len(labels) > 0 && !c.unlabelled {
		return labels[1:]
	}
	return labels
}

func (c *statistics) clearNeighbours() {
	for _, label := range c.neighbourLabels {
		c.neighbours[label] = c.neighbours[label][:0]
	}
	c.neighbourLabels = c.neighbourLabels[:0]
}

func (c *statistics) addNeighbours(neighbours []uint32) {
	for _, w := range neighbours {
		for _, label := range c.labelsOf(w) {
			if c.neighbours[label] = append(c.neighbours[label], w); len(c.neighbours[label]) == 1 {
				c.neighbourLabels = append(c.neighbourLabels, label)
			}
		}
	}
}

// countByType measures the tables of one typed and directed member.
func (c *statistics) countByType() error {
	const reportEvery = 1 << 12
	var done, total int64
	for edgeType := range c.tx.Types().All() {
		stats := c.tx.TypeStats(uint32(edgeType))
		total += stats.Sources + stats.Targets
	}
	for i := range 2 * len(c.tx.Types().All()) {
		l := link{uint32(i / 2), bothDirections[i%2]}
		for v, neighbours := range c.tx.Edges(l.edgeType).Lists(l.direction).All() {
			c.clearNeighbours()
			c.addNeighbours(neighbours)
			for _, owner := range c.labelsOf(v) {
				if links := c.links[owner]; len(links) == 0 || links[len(links)-1] != l {
					c.links[owner] = append(links, l)
				}
				for _, counted := range c.neighbourLabels {
					addRow(c.byType, typeKey{labelKey{owner, counted}, l}, len(c.neighbours[counted]))
				}
			}
			if done++; done%reportEvery == 0 {
				if c.progress.Report("measuring degrees by type", done, total); c.err() != nil {
					return c.err()
				}
			}
		}
	}
	c.choosePairLabels()
	return c.err()
}

// choosePairLabels keeps the pairs of labels few, by taking only each label's most frequent neighbours.
func (c *statistics) choosePairLabels() {
	const mostPairLabels = 12
	entries := map[uint32]map[uint32]uint64{}
	for k, size := range c.byType {
		if entries[k.owner] == nil {
			entries[k.owner] = map[uint32]uint64{}
		}
		if k.counted != store.EveryNode {
			entries[k.owner][k.counted] += size.Entries
		}
	}
	for label, of := range entries {
		pairLabels := slices.SortedFunc(maps.Keys(of), func(a, b uint32) int { return cmp.Or(cmp.Compare(of[b], of[a]), cmp.Compare(a, b)) })
		c.pairLabels[label] = slices.Sorted(slices.Values(pairLabels[:min(len(pairLabels), mostPairLabels)]))
	}
}

// eachNeighbourhood visits every node, with its neighbours over all edges in c.neighbours.
func (c *statistics) eachNeighbourhood(stage string, visit func(v uint32, labels []uint32) error) error {
	c.stage = stage
	return c.eachNode(nameID{store.EveryNode, true}, func(v uint32) error {
		labels := c.labelsOf(v)
		if c.clearNeighbours(); len(labels) == 0 {
			return nil
		}
		for _, l := range c.links[labels[len(labels)-1]] {
			c.addNeighbours(c.tx.Edges(l.edgeType).Lists(l.direction).List(v))
		}
		for _, label := range c.neighbourLabels {
			c.neighbours[label] = match.SortIDs(c.neighbours[label])
		}
		return visit(v, labels)
	})
}

// pairsAt yields the pairs of labels that occur together around the current node.
func (c *statistics) pairsAt(labels []uint32) iter.Seq[pairKey] {
	return func(yield func(pairKey) bool) {
		for _, counted := range labels {
			pairLabels := c.pairLabels[counted]
			for i, first := range pairLabels {
				for j := i + 1; j < len(pairLabels) && len(c.neighbours[first]) > 0; j++ {
					if len(c.neighbours[pairLabels[j]]) > 0 && !yield(pairKey{counted, first, pairLabels[j]}) {
						return
					}
				}
			}
		}
	}
}

// countByLabel measures the tables of one member of any type, and sizes those of two.
func (c *statistics) countByLabel() error {
	return c.eachNeighbourhood("measuring degrees by label", func(_ uint32, labels []uint32) error {
		for _, owner := range labels {
			for _, counted := range c.neighbourLabels {
				addRow(c.byLabel, labelKey{owner, counted}, len(c.neighbours[counted]))
			}
		}
		for k := range c.pairsAt(labels) {
			c.pairEntries[k] = saturate.Add(c.pairEntries[k], uint64(len(c.neighbours[k.first]))*uint64(len(c.neighbours[k.second])))
		}
		return nil
	})
}

// affordablePairs returns the smallest tables of two members, for as long as they together stay
// within a few times the size of the graph. Around hubs one such table is a product of degrees.
func (c *statistics) affordablePairs() map[pairKey]bool {
	const entriesForEdge, leastRoom = 8, 1 << 16
	room := uint64(leastRoom)
	for edgeType := range c.tx.Types().All() {
		room += entriesForEdge * uint64(c.tx.TypeStats(uint32(edgeType)).Pairs)
	}
	chosen := map[pairKey]bool{}
	for _, k := range slices.SortedFunc(maps.Keys(c.pairEntries), func(a, b pairKey) int {
		return cmp.Or(cmp.Compare(c.pairEntries[a], c.pairEntries[b]), slices.Compare([]uint32{a.counted, a.first, a.second}, []uint32{b.counted, b.first, b.second}))
	}) {
		// With a member whose rows hold one node, no pair can be tighter.
		useful := min(c.byLabel[labelKey{k.first, k.counted}].N, c.byLabel[labelKey{k.second, k.counted}].N) > 1
		if entries := c.pairEntries[k]; useful && entries <= min(room, maxStarEntries) {
			chosen[k], room = true, room-entries
		}
	}
	return chosen
}

// The first byte of a key in the sort. The ids that name its table follow, and then its row's key.
const valueRow, pairRow = 'v', 'p'

// countRows measures the tables of properties and of pairs, in one sort that spills to disk.
func (c *statistics) countRows() error {
	pairs := c.affordablePairs()
	produce := func(add func(key []byte, id uint32) error) error {
		var key []byte
		return c.eachNeighbourhood("grouping values and pairs", func(v uint32, labels []uint32) (err error) {
			for _, field := range c.tx.Node(v).Properties().All() {
				property, _ := c.tx.PropertyNames().ID(field.Name)
				for _, label := range labels {
					key = ordered.AppendSetKey(appendTupleKey(append(key[:0], valueRow), []uint32{label, property}), field.Value)
					err = cmp.Or(err, add(key, v))
				}
			}
			for k := range c.pairsAt(labels) {
				if err == nil && pairs[k] {
					eachTuple([][]uint32{c.neighbours[k.first], c.neighbours[k.second]}, func(tuple []uint32) bool {
						key = appendTupleKey(append(key[:0], pairRow), []uint32{k.counted, k.first, k.second, tuple[0], tuple[1]})
						err = add(key, v)
						return err == nil
					})
				}
			}
			return err
		})
	}
	return c.tx.GroupByKey(produce, func(key []byte, ids []uint32) error {
		id := func(i int) uint32 { return binary.BigEndian.Uint32(key[1+4*i:]) }
		if key[0] == valueRow {
			addRow(c.byValue, valueKey{id(0), id(1)}, len(ids))
		} else {
			addRow(c.byPair, pairKey{id(0), id(1), id(2)}, len(ids))
		}
		return context.Cause(c.ctx)
	})
}
