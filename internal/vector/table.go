package vector

import (
	"math/bits"
	"math/rand/v2"
)

// Table maps 64-bit keys to numbers. It is several times as quick as a Go map, and keeps neighbouring keys,
// such as the ids of a scan, in neighbouring memory. The zero Table is empty.
type Table struct {
	entries []entry // a power of two of them, at most half in use
	size    int
}

type entry struct {
	key    uint64
	number uint32 // plus one, or 0 if free
}

// EntryBytes is the most that a table takes for a key, while it grows.
const EntryBytes = 96

// Keys that differ only in their last bits stay together, also when they collide: the step is odd, and so reaches every entry.
const (
	runBits = 3
	step    = 1<<runBits + 1
)

// seed keeps data from being chosen to collide.
var seed = rand.Uint64()

func (t *Table) place(key uint64) *entry {
	const mixer = 0x9E3779B97F4A7C15
	high, low := bits.Mul64(key>>runBits^seed, mixer)
	mask := uint64(len(t.entries) - 1)
	for i := (high ^ low) + key; ; i += step {
		if e := &t.entries[i&mask]; e.key == key || e.number == 0 {
			return e
		}
	}
}

// Len returns the number of keys.
func (t *Table) Len() int { return t.size }

// Find returns the number of a key.
func (t *Table) Find(key uint64) (number uint32, ok bool) {
	if t.size == 0 {
		return 0, false
	}
	e := t.place(key)
	return e.number - 1, e.number != 0
}

// Number returns the number of a key. A new key gets the number fresh.
func (t *Table) Number(key uint64, fresh uint32) uint32 {
	if 2*t.size >= len(t.entries) {
		t.grow()
	}
	e := t.place(key)
	if e.number == 0 {
		*e, t.size = entry{key, fresh + 1}, t.size+1
	}
	return e.number - 1
}

func (t *Table) grow() {
	const least = 16
	old := t.entries
	t.entries = make([]entry, max(least, 2*len(old)))
	for _, e := range old {
		if e.number != 0 {
			*t.place(e.key) = e
		}
	}
}

// Clear removes all keys. It keeps its room only if that is small, and was needed.
func (t *Table) Clear() {
	const keptEntries, keptAlways, sparse = 4096, 64, 16
	if len(t.entries) > keptEntries || len(t.entries) > keptAlways && t.size > 0 && t.size*sparse < len(t.entries) {
		t.entries = nil
	} else if t.size > 0 {
		clear(t.entries)
	}
	t.size = 0
}
