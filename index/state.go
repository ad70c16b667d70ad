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

	// A small write changes few of many lengths, so those that were stored stay encoded.
	stored        []byte
	storedSummary summary
	changes       []lengthChange // sorted
}

// lengthChange is how many more rows have a length.
type lengthChange struct {
	length uint64
	rows   int64
}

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
	s.irregular, s.edges, s.stored, s.storedSummary = int64(head.irregular), int64(head.edges), data, head
	return s
}

// resize notes that a row's length has changed.
func (s *state) resize(before, after int) {
	s.addRows(uint64(before), -1)
	s.addRows(uint64(after), 1)
}

func (s *state) addRows(length uint64, rows int64) {
	if length == 0 {
		return
	}
	i, found := slices.BinarySearchFunc(s.changes, length, func(c lengthChange, length uint64) int { return cmp.Compare(c.length, length) })
	if !found {
		s.changes = slices.Insert(s.changes, i, lengthChange{length, rows})
	} else if s.changes[i].rows += rows; s.changes[i].rows == 0 {
		s.changes = slices.Delete(s.changes, i, i+1)
	}
}

// appendLengths appends the stored lengths with their changes, and returns the summary that goes with them.
func (s *state) appendLengths(data []byte) ([]byte, summary) {
	sum := summary{rows: s.storedSummary.rows, entries: s.storedSummary.entries, irregular: uint64(s.irregular), edges: uint64(s.edges)}
	rest := s.stored
	for _, c := range s.changes {
		shorter, longest := lengthsBelow(rest, c.length)
		data, rest, sum.longest = append(data, rest[:shorter]...), rest[shorter:], max(sum.longest, longest)
		var length, rows uint64
		if after := readNumbers(rest, &length, &rows); length == c.length {
			rest = after
		} else {
			rows = 0
		}
		now := uint64(max(0, int64(rows)+c.rows))
		if sum.rows, sum.entries = sum.rows+now-rows, sum.entries+c.length*(now-rows); now > 0 {
			data, sum.longest = binary.AppendUvarint(binary.AppendUvarint(data, c.length), now), c.length
		}
	}
	if len(rest) > 0 {
		sum.longest = s.storedSummary.longest
	}
	return append(data, rest...), sum
}

// lengthsBelow returns the bytes that the lengths below limit take with their counts, and the greatest of them.
func lengthsBelow(data []byte, limit uint64) (size int, longest uint64) {
	for size < len(data) {
		length, n := binary.Uvarint(data[size:])
		if n <= 0 || length >= limit {
			break
		}
		for size += n; size < len(data) && data[size] >= 0x80; {
			size++
		}
		size, longest = min(size+1, len(data)), length
	}
	return size, longest
}

func (s *state) summary() summary {
	_, sum := s.appendLengths(nil)
	return sum
}

func (s *state) encode() []byte {
	// The summary comes first and is known last, so it is put at the end of a room that is left for it.
	const room = 5 * binary.MaxVarintLen64
	data, sum := s.appendLengths(make([]byte, room, room+len(s.stored)+4*len(s.changes)))
	head := make([]byte, 0, room)
	for _, n := range []uint64{sum.longest, sum.rows, sum.entries, sum.irregular} {
		head = binary.AppendUvarint(head, n)
	}
	if s.hasEdges {
		head = binary.AppendUvarint(head, sum.edges)
	}
	data = data[room-len(head):]
	copy(data, head)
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
