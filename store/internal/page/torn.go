package page

import (
	"bytes"
	"math/bits"
)

// A record that fails its checksum is torn or damaged. A torn one was being written when the
// power failed: each byte is that of the new record or of the one that it replaces, and its
// commit was never acknowledged. A damaged one may be that of an acknowledged commit, which
// must not be dropped without a word.
//
// A commit's pages are flushed before its record is written. So where the new record can be
// recovered it is safe to use, and then nothing is lost if damage passes for a tear.

// A trailer ends the page of a record, in another sector, and tells the two cases apart:
//
//	the record that was replaced | the new record | FNV-1a of both uint64
//
// Release 1 ignores it, and writes zeros there.
type trailer struct{ old, new rawRecord }

const trailerAt = Size - 2*recordSize - 8

func (t trailer) put(page []byte) {
	copy(page[trailerAt:], t.old[:])
	copy(page[trailerAt+recordSize:], t.new[:])
	order.PutUint64(page[Size-8:], checksum(page[trailerAt:Size-8]))
}

// trailerOf returns the trailer that a commit wrote, if it is there and intact.
func (h *Head) trailerOf(commit uint64) (t trailer, ok bool) {
	p := h.pageOf(commit)
	t = trailer{old: rawRecord(p[trailerAt:]), new: rawRecord(p[trailerAt+recordSize:])}
	return t, order.Uint64(p[Size-8:]) == checksum(p[trailerAt:Size-8]) && order.Uint64(t.new[commitAt:]) == commit
}

// latestAfterTear is [Head.Latest] for a file with one intact record.
func (h *Head) latestAfterTear(intact CommitRecord) (CommitRecord, error) {
	next := intact.Commit + 1
	broken := rawRecord(h.pageOf(next))
	if t, ok := h.trailerOf(next); ok {
		if r, ok := t.new.decode(); ok && isMix(broken[:], t.old[:], t.new[:]) {
			return r, nil
		}
		return intact, ErrRecordDamaged
	}
	// The page was not written to its end, or else release 1 wrote it.
	if !broken.mayBeTornAfter(intact) {
		return intact, ErrRecordDamaged
	}
	if r, ok := broken.correctOneByte(); ok && r.Commit == next {
		return r, nil
	}
	return intact, nil
}

// isMix reports whether each byte of mix is that of a or that of b.
func isMix(mix, a, b []byte) bool {
	for i := range mix {
		if mix[i] != a[i] && mix[i] != b[i] {
			return false
		}
	}
	return true
}

// mayBeTornAfter tests all that is known of the records before and after an intact one.
func (raw *rawRecord) mayBeTornAfter(intact CommitRecord) bool {
	const mostGrowth = 1 << 28 // in pages; hardly any commit adds a terabyte
	found, _ := raw.decode()
	before, after := found, found
	before.Commit, after.Commit = intact.Commit-1, intact.Commit+1
	a, b := before.encode(), after.encode()
	return isMix(raw[:checksumAt], a[:], b[:]) && bits.Len64(found.Root|found.FreeList|found.Pages) <= bits.Len64(intact.Pages+mostGrowth)
}

// correctOneByte finds the intact record that differs from raw in a single byte, if there is one.
func (raw *rawRecord) correctOneByte() (CommitRecord, bool) {
	for i := rootAt; i < recordSize; i++ {
		guess := *raw
		for range 255 {
			guess[i]++
			if r, intact := guess.decode(); intact {
				return r, true
			}
		}
	}
	return CommitRecord{}, false
}

// ClearTornWrite removes what a torn write has left, given the result of [Head.Latest]. It returns the
// page to write at offset, or nil. That must be on disk before the next commit reuses the pages
// that such remains point to. If this write is torn too, no acknowledged commit is lost.
func (h *Head) ClearTornWrite(latest CommitRecord) (page []byte, offset int64) {
	if !h.Holds(latest) {
		raw := latest.encode()
		copy(h.pageOf(latest.Commit), raw[:])
		return h.pageOf(latest.Commit), latest.Offset()
	}
	previous, intact := h.record(latest.Commit + 1)
	if !intact {
		previous = latest
		previous.Commit--
	}
	p, raw := h.pageOf(previous.Commit), previous.encode()
	_, ownTrailer := h.trailerOf(previous.Commit)
	if intact && (ownTrailer || len(bytes.TrimLeft(p[trailerAt:], "\x00")) == 0) {
		return nil, 0
	}
	clear(p)
	copy(p, raw[:])
	return p, previous.Offset()
}
