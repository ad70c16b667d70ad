package block

import (
	"encoding/binary"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
)

// The payload of a block of lists is
//
//	first uint32 | n uint16 | sparse uint16 | owners | ends | padding | ids
//
// A dense block has a list, perhaps empty, for each of the n nodes from first on.
// A sparse one names its n owners, as uint32s. ends is n+1 uint16s: a zero, then
// where each list ends in ids. The top bit of an end marks a long list, which has no
// ids here: it is the set with the owner's key in the space's companion.
type listBlock struct {
	first, last uint32 // last is set only if there are owners
	ends        []uint16
	ids         []uint32
	owners      []uint32
}

const (
	listHeaderSize = 8
	longMark       = match.LongList
	maxShortList   = 480
)

func (l *listBlock) parse(p []byte) {
	if len(p) == 0 {
		return
	}
	n, sparse := int(binary.LittleEndian.Uint16(p[4:])), p[6] != 0
	l.first, p = binary.LittleEndian.Uint32(p), p[listHeaderSize:]
	if sparse {
		l.owners, p = words[uint32](p[:4*n]), p[4*n:]
		l.last = l.owners[n-1]
	}
	l.ends, l.ids = words[uint16](p[:2*(n+1)]), words[uint32](p[endsSize(n):])
}

// guess returns the position of v in a dense block, and about where it is in a sparse one.
func (l *listBlock) guess(v uint32) uint {
	if l.owners == nil {
		return uint(v - l.first)
	}
	return uint(uint64(min(max(v, l.first), l.last)-l.first) * uint64(len(l.owners)) / (uint64(l.last-l.first) + 1))
}

func endsSize(n int) int { return (2*(n+1) + 3) &^ 3 }

func (l *listBlock) len() int { return max(0, len(l.ends)-1) }

func (l *listBlock) entry(i int) listEntry {
	start, end := l.ends[i]&^longMark, l.ends[i+1]&^longMark
	e := listEntry{owner: l.first + uint32(i), long: l.ends[i+1] >= longMark, ids: l.ids[start:end:end]}
	if l.owners != nil {
		e.owner = l.owners[i]
	}
	return e
}

type listEntry struct {
	owner uint32
	long  bool
	ids   []uint32
}

func (e listEntry) isEmpty() bool { return !e.long && len(e.ids) == 0 }

type listLayout struct{}

// capacity puts two blocks in a page, so that a small write dirties one page.
func (listLayout) capacity() int { return 2008 }

func (listLayout) key(e listEntry) []byte { return IDKey(e.owner) }

// directorySize returns the bytes of owners and ends in the smaller of the two forms.
func directorySize(entries []listEntry) (size int, sparse bool) {
	n := len(entries)
	size = 4*n + endsSize(n)
	if span := entries[n-1].owner - entries[0].owner; span < uint32(3*n) {
		return endsSize(int(span) + 1), false
	}
	return size, true
}

func (listLayout) fit(entries []listEntry, limit int) (n, size int) {
	for data := 0; n < len(entries); n++ {
		data += 4 * len(entries[n].ids)
		directory, _ := directorySize(entries[:n+1])
		grown := listHeaderSize + directory + data
		if grown > limit && n > 0 {
			break
		}
		size = grown
	}
	return n, size
}

func (l listLayout) encode(entries []listEntry, spare int) []byte {
	if len(entries) == 0 {
		return nil
	}
	_, size := l.fit(entries, l.capacity())
	_, sparse := directorySize(entries)
	first, n := entries[0].owner, len(entries)
	p := binary.LittleEndian.AppendUint32(make([]byte, 0, size+spare), first)
	if sparse {
		p = append(binary.LittleEndian.AppendUint16(p, uint16(n)), 1, 0)
		for _, e := range entries {
			p = binary.LittleEndian.AppendUint32(p, e.owner)
		}
	} else {
		n = int(entries[n-1].owner-first) + 1
		p = append(binary.LittleEndian.AppendUint16(p, uint16(n)), 0, 0)
	}
	p = append(p, 0, 0)
	end, next := uint16(0), first
	for _, e := range entries {
		for ; !sparse && next < e.owner; next++ {
			p = binary.LittleEndian.AppendUint16(p, end)
		}
		next++
		if end += uint16(len(e.ids)); e.long {
			p = binary.LittleEndian.AppendUint16(p, end|longMark)
		} else {
			p = binary.LittleEndian.AppendUint16(p, end)
		}
	}
	if n%2 == 0 {
		p = append(p, 0, 0)
	}
	for _, e := range entries {
		p = appendIDs(p, e.ids)
	}
	return p
}

func (listLayout) decode(dst []listEntry, payload []byte) []listEntry {
	var l listBlock
	l.parse(payload)
	dst = slices.Grow(dst, l.len())
	for i := range l.len() {
		if e := l.entry(i); !e.isEmpty() {
			dst = append(dst, e)
		}
	}
	return dst
}
