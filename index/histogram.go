package index

import (
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// MostEntries returns the most entries that k different rows of the table hold together, as it is now.
// It reads only the histogram of their lengths.
func (x *Index) MostEntries(tx *store.Tx, k uint64) uint64 { return x.summary(tx).mostEntries(k) }

func (s summary) mostEntries(k uint64) uint64 {
	switch {
	case k <= 1 || s.rows == 0: // a guessed summary has only its longest row
		return saturate.Mul(k, s.longest)
	case k >= s.rows:
		return s.entries
	}
	entries, shorter := s.entries, s.rows-k
	for data := s.histogram; shorter > 0 && len(data) > 0; {
		var length, rows uint64
		data = readNumbers(data, &length, &rows)
		n := min(shorter, rows)
		entries, shorter = entries-n*length, shorter-n
	}
	return entries
}

// mostRead returns the most entries that so many readings of rows find, if no row is read more than repeats times.
func (s summary) mostRead(readings, repeats uint64) uint64 {
	if readings == saturate.Max && repeats >= readings {
		return saturate.Mul(readings, s.longest)
	}
	repeats = max(1, min(repeats, readings))
	k, more := readings/repeats, readings%repeats
	if readings == saturate.Max {
		k, more = saturate.Max, 0
	}
	entries := saturate.Mul(repeats-more, s.mostEntries(k))
	if more > 0 {
		entries = saturate.Add(entries, saturate.Mul(more, s.mostEntries(k+1)))
	}
	return entries
}

// farEnds is what the totals of some types say of the nodes that their lists lead to.
type farEnds struct {
	nodes uint64 // how many there are at most
	lists uint64 // the most lists that hold one of them
}

// add takes in the lists of a type that are read in one direction.
func (f *farEnds) add(stats store.TypeStats, d schema.Direction) {
	ends := uint64(stats.Targets)
	if d == schema.Incoming {
		ends = uint64(stats.Sources)
	}
	// Each of the other ends takes at least one pair.
	f.nodes, f.lists = f.nodes+ends, f.lists+uint64(stats.Pairs)-ends+min(1, ends)
}

// farEnds describes the nodes that the rows of a table hold, as seen from its first member.
func (x *Index) farEnds(tx *store.Tx) (f farEnds) {
	m := &x.members[0]
	for _, edgeType := range m.types {
		for _, d := range directionsOf(m.direction.Reverse()) {
			f.add(tx.TypeStats(edgeType), d)
		}
	}
	f.nodes = min(f.nodes, uint64(x.labelSize(tx)))
	return f
}

// parallelEdges returns how many edges of a type join two nodes that an older one joins too.
func parallelEdges(tx *store.Tx, edgeType uint32) uint64 {
	stats := tx.TypeStats(edgeType)
	return uint64(stats.Edges - stats.Pairs)
}
