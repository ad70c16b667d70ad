package store

import (
	"encoding/binary"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/gstore-db/gstore/store/internal/block"
)

// A key of the table "meta" is a tag and an id. Its value is uvarints, then text.
const (
	metaSpace = "meta"

	catalogTag  = 'c' // len(state), then the state and the definition
	headTag     = 'h' // the next node id, generated key and catalog id, and 1 if the sizes hold
	labelTag    = 'l' // the fields of LabelStats, then the name
	propertyTag = 'p' // the name
	labelSetTag = 's' // the ids of the labels
	typeTag     = 't' // the fields of TypeStats, then the name
	sizeTag     = 'v' // the fields of ValueSize
)

// meta is that table, decoded. Readers of one commit share it, and a writer clones it.
type meta struct {
	epoch, revision uint64

	nextID        uint32
	nextKey       uint64
	nextCatalogID uint32

	labels, types, properties Names
	labelStats                []LabelStats
	typeStats                 []TypeStats
	typeSpaces                []edgeSpaces
	labelSetIDs               Names
	labelSets                 [][]uint32
	catalog                   []CatalogEntry
	// sizes is by property, and holds only if sized. Snapshots share it, unless ownsSizes.
	sizes            map[uint32]ValueSize
	sized, ownsSizes bool

	dirty map[metaKey]bool
}

// metaKey is a tag above an id.
type metaKey uint64

var stamps atomic.Uint64

// newStamp returns a number that is unique in the process. A counter in the file
// would repeat after a rollback.
func newStamp() uint64 { return stamps.Add(1) }

// Epoch identifies the names, the label sets and the definitions in the catalog.
// What was derived from those alone holds in any transaction of the same epoch.
func (tx *Tx) Epoch() uint64 { return tx.meta.epoch }

// Revision identifies the whole content: it changes with every write.
func (tx *Tx) Revision() uint64 { return tx.meta.revision }

func (m *meta) clone() *meta {
	c := *m
	c.labelStats, c.typeStats, c.catalog = slices.Clone(m.labelStats), slices.Clone(m.typeStats), slices.Clone(m.catalog)
	c.labels.owned, c.types.owned, c.properties.owned, c.labelSetIDs.owned = false, false, false, false
	c.typeSpaces = slices.Clip(m.typeSpaces)
	c.dirty, c.ownsSizes = map[metaKey]bool{}, false
	return &c
}

func (m *meta) touch(tag byte, id uint32) { m.dirty[metaKey(tag)<<32|metaKey(id)] = true }

func appendNumbers[T uint32 | int64](dst []byte, numbers ...T) []byte {
	for _, n := range numbers {
		dst = binary.AppendUvarint(dst, uint64(n))
	}
	return dst
}

type numberReader struct{ rest []byte }

func (r *numberReader) next() int64 {
	if rest := r.rest; len(rest) > 0 && rest[0] < 0x80 {
		r.rest = rest[1:]
		return int64(rest[0])
	}
	n, size := binary.Uvarint(r.rest)
	if size <= 0 {
		size = len(r.rest)
	}
	r.rest = r.rest[size:]
	return int64(n)
}

// take reads a length and that many bytes.
func (r *numberReader) take() []byte {
	n := min(uint64(r.next()), uint64(len(r.rest)))
	taken := r.rest[:n:n]
	r.rest = r.rest[n:]
	return taken
}

func loadMeta(blocks *block.Tx) *meta {
	m := &meta{epoch: newStamp(), revision: newStamp(), labelStats: []LabelStats{{}}, sizes: map[uint32]ValueSize{}, sized: true}
	m.labels.add("")
	for e := range blocks.Table(metaSpace).From(nil) {
		id, r := binary.BigEndian.Uint32(e.Key[1:]), numberReader{e.Value}
		switch e.Key[0] {
		case catalogTag:
			m.catalog = append(m.catalog, CatalogEntry{ID: id, state: slices.Clone(r.take()), Definition: string(r.rest)})
		case headTag:
			m.nextID, m.nextKey, m.nextCatalogID = uint32(r.next()), uint64(r.next()), uint32(r.next())
			m.sized = r.next() == 1 || m.nextID == 0
		case sizeTag:
			m.sizes[id] = ValueSize{r.next(), r.next()}
		case labelTag:
			m.labelStats = append(m.labelStats[:id], LabelStats{Nodes: r.next(), First: uint32(r.next()), Last: uint32(r.next())})
			if id != EveryNode {
				m.labels.add(string(r.rest))
			}
		case propertyTag:
			m.properties.add(string(r.rest))
		case labelSetTag:
			m.addLabelSet(string(r.rest))
		case typeTag:
			m.typeStats = append(m.typeStats, TypeStats{r.next(), r.next(), r.next(), r.next(), r.next(), r.next()})
			m.typeSpaces = append(m.typeSpaces, spacesOfType(m.types.add(string(r.rest))))
		}
	}
	return m
}

func (m *meta) save(blocks *block.Tx) {
	var edits []block.Entry
	for _, key := range slices.Sorted(maps.Keys(m.dirty)) {
		tag, id := byte(key>>32), uint32(key)
		edits = append(edits, block.Entry{Key: binary.BigEndian.AppendUint32([]byte{tag}, id), Value: m.encode(tag, id)})
	}
	blocks.Table(metaSpace).Apply(edits)
}

func (m *meta) encode(tag byte, id uint32) []byte {
	switch tag {
	case catalogTag:
		i, ok := m.catalogPosition(id)
		if !ok {
			return nil
		}
		e := m.catalog[i]
		value := make([]byte, 0, binary.MaxVarintLen32+len(e.state)+len(e.Definition))
		return append(append(appendNumbers(value, int64(len(e.state))), e.state...), e.Definition...)
	case headTag:
		head := appendNumbers(nil, int64(m.nextID), int64(m.nextKey), int64(m.nextCatalogID))
		if m.sized {
			head = append(head, 1)
		}
		return head
	case sizeTag:
		return appendNumbers(nil, m.sizes[id].Items, m.sizes[id].Text)
	case labelTag:
		s := m.labelStats[id]
		return append(appendNumbers(nil, s.Nodes, int64(s.First), int64(s.Last)), m.labels.names[id]...)
	case propertyTag:
		return []byte(m.properties.names[id])
	case labelSetTag:
		return []byte(m.labelSetIDs.names[id])
	default:
		s := m.typeStats[id]
		return append(appendNumbers(nil, s.Edges, s.Pairs, s.Sources, s.Targets, s.ParallelPairs, s.withProperties), m.types.names[id]...)
	}
}
