package block

import (
	"encoding/binary"
	"math/bits"
)

// directory finds the block of a node without a search through bbolt's tree. A reader
// makes one when it has jumped about enough to pay for it. Each block is checksummed
// once, when first used.
type directory struct {
	space  *space
	highs  []uint32
	raw    []Entry
	blocks []listBlock
	parsed []bool
	// slots[v>>shift] is the first block that may hold v.
	slots []uint32
	shift int
}

// newDirectory returns nil if the space is damaged.
func newDirectory(s *space) *directory {
	d := &directory{space: s}
	for high, value := s.seek(nil, false); high != nil; high, value = s.seek(high, true) {
		if len(high) != len(lastKey) {
			s.tx.Damaged("a block of %s has a malformed key", s.name)
			return nil
		}
		d.highs, d.raw = append(d.highs, binary.BigEndian.Uint32(high)), append(d.raw, Entry{high, value})
	}
	n := len(d.highs)
	if n == 0 || d.highs[n-1] != lastID {
		s.tx.Damaged("%s has lost its last block", s.name)
	}
	if s.tx.Err() != nil {
		return nil
	}
	d.blocks, d.parsed = make([]listBlock, n), make([]bool, n)
	top := d.highs[max(0, n-2)]
	d.shift = max(0, bits.Len32(top)-bits.Len(uint(n))-2)
	d.slots = make([]uint32, uint64(top)>>d.shift+1)
	i := uint32(0)
	for slot := range d.slots {
		for uint64(d.highs[i]) < uint64(slot)<<d.shift {
			i++
		}
		d.slots[slot] = i
	}
	return d
}

func (d *directory) find(v uint32) *listBlock {
	i := d.slots[min(uint(v>>d.shift), uint(len(d.slots)-1))]
	for d.highs[i] < v {
		i++
	}
	b := &d.blocks[i]
	if !d.parsed[i] {
		d.parsed[i] = true
		if d.space.open() {
			if found := d.space.verify(d.raw[i].Key, d.raw[i].Value); found.high != nil {
				*b = parseListBlock(found)
			}
		}
	}
	if v-b.from > b.span {
		d.space.tx.Damaged("%s has no block for node %d", d.space.name, v)
	}
	return b
}
