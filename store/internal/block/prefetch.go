package block

import "encoding/binary"

// A look-up is a chain of loads, each of which may wait for main memory. Taking a group of
// look-ups a link at a time lets the processor wait for all of them at once.

// groupSize is about how many loads a processor keeps under way.
const groupSize = 32

// eachGroup visits some ids a group at a time, with the known block of each, or nil. visit
// returns the sum of what it has loaded.
func (f *idFinder) eachGroup(ids []uint32, visit func(group []uint32, blocks [groupSize]*idBlock) (touched uint32)) {
	for f.directory != nil && len(ids) > 1 {
		group := ids[:min(len(ids), groupSize)]
		ids = ids[len(group):]
		var blocks [groupSize]*idBlock
		f.remembered(blocks[:len(group)], group)
		f.touched += visit(group, blocks)
	}
}

// remembered fills blocks with the known block of each id, or nil.
func (f *idFinder) remembered(blocks []*idBlock, ids []uint32) {
	d := f.directory
	var cells [groupSize]uint32
	for i, v := range ids {
		cells[i] = d.slot(v)
	}
	for i, v := range ids {
		blocks[i] = d.cellFrom(cells[i], v).Load()
	}
	for moved := true; moved; {
		moved = false
		for _, b := range blocks {
			if b != nil {
				f.touched += b.span + uint32(len(b.payload))
			}
		}
		for i, v := range ids {
			if b := blocks[i]; b != nil && !b.covers(v) {
				blocks[i], moved = b.next, true
			}
		}
	}
}

// Prefetch starts to bring the lists of some nodes near, and reads nothing from the disk.
func (l *Lists) Prefetch(ids []uint32) { l.finder.eachGroup(ids, touchLists) }

func touchLists(group []uint32, blocks [groupSize]*idBlock) (touched uint32) {
	var at [groupSize]uint
	for i, v := range group {
		if b := blocks[i]; b != nil {
			if at[i] = b.guess(v); at[i] >= uint(b.len()) {
				blocks[i] = nil
			} else if touched += uint32(b.ends[at[i]]); b.owners != nil {
				touched += b.owners[at[i]]
			}
		}
	}
	for i := range group {
		if b := blocks[i]; b != nil && len(b.ids) > 0 {
			touched += b.ids[min(int(b.ends[at[i]]&^longMark), len(b.ids)-1)]
		}
	}
	return touched
}

// PrefetchIDs is [Lists.Prefetch] for [Table.GetID].
func (t *Table) PrefetchIDs(ids []uint32) {
	t.finder.eachGroup(ids, func(group []uint32, blocks [groupSize]*idBlock) (touched uint32) {
		var starts [groupSize]int
		for i, v := range group {
			if b := blocks[i]; b != nil && 4+2*uint64(v-b.from) <= uint64(len(b.payload)) {
				starts[i] = int(binary.LittleEndian.Uint16(b.payload[2+2*(v-b.from):]))
			}
		}
		for i := range group {
			const recordBytes = 48
			if b := blocks[i]; b != nil && starts[i] < len(b.payload) {
				touched += uint32(b.payload[starts[i]] + b.payload[min(starts[i]+recordBytes, len(b.payload)-1)])
			}
		}
		return touched
	})
}
