package index

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/gstore-db/gstore/store"
)

// summary is what planning needs to know of a table.
type summary struct {
	longest       uint64 // the measured N
	rows, entries uint64
	// irregular counts the entries whose value is a number but no integer, or in a table
	// that has exceptions those, or in the tuple layout the entries with a null, which are in no row.
	irregular uint64
	edges     uint64 // the entries of ordered neighbours; no other table stores the number
	histogram []byte // the stored lengths of rows, shortest first
}

// state is stored as uvarints: the summary, then for each length of row, that length
// and how many rows have it. Those let N follow the data down as well as up.
type state struct {
	irregular, edges int64
	hasEdges         bool
	lengths          []lengthCount // sorted
}

type lengthCount struct{ length, rows uint64 }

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
	case x.layout() != labelLayout:
		var rest []byte
		s, rest = x.readSummary(tx.State(x.id))
		s.histogram = rest
	default:
		n := uint64(x.labelSize(tx))
		s = summary{longest: n, rows: min(n, 1), entries: n}
	}
	return s
}

func (x *Index) readSummary(data []byte) (s summary, rest []byte) {
	if rest = readNumbers(data, &s.longest, &s.rows, &s.entries, &s.irregular); len(x.OrderBy) > 0 {
		rest = readNumbers(rest, &s.edges)
	}
	return s, rest
}

func (x *Index) newState() *state { return &state{hasEdges: len(x.OrderBy) > 0} }

func (x *Index) decodeState(data []byte) *state {
	head, data := x.readSummary(data)
	s := x.newState()
	s.irregular, s.edges, s.lengths = int64(head.irregular), int64(head.edges), make([]lengthCount, 0, len(data)/2)
	for len(data) > 0 {
		var c lengthCount
		data = readNumbers(data, &c.length, &c.rows)
		s.lengths = append(s.lengths, c)
	}
	return s
}

func (s *state) find(length int) (int, bool) {
	return slices.BinarySearchFunc(s.lengths, uint64(length), func(c lengthCount, length uint64) int { return cmp.Compare(c.length, length) })
}

// resize notes that a row's length has changed.
func (s *state) resize(before, after int) {
	if i, found := s.find(before); found {
		if s.lengths[i].rows--; s.lengths[i].rows == 0 {
			s.lengths = slices.Delete(s.lengths, i, i+1)
		}
	}
	if i, found := s.find(after); found {
		s.lengths[i].rows++
	} else if after > 0 {
		s.lengths = slices.Insert(s.lengths, i, lengthCount{uint64(after), 1})
	}
}

func (s *state) summary() summary {
	sum := summary{irregular: uint64(s.irregular), edges: uint64(s.edges)}
	for _, c := range s.lengths {
		sum.longest, sum.rows, sum.entries = c.length, sum.rows+c.rows, sum.entries+c.length*c.rows
	}
	return sum
}

func (s *state) encode() (data []byte) {
	sum := s.summary()
	for _, n := range []uint64{sum.longest, sum.rows, sum.entries, sum.irregular} {
		data = binary.AppendUvarint(data, n)
	}
	if s.hasEdges {
		data = binary.AppendUvarint(data, sum.edges)
	}
	for _, c := range s.lengths {
		data = binary.AppendUvarint(binary.AppendUvarint(data, c.length), c.rows)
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
	if x.Declared && x.widened == asDefined && s.longest <= x.Limit {
		return x.Limit, true
	}
	return s.longest, false
}
