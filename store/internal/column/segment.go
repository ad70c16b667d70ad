package column

import (
	"math"
	"slices"
	"sort"
	"strings"
	"unsafe"

	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
)

// segment is the values of a range of nodes, by their offset in it, or those of the edges from them.
type segment struct {
	validFrom uint64
	values    vector.Vector
	// unfit says that it holds nothing, since its records are too large to keep.
	unfit     bool
	textBytes int64

	// The edges that have the property, in order. starts has the first of each source.
	starts, targets []uint32
	ordinals        []uint32 // nil if all are 0
}

const valueBytes = int64(unsafe.Sizeof(schema.Value{}))

func (s *segment) bytes() int64 {
	v := &s.values
	return int64(unsafe.Sizeof(*s)) + s.textBytes + valueBytes*int64(cap(v.Values)) +
		int64(2*cap(v.Codes)+8*(cap(v.Ints)+cap(v.Floats))+cap(v.Nulls)+4*(cap(s.starts)+cap(s.targets)+cap(s.ordinals)))
}

// absent is the position of an edge that lacks the property.
const absent = math.MaxUint32

// position returns where the value of an edge is. It is likely to be at guess.
func (s *segment) position(e schema.EdgeID, guess uint32) uint32 {
	offset := e.Source % segmentNodes
	from, to := s.starts[offset], s.starts[offset+1]
	if guess < from || guess >= to || s.compare(guess, e) != 0 {
		guess = from + uint32(sort.Search(int(to-from), func(i int) bool { return s.compare(from+uint32(i), e) >= 0 }))
		if guess == to || s.compare(guess, e) != 0 {
			return absent
		}
	}
	return guess
}

func (s *segment) compare(i uint32, e schema.EdgeID) int64 {
	if s.targets[i] != e.Target {
		return int64(s.targets[i]) - int64(e.Target)
	}
	if s.ordinals == nil {
		return -int64(e.Ordinal)
	}
	return int64(s.ordinals[i]) - int64(e.Ordinal)
}

// setEdges notes whose the values are.
func (s *segment) setEdges(edges []schema.EdgeID) {
	s.starts, s.targets = make([]uint32, segmentNodes+1), make([]uint32, len(edges))
	for i, e := range edges {
		s.starts[e.Source%segmentNodes+1]++
		if s.targets[i] = e.Target; e.Ordinal == 0 {
			continue
		}
		if s.ordinals == nil {
			s.ordinals = make([]uint32, len(s.targets))
		}
		s.ordinals[i] = e.Ordinal
	}
	for i := range segmentNodes {
		s.starts[i+1] += s.starts[i]
	}
}

// setPlain keeps a copy of values with no dictionary.
func (s *segment) setPlain(values []schema.Value) {
	s.values = vector.Vector{Form: vector.Values, Values: values}
	if s.values.Narrow(); s.values.Form != vector.Values {
		s.values.Values = nil
		return
	}
	for _, v := range values {
		s.textBytes += int64(len(v.Text()))
	}
	var texts strings.Builder
	texts.Grow(int(s.textBytes))
	s.values.Values = slices.Clone(values)
	for i, v := range values {
		if v.Kind() == schema.KindString {
			from := texts.Len()
			texts.WriteString(v.Text())
			s.values.Values[i] = schema.StringValue(texts.String()[from:])
		}
	}
}
