package index

import (
	"math"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// fetchMemory is what the stages of one fetch have read. Several may need the same row or probe, and
// only the first reads it, so that together they stay within the plan's bound.
type fetchMemory struct {
	candidates []match.IDMap // by node
	rows       map[rowKey]*rowPrefix
	probes     map[probeKey]*probed
	entries    int64 // of the rows and the probes
}

func (f *Fetcher) remember() {
	if f.memory == nil {
		f.memory = &fetchMemory{make([]match.IDMap, len(f.ids)), map[rowKey]*rowPrefix{}, map[probeKey]*probed{}, 0}
	}
}

// Remembered returns about how many bytes hold what has been read.
func (f *Fetcher) Remembered() int64 {
	const recordBytes, entryBytes = 200, 20
	if f.memory == nil {
		return 0
	}
	return int64(len(f.memory.rows)+len(f.memory.probes))*recordBytes + f.memory.entries*entryBytes
}

type rowKey struct {
	path  *accessPath
	table int
	tuple [schema.MaxMembers]uint32
}

// storedRow is a row of a table: a list if it has one member, and otherwise a set.
type storedRow struct {
	rowKey
	lists *store.Lists
	sets  *store.Sets
}

func (r *storedRow) setKey() []byte { return appendTupleKey(nil, r.tuple[:len(r.path.places)]) }

func (r *storedRow) len() int {
	if r.lists != nil {
		return r.lists.Len(r.tuple[0])
	}
	return r.sets.Len(r.setKey())
}

// eachRow visits the rows of an access path for the present candidates, until visit returns false.
func (f *Fetcher) eachRow(w *accessPath, visit func(storedRow) bool) {
	if len(w.places) == 1 {
		for i, x := range w.tables {
			table := x.neighbourRows(f.run.Tx)
			for _, v := range f.ids[w.places[0].other] {
				if !visit(storedRow{rowKey: rowKey{w, i, [schema.MaxMembers]uint32{v}}, lists: table.listsOf(v)}) {
					return
				}
			}
		}
		return
	}
	f.eachStarRow(w, f.ids, visit)
}

// eachStarRow visits the rows of a path of several places, for some candidates of each node.
func (f *Fetcher) eachStarRow(w *accessPath, candidates [][]uint32, visit func(storedRow) bool) {
	places, r := make([][]uint32, len(w.places)), storedRow{rowKey: rowKey{path: w}, sets: w.tables[0].sets(f.run.Tx)}
	for i, at := range w.places {
		if places[i] = candidates[at.other]; w.firstUse(i) != i {
			places[i] = []uint32{0} // filled in below
		}
	}
	eachTuple(places, func(tuple []uint32) bool {
		for i := range tuple {
			r.tuple[i] = tuple[w.firstUse(i)]
		}
		return visit(r)
	})
}

// rowPrefix is as much of a row as has been read.
type rowPrefix struct {
	storedRow
	meter  *match.Meter
	memory *fetchMemory
	ids    []uint32
	next   uint32
}

func (f *Fetcher) prefixOf(r storedRow) *rowPrefix {
	p := f.memory.rows[r.rowKey]
	if p == nil {
		p = &rowPrefix{storedRow: r, meter: &f.run.Meter, memory: f.memory}
		f.memory.rows[r.rowKey] = p
	}
	return p
}

func (p *rowPrefix) extend(n int) {
	var more []uint32
	if p.lists != nil {
		more, p.next = p.lists.Scan(new([]uint32), p.tuple[0], p.next, n)
	} else {
		more, p.next = match.AppendRuns(nil, p.sets.Runs(p.setKey(), p.next), n)
	}
	p.ids = append(p.ids, more...)
	p.meter.Edges += int64(len(more))
	p.memory.entries += int64(len(more))
}

// after returns the id that follows n entries from an id on, or [match.End]. All before from must have been read.
func (p *rowPrefix) after(from uint32, n int) uint32 {
	end := match.LowerBound(p.ids, from) + n
	if end > len(p.ids) && p.next != match.End {
		p.extend(end - len(p.ids))
	}
	if end < len(p.ids) {
		return p.ids[end]
	}
	return p.next
}

// between returns the entries in [from, to).
func (p *rowPrefix) between(from, to uint32) []uint32 {
	if to == match.End && p.next < to {
		p.extend(math.MaxInt32)
	}
	for p.next < to {
		p.extend(max(firstAllowance, len(p.ids)/2))
	}
	return p.ids[match.LowerBound(p.ids, from):match.LowerBound(p.ids, to)]
}

type probeKey struct {
	edge int
	node uint32
}

// probed is what is known of the neighbours of one node along a pattern edge.
type probed struct {
	whole bool       // whether its lists have been read
	asked []uint32   // otherwise, the partners that have been probed
	found [][]uint32 // by link
}

func (m *fetchMemory) probed(e int, v uint32, links int) *probed {
	p := m.probes[probeKey{e, v}]
	if p == nil {
		p = &probed{found: make([][]uint32, links)}
		m.probes[probeKey{e, v}] = p
	}
	return p
}

// unknown returns the partners that are still to be probed.
func (p *probed) unknown(partners []uint32) []uint32 {
	switch {
	case p.whole:
		return nil
	case len(p.asked) == 0:
		return partners
	}
	return match.Subtract(new([]uint32), partners, p.asked)
}

func union(a, b []uint32) []uint32 {
	if len(b) == 0 {
		return a
	}
	return match.SortIDs(slices.Concat(a, b))
}
