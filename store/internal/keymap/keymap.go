package keymap

import (
	"encoding/binary"
	"hash/maphash"
	"math"
	"math/bits"
)

// Missing is the id of a key that is not in the map.
const Missing = math.MaxUint32

// An entry in the arena is id uint32 | len(key) uint16 | key. A slot is 0, or some
// bits of the hash above the place where an entry's key starts.
const (
	entryHeader = 6
	placeBits   = 40
	placeMask   = 1<<placeBits - 1
)

// Map maps keys of less than 64 KiB to ids.
type Map struct {
	seed  maphash.Seed
	slots []uint64
	arena []byte
	room  int64 // for how many more keys
}

func slotsFor(keys int64) int64 { return keys + keys/3 + 1 }

// Size returns the memory of a map for so many keys of so many bytes in all.
func Size(keys, keyBytes int64) int64 { return 8*slotsFor(keys) + entryHeader*keys + keyBytes }

// New returns an empty map for so many keys of so many bytes in all.
func New(keys, keyBytes int64) *Map {
	return &Map{seed: maphash.MakeSeed(), slots: make([]uint64, slotsFor(keys)), arena: make([]byte, 0, entryHeader*keys+keyBytes), room: keys}
}

// Clear empties the map.
func (m *Map) Clear() {
	for _, slot := range m.slots {
		if slot != 0 {
			m.room++
		}
	}
	clear(m.slots)
	m.arena = m.arena[:0]
}

// CopyTo adds all keys to a map that has room for them.
func (m *Map) CopyTo(larger *Map) {
	for place := uint64(entryHeader); place <= uint64(len(m.arena)); {
		key, id := m.entry(place)
		larger.Add(key, id)
		place += uint64(len(key)) + entryHeader
	}
}

func (m *Map) entry(slot uint64) (key []byte, id uint32) {
	header := m.arena[slot&placeMask-entryHeader:]
	return header[entryHeader:][:binary.LittleEndian.Uint16(header[4:])], binary.LittleEndian.Uint32(header)
}

func (m *Map) home(hash uint64) uint64 {
	i, _ := bits.Mul64(hash, uint64(len(m.slots)))
	return i
}

// candidate returns the first position from i on that is empty or may hold a key with this hash.
func (m *Map) candidate(i, hash uint64) uint64 {
	for ; ; i++ {
		if i == uint64(len(m.slots)) {
			i = 0
		}
		if slot := m.slots[i]; slot == 0 || slot&^placeMask == hash<<placeBits {
			return i
		}
	}
}

// find returns the key's id and position, or else Missing and the position for it.
func (m *Map) find(key []byte, hash uint64) (id uint32, position uint64) {
	for i := m.home(hash); ; i++ {
		if i = m.candidate(i, hash); m.slots[i] == 0 {
			return Missing, i
		}
		if stored, id := m.entry(m.slots[i]); string(stored) == string(key) {
			return id, i
		}
	}
}

// HasRoom reports whether key may be added.
func (m *Map) HasRoom(key []byte) bool {
	return m.room > 0 && len(m.arena)+entryHeader+len(key) <= cap(m.arena)
}

// Add stores a key for which there is room, and reports whether it was new.
func (m *Map) Add(key []byte, id uint32) bool {
	hash := maphash.Bytes(m.seed, key)
	known, i := m.find(key, hash)
	if known != Missing {
		return false
	}
	m.arena = binary.LittleEndian.AppendUint16(binary.LittleEndian.AppendUint32(m.arena, id), uint16(len(key)))
	m.slots[i] = hash<<placeBits | uint64(len(m.arena))
	m.arena = append(m.arena, key...)
	m.room--
	return true
}

// Lookup sets ids[i] to the id of keys[i], except where that key is nil.
//
// A look-up waits for memory twice. Doing each step for many keys before the next
// lets the processor overlap those waits.
func (m *Map) Lookup(keys [][]byte, ids []uint32) {
	const group = 128
	var hashes, slots [group]uint64
	var lengths [group]byte
	for ; len(keys) > 0; keys, ids = keys[min(group, len(keys)):], ids[min(group, len(keys)):] {
		some := keys[:min(group, len(keys))]
		for i, key := range some {
			hashes[i] = maphash.Bytes(m.seed, key)
		}
		for i := range some {
			slots[i] = m.slots[m.home(hashes[i])]
		}
		for i := range some {
			if slots[i]&^placeMask != hashes[i]<<placeBits {
				slots[i] = m.slots[m.candidate(m.home(hashes[i]), hashes[i])]
			}
		}
		for i := range some {
			if slots[i] != 0 {
				lengths[i] = m.arena[slots[i]&placeMask-2]
			}
		}
		for i, key := range some {
			if key != nil {
				ids[i] = m.confirm(key, hashes[i], slots[i], lengths[i])
			}
		}
	}
}

// confirm returns the id of key, given its first candidate and the low byte of that one's length.
func (m *Map) confirm(key []byte, hash, slot uint64, length byte) uint32 {
	if slot == 0 {
		return Missing
	}
	if stored, id := m.entry(slot); length == byte(len(key)) && string(stored) == string(key) {
		return id
	}
	id, _ := m.find(key, hash)
	return id
}
