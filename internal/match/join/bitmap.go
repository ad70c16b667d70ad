package join

import "github.com/gstore-db/gstore/internal/match"

// listBitmap holds one list as a bit for each id. A join meets the list of an outer node again for
// every value of the inner ones, and a test of bits is far quicker than a merge.
type listBitmap struct {
	owner   uint32
	repeats int // how often in a row the owner has come
	ids     []uint32
	words   []uint64
}

// isReused notes that the list of v is wanted, and reports whether it is worth a bitmap.
func (m *listBitmap) isReused(v uint32) bool {
	if m.owner != v || m.repeats == 0 {
		m.clear()
		m.owner = v
	}
	m.repeats++
	return m.repeats > 2
}

func (m *listBitmap) clear() {
	for _, id := range m.ids {
		m.words[id/64] = 0
	}
	m.ids, m.repeats = m.ids[:0], 0
}

// keep returns those of candidates that are in the owner's list, or with absent those that are not.
func (m *listBitmap) keep(buf *[]uint32, candidates, list []uint32, absent bool) []uint32 {
	top := max(candidates[len(candidates)-1], list[len(list)-1])
	if missing := int(top/64) + 1 - len(m.words); missing > 0 {
		m.words = append(m.words, make([]uint64, missing)...)
	}
	if len(m.ids) == 0 {
		m.ids = append(m.ids, list...)
		for _, id := range list {
			m.words[id/64] |= 1 << (id % 64)
		}
	}
	var flip uint64
	if absent {
		flip = 1
	}
	kept, words, n := match.Buffer(buf, len(candidates)), m.words, 0
	for _, id := range candidates {
		kept[n] = id
		n += int(words[id/64]>>(id%64)&1 ^ flip)
	}
	return kept[:n]
}
