package match

import "slices"

// IDMap maps node ids to counts: in a small hash table at first, and by id once there are many.
// It stores one more than a count, so that 0 is none. The zero value is empty.
type IDMap struct {
	hashed []idMapEntry // its length is a power of two
	used   int
	dense  []uint64
}

type idMapEntry struct {
	id    uint32
	count uint64
}

// Clear empties it. It keeps a small table, so that the next small join need not allocate.
func (m *IDMap) Clear() {
	const small = 256
	if len(m.hashed) > small {
		m.hashed = nil
	}
	if m.used > 0 {
		clear(m.hashed)
	}
	m.used, m.dense = 0, nil
}

func (m *IDMap) entry(id uint32) *idMapEntry {
	const golden = 0x9e3779b97f4a7c15
	for i := uint64(id) * golden >> 32; ; i++ {
		if e := &m.hashed[i&uint64(len(m.hashed)-1)]; e.count == 0 || e.id == id {
			return e
		}
	}
}

// Get returns the count of id, if it has one.
func (m *IDMap) Get(id uint32) (uint64, bool) {
	var stored uint64
	if uint64(id) < uint64(len(m.dense)) {
		stored = m.dense[id]
	} else if m.used > 0 {
		stored = m.entry(id).count
	}
	return stored - 1, stored != 0
}

// Put gives a count to an id that has none.
func (m *IDMap) Put(id uint32, count uint64) {
	const wordsPerEntry, leastTable = 256, 4
	switch {
	case m.dense != nil:
		if missing := int(id) + 1 - len(m.dense); missing > 0 {
			m.dense = append(m.dense, make([]uint64, missing)...)
		}
		m.dense[id] = count + 1
	case 2*m.used < len(m.hashed):
		*m.entry(id), m.used = idMapEntry{id, count + 1}, m.used+1
	default:
		old := append(slices.Clip(m.hashed), idMapEntry{id, count + 1})
		if m.hashed, m.used = nil, 0; len(old)*wordsPerEntry/2 > int(id)+1<<14 {
			m.dense = []uint64{}
		} else {
			m.hashed = make([]idMapEntry, max(leastTable, 2*(len(old)-1)))
		}
		for _, e := range old {
			if e.count != 0 {
				m.Put(e.id, e.count-1)
			}
		}
	}
}
