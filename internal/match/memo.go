package match

import "slices"

// Memo maps node ids to counts: in a small hash table at first, and by id once there are many.
// It stores one more than a count, so that 0 is none. The zero value is empty.
type Memo struct {
	few  []memoEntry // its length is a power of two
	used int
	many []uint64
}

type memoEntry struct {
	id    uint32
	count uint64
}

// Forget empties it. It keeps a small table, so that the next small join need not allocate.
func (m *Memo) Forget() {
	const small = 256
	if len(m.few) > small {
		m.few = nil
	}
	if m.used > 0 {
		clear(m.few)
	}
	m.used, m.many = 0, nil
}

func (m *Memo) entry(id uint32) *memoEntry {
	const golden = 0x9e3779b97f4a7c15
	for i := uint64(id) * golden >> 32; ; i++ {
		if e := &m.few[i&uint64(len(m.few)-1)]; e.count == 0 || e.id == id {
			return e
		}
	}
}

// Get returns the count of id, if it has one.
func (m *Memo) Get(id uint32) (uint64, bool) {
	var stored uint64
	if uint64(id) < uint64(len(m.many)) {
		stored = m.many[id]
	} else if m.used > 0 {
		stored = m.entry(id).count
	}
	return stored - 1, stored != 0
}

// Put gives a count to an id that has none.
func (m *Memo) Put(id uint32, count uint64) {
	const wordsPerEntry, leastTable = 256, 4
	switch {
	case m.many != nil:
		if missing := int(id) + 1 - len(m.many); missing > 0 {
			m.many = append(m.many, make([]uint64, missing)...)
		}
		m.many[id] = count + 1
	case 2*m.used < len(m.few):
		*m.entry(id), m.used = memoEntry{id, count + 1}, m.used+1
	default:
		old := append(slices.Clip(m.few), memoEntry{id, count + 1})
		if m.few, m.used = nil, 0; len(old)*wordsPerEntry/2 > int(id)+1<<14 {
			m.many = []uint64{}
		} else {
			m.few = make([]memoEntry, max(leastTable, 2*(len(old)-1)))
		}
		for _, e := range old {
			if e.count != 0 {
				m.Put(e.id, e.count-1)
			}
		}
	}
}
