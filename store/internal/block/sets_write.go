package block

import (
	"encoding/binary"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
)

// SetEdit changes one set. Add and Remove are sorted and have no id in common.
type SetEdit struct {
	Key         []byte
	Add, Remove []uint32
	// Apply reports the size of the set here.
	Before, After int
}

// Apply makes edits, which are sorted by key with no key twice. It rewrites only the
// chunks that they touch, and the last chunk of each set.
func (s *Sets) Apply(edits []SetEdit) {
	var entries []Entry
	const unitsPerSet = 16
	for i := 0; i < len(edits) && !s.table.space.tx.Stop(unitsPerSet+len(edits[i].Add)+len(edits[i].Remove)); i++ {
		entries = s.edit(entries, &edits[i])
	}
	s.table.Apply(entries)
	s.probedKey = s.probedKey[:0]
}

func (s *Sets) edit(entries []Entry, e *SetEdit) []Entry {
	last := s.table.Get(s.chunkKey(e.Key, lastID))
	e.Before = setSize(last)
	if len(e.Add) == 1 && len(e.Remove) == 0 {
		if value := appendToChunk(last, e.Add[0]); value != nil {
			e.After = e.Before + 1
			return append(entries, Entry{chunkEntry(e.Key, lastID).Key, value})
		}
	}
	if e.Before+len(e.Add) <= maxPlainIDs {
		if first := s.chunkFor(e.Key, 0); first.last == lastID && first.bitmap == nil {
			ids := mergeIDs(make([]uint32, 0, maxPlainIDs), first.plain, e.Add, e.Remove)
			e.After = len(ids)
			return append(entries, plainChunk(e.Key, lastID, ids, e.After))
		}
	}
	e.After = e.Before
	for add, remove := e.Add, e.Remove; ; {
		c := s.chunkFor(e.Key, min(firstOr(add), firstOr(remove)))
		ids := roaring.BitmapOf(c.plain...)
		if c.bitmap != nil {
			ids = c.bitmap.Clone()
		}
		adds, removes := countUpTo(add, c.last), countUpTo(remove, c.last)
		e.After -= int(ids.GetCardinality())
		ids.AddMany(add[:adds])
		ids.AndNot(roaring.BitmapOf(remove[:removes]...))
		e.After += int(ids.GetCardinality())
		add, remove = add[adds:], remove[removes:]
		if c.last == lastID {
			return s.appendChunks(entries, e.Key, lastID, ids, e.After)
		}
		entries = s.appendChunks(entries, e.Key, c.last, ids, 0)
	}
}

func firstOr(ids []uint32) uint32 {
	if len(ids) == 0 {
		return lastID
	}
	return ids[0]
}

func countUpTo(ids []uint32, last uint32) int {
	n, found := slices.BinarySearch(ids, last)
	if found {
		n++
	}
	return n
}

func chunkEntry(key []byte, last uint32) Entry {
	return Entry{Key: binary.BigEndian.AppendUint32(append(make([]byte, 0, len(key)+4), key...), last)}
}

func plainChunk(key []byte, last uint32, ids []uint32, setSize int) Entry {
	e := chunkEntry(key, last)
	if len(ids) > 0 || setSize > 0 {
		e.Value = appendIDs(binary.AppendUvarint(make([]byte, 0, 1+4*len(ids)), uint64(setSize)<<1), ids)
	}
	return e
}

// appendChunks halves ids until each part is small enough.
func (s *Sets) appendChunks(entries []Entry, key []byte, last uint32, ids *roaring.Bitmap, setSize int) []Entry {
	size := ids.GetCardinality()
	if size <= maxPlainIDs {
		return append(entries, plainChunk(key, last, ids.ToArray(), setSize))
	}
	if ids.RunOptimize(); ids.GetSerializedSizeInBytes() > maxChunkBytes {
		middle, err := ids.Select(uint32(size / 2))
		s.table.space.tx.Fail(err)
		lower := ids.Clone()
		lower.RemoveRange(uint64(middle)+1, lastID+1)
		ids.RemoveRange(0, uint64(middle)+1)
		return s.appendChunks(s.appendChunks(entries, key, middle, lower, 0), key, last, ids, setSize)
	}
	serialized, err := ids.ToBytes()
	s.table.space.tx.Fail(err)
	e := chunkEntry(key, last)
	e.Value = append(binary.AppendUvarint(nil, uint64(setSize)<<1|1), serialized...)
	return append(entries, e)
}
