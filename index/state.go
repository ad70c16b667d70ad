package index

import (
	"encoding/binary"
	"maps"
	"slices"

	"github.com/gstore-db/gstore/store"
)

// summary is what planning needs to know of a table.
type summary struct {
	longest       uint64 // the measured N
	rows, entries uint64
	// irregular counts the entries whose value is a number but no integer, or in a table
	// that follows the adjacency the exceptions.
	irregular uint64
}

// state is stored as uvarints: the summary, then for each length of row, that length
// and how many rows have it. Those let N follow the data down as well as up.
type state struct {
	irregular int64
	lengths   map[int]int64
}

func newState() *state { return &state{lengths: map[int]int64{}} }

func readNumbers(data []byte, numbers ...*uint64) []byte {
	for _, n := range numbers {
		var size int
		if *n, size = binary.Uvarint(data); size <= 0 {
			return nil
		}
		data = data[size:]
	}
	return data
}

func (x *Index) summary(tx *store.Tx) (s summary) {
	switch {
	case x.proposed != nil:
		return *x.proposed
	case x.form() != labelForm:
		readNumbers(tx.State(x.id), &s.longest, &s.rows, &s.entries, &s.irregular)
	case x.label.known:
		n := uint64(tx.LabelStats(x.label.id).Nodes)
		s = summary{longest: n, rows: min(n, 1), entries: n}
	}
	return s
}

func decodeState(data []byte) *state {
	var head summary
	data = readNumbers(data, &head.longest, &head.rows, &head.entries, &head.irregular)
	s := &state{irregular: int64(head.irregular), lengths: map[int]int64{}}
	for len(data) > 0 {
		var length, rows uint64
		data = readNumbers(data, &length, &rows)
		s.lengths[int(length)] = int64(rows)
	}
	return s
}

// resize notes that a row's length has changed.
func (s *state) resize(before, after int) {
	if before > 0 {
		if s.lengths[before]--; s.lengths[before] == 0 {
			delete(s.lengths, before)
		}
	}
	if after > 0 {
		s.lengths[after]++
	}
}

func (s *state) summary() summary {
	sum := summary{irregular: uint64(s.irregular)}
	for length, rows := range s.lengths {
		sum.longest = max(sum.longest, uint64(length))
		sum.rows += uint64(rows)
		sum.entries += uint64(length) * uint64(rows)
	}
	return sum
}

func (s *state) encode() (data []byte) {
	sum := s.summary()
	for _, n := range []uint64{sum.longest, sum.rows, sum.entries, sum.irregular} {
		data = binary.AppendUvarint(data, n)
	}
	for _, length := range slices.Sorted(maps.Keys(s.lengths)) {
		data = binary.AppendUvarint(binary.AppendUvarint(data, uint64(length)), uint64(s.lengths[length]))
	}
	return data
}

// Size describes a table as it is now.
type Size struct {
	N       uint64 // the length of its longest row
	Entries uint64 // the lengths of all rows together
}

// Size returns the table's size.
func (x *Index) Size(tx *store.Tx) Size {
	s := x.summary(tx)
	return Size{s.longest, s.entries}
}

// limit returns the N that plans may rely on, and whether it is declared. Inside a
// transaction, a constraint's N may be passed for a while.
func (x *Index) limit(s summary) (n uint64, declared bool) {
	if x.Declared && s.longest <= x.Limit {
		return x.Limit, true
	}
	return s.longest, false
}
