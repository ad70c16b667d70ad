package keymap

import (
	"encoding/binary"
	"hash/maphash"
	"math"
	"math/bits"
)

// Missing is the id of a key that is not in the map.
const Missing = math.MaxUint32

// An entry in the arena is an id and its key. A slot is 0, or else
//
//	17 bits of the hash | 11 bits of len(key) | 36 bits of the key's place in the arena
//
// and its first two parts are its tag.
const (
	idBytes    = 4
	placeBits  = 36
	lengthBits = 11
	placeMask  = 1<<placeBits - 1
)

// Map maps keys of less than 2 KiB to ids.
type Map struct {
	seed       maphash.Seed
	slots      []uint64
	arena      []byte
	keys, most int64
}

func slotsFor(keys int64) int64 { return keys + keys/3 + 1 }

// Size returns the memory of a map for so many keys of so many bytes in all.
func Size(keys, keyBytes int64) int64 { return 8*slotsFor(keys) + idBytes*keys + keyBytes }

// New returns an empty map for so many keys of so many bytes in all.
func New(keys, keyBytes int64) *Map {
	arena := make([]byte, 0, min(idBytes*keys+keyBytes, placeMask))
	return &Map{seed: maphash.MakeSeed(), slots: make([]uint64, slotsFor(keys)), arena: arena, most: keys}
}

// Used returns the number of keys, and their bytes.
func (m *Map) Used() (keys, keyBytes int64) { return m.keys, int64(len(m.arena)) - idBytes*m.keys }

// Clear empties the map.
func (m *Map) Clear() {
	clear(m.slots)
	m.arena, m.keys = m.arena[:0], 0
}

// CopyTo adds all keys to a map that has room for them.
func (m *Map) CopyTo(larger *Map) {
	for _, slot := range m.slots {
		if slot != 0 {
			larger.Add(m.key(slot), m.id(slot))
		}
	}
}

func (m *Map) key(slot uint64) []byte {
	return m.arena[slot&placeMask:][:slot>>placeBits%(1<<lengthBits)]
}

func (m *Map) id(slot uint64) uint32 {
	return binary.LittleEndian.Uint32(m.arena[slot&placeMask-idBytes:])
}

// locate returns the first position at which key may be, and its tag.
func (m *Map) locate(key []byte) (home, tag uint64) {
	hash := maphash.Bytes(m.seed, key)
	home, _ = bits.Mul64(hash, uint64(len(m.slots)))
	return home, (hash<<lengthBits | uint64(len(key))) << placeBits
}

// candidate returns the first position from i on that is empty or has this tag.
func (m *Map) candidate(i, tag uint64) uint64 {
	for ; ; i++ {
		if i == uint64(len(m.slots)) {
			i = 0
		}
		if slot := m.slots[i]; slot&^placeMask == tag || slot == 0 {
			return i
		}
	}
}

// find returns the key's id, or else Missing and the position for it.
func (m *Map) find(key []byte, home, tag uint64) (id uint32, position uint64) {
	for i := home; ; i++ {
		if i = m.candidate(i, tag); m.slots[i] == 0 {
			return Missing, i
		}
		if string(m.key(m.slots[i])) == string(key) {
			return m.id(m.slots[i]), i
		}
	}
}

// HasRoom reports whether key may be added.
func (m *Map) HasRoom(key []byte) bool {
	return m.keys < m.most && len(m.arena)+idBytes+len(key) <= cap(m.arena)
}

// Add stores a key for which there is room, and reports whether it was new.
func (m *Map) Add(key []byte, id uint32) bool {
	home, tag := m.locate(key)
	known, i := m.find(key, home, tag)
	if known != Missing {
		return false
	}
	m.arena = binary.LittleEndian.AppendUint32(m.arena, id)
	m.slots[i] = tag | uint64(len(m.arena))
	m.arena = append(m.arena, key...)
	m.keys++
	return true
}

// Lookup sets ids[i] to the id of keys[i], except where that key is nil.
func (m *Map) Lookup(keys [][]byte, ids []uint32) {
	var g group
	for i, key := range keys {
		if key != nil {
			g.positions[g.size] = i
			g.homes[g.size], g.tags[g.size] = m.locate(key)
			g.size++
		}
		if g.size == groupSize || i == len(keys)-1 {
			m.lookupGroup(&g, keys, ids)
			g.size = 0
		}
	}
}

const groupSize = 128

// group is keys that are looked up together. A look-up waits for memory twice, and
// doing each step for many keys before the next lets the processor overlap those waits.
type group struct {
	size               int
	positions          [groupSize]int
	homes, tags, slots [groupSize]uint64
}

func (m *Map) lookupGroup(g *group, keys [][]byte, ids []uint32) {
	for i, home := range g.homes[:g.size] {
		g.slots[i] = m.slots[home]
	}
	for i, slot := range g.slots[:g.size] {
		if slot&^placeMask != g.tags[i] {
			g.slots[i] = m.slots[m.candidate(g.homes[i], g.tags[i])]
		}
	}
	for i, slot := range g.slots[:g.size] {
		if slot != 0 {
			ids[g.positions[i]] = m.id(slot)
		}
	}
	for i, slot := range g.slots[:g.size] {
		if at := g.positions[i]; slot == 0 || string(m.key(slot)) != string(keys[at]) {
			ids[at], _ = m.find(keys[at], g.homes[i], g.tags[i])
		}
	}
}
