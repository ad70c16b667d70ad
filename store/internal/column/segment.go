package column

import (
	"math"
	"slices"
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
	if from <= guess && guess < to && s.compare(guess, e) == 0 {
		return guess
	}
	const short = 16
	for to-from > short {
		if middle := from + (to-from)/2; s.compare(middle, e) <= 0 {
			from = middle
		} else {
			to = middle
		}
	}
	for ; from < to; from++ {
		if s.compare(from, e) == 0 {
			return from
		}
	}
	return absent
}

// positions sets those of some edges, and reports whether all are there. They must be of its type and range.
func (s *segment) positions(dst []uint32, edges []schema.EdgeID) (complete bool) {
	starts, next := (*[segmentNodes + 1]uint32)(s.starts), uint32(0)
	complete = true
	for i, e := range edges {
		// A scan asks for one after the other.
		if offset := e.Source % segmentNodes; next < starts[offset] || next >= starts[offset+1] || s.targets[next] != e.Target || s.ordinals != nil || e.Ordinal != 0 {
			next = s.position(e, next)
			complete = complete && next != absent
		}
		dst[i], next = next, next+1
	}
	return complete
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
