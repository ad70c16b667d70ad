package column

import (
	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
)

// Reader reads the cache for one goroutine and one snapshot. What it does not find must be read from the records.
type Reader struct {
	Cache    *Cache
	Revision uint64
	// Loads says that the snapshot is durable, so that it may load segments from Records.
	Loads   bool
	Records Records

	// For each row of a batch: its node or source, its segment, and its position in that.
	ids, positions []uint32
	segments       []*segment
}

func (r *Reader) column(owner Owner, property uint32, rows int) *column {
	col := r.Cache.find(owner, property)
	if col == nil && r.Loads {
		col = r.Cache.open(owner, property, int64(rows))
	}
	if now := r.Cache.clock.Load(); col != nil && col.usedAt.Load() != now {
		col.usedAt.Store(now)
	}
	return col
}

func (r *Reader) usable(s *segment) *segment {
	if s == nil || s.unfit || s.validFrom > r.Revision {
		return nil
	}
	return s
}

// segment returns the segment of a node, or nil.
func (r *Reader) segment(col *column, node uint32, misses int64, wait bool) *segment {
	if place := col.slot(node >> segmentBits); place != nil {
		if s := place.segment.Load(); s != nil {
			return r.usable(s)
		}
	}
	if col == nil {
		return nil
	}
	return r.miss(col, node>>segmentBits, misses, wait)
}

func (col *column) at(s *segment, position uint32) schema.Value {
	if position == absent {
		return schema.Value{}
	}
	if s.values.Form == vector.Coded {
		return col.coder.dictionary.Load().Values[s.values.Codes[position]]
	}
	return s.values.At(int(position))
}

// Node returns a property of a node, if that is cached.
func (r *Reader) Node(id, property uint32) (_ schema.Value, ok bool) {
	col := r.column(Nodes, property, 1)
	if s := r.segment(col, id, 1, false); s != nil {
		return col.at(s, id%segmentNodes), true
	}
	return schema.Value{}, false
}

// Edge returns a property of an edge, if that is cached.
func (r *Reader) Edge(e schema.EdgeID, property uint32) (_ schema.Value, ok bool) {
	col := r.column(EdgesOf(e.Type), property, 1)
	if s := r.segment(col, e.Source, 1, false); s != nil {
		return col.at(s, s.position(e, 0)), true
	}
	return schema.Value{}, false
}

// Nodes sets dst to a property of some nodes, if all of that is cached.
func (r *Reader) Nodes(dst *vector.Vector, ids []uint32, property uint32) bool {
	col := r.column(Nodes, property, len(ids))
	if col == nil {
		return false
	}
	if r.nodeCodes(dst, col, ids) {
		return true
	}
	if !r.findSegments(col, ids) {
		return false
	}
	for i := range vector.Resize(&r.positions, len(ids)) {
		r.positions[i] = ids[i] % segmentNodes
	}
	r.collect(dst, col, true)
	return true
}

// nodeCodes is the short way of Nodes, for segments that are there and coded.
func (r *Reader) nodeCodes(dst *vector.Vector, col *column, ids []uint32) bool {
	var from *[segmentNodes]uint16
	pages, codes, current := *col.pages.Load(), dst.MakeCodes(len(ids), nil), ^uint32(0)
	for i, id := range ids {
		if number := id >> segmentBits; number != current {
			if int(number/pageSlots) >= len(pages) || pages[number/pageSlots] == nil {
				return false
			}
			s := pages[number/pageSlots][number%pageSlots].segment.Load()
			if s == nil || len(s.values.Codes) < segmentNodes || s.validFrom > r.Revision {
				return false
			}
			from, current = (*[segmentNodes]uint16)(s.values.Codes), number
		}
		codes[i] = from[id%segmentNodes]
	}
	dst.Dictionary = col.coder.dictionary.Load() // last, so that it has all those codes
	return true
}

// Edges sets dst to a property of some edges, if they are of one type and all of that is cached.
func (r *Reader) Edges(dst *vector.Vector, edges []schema.EdgeID, property uint32) bool {
	var types, sources uint32 // the bits in which they differ
	for _, e := range edges {
		types, sources = types|(e.Type^edges[0].Type), sources|(e.Source^edges[0].Source)
	}
	col, positions := r.column(EdgesOf(edges[0].Type), property, len(edges)), vector.Resize(&r.positions, len(edges))
	if col == nil || types != 0 {
		return false
	}
	if place := col.slot(edges[0].Source >> segmentBits); place != nil && sources < segmentNodes {
		if s := r.usable(place.segment.Load()); s != nil && s.positions(positions, edges) {
			dst.Take(&s.values, positions)
			dst.Dictionary = col.coder.dictionary.Load()
			return true
		}
	}
	for i := range vector.Resize(&r.ids, len(edges)) {
		r.ids[i] = edges[i].Source
	}
	if !r.findSegments(col, r.ids) {
		return false
	}
	complete := true
	for from, to := 0, 0; from < len(edges); from = to {
		for to++; to < len(edges) && r.segments[to] == r.segments[from]; {
			to++
		}
		complete = r.segments[from].positions(positions[from:to], edges[from:to]) && complete
	}
	r.collect(dst, col, complete)
	return true
}

// findSegments reports whether each node has its segment. It waits for another goroutine's load only when it has none of its own left.
func (r *Reader) findSegments(col *column, ids []uint32) (all bool) {
	segments := vector.Resize(&r.segments, len(ids))
	for _, wait := range [...]bool{false, true} {
		all = true
		for from, to := 0, 0; from < len(ids); from = to {
			for to++; to < len(ids) && ids[to]>>segmentBits == ids[from]>>segmentBits; {
				to++
			}
			misses := int64(to-from) * batchWeight
			if wait {
				misses = 0
			}
			s := r.segment(col, ids[from], misses, wait)
			vector.Fill(segments[from:to], s)
			all = all && s != nil
		}
		if all {
			break
		}
	}
	return all
}

// collect reads the values at the positions, in the narrowest form that their segments have in common. Unless complete, some are absent.
func (r *Reader) collect(dst *vector.Vector, col *column, complete bool) {
	var forms, nulls int
	var last *segment
	for _, s := range r.segments {
		if s != last {
			forms, nulls, last = forms|1<<s.values.Form, nulls|len(s.values.Nulls), s
		}
	}
	d := col.coder.dictionary.Load()
	holds := func(form vector.Form, kind schema.Kind) bool {
		return complete && nulls == 0 && forms&^(1<<vector.Coded) == 1<<form && (forms == 1<<form || d.Kinds.Only(kind))
	}
	switch n := len(r.segments); {
	case forms == 1<<vector.Coded:
		codes := dst.MakeCodes(n, d)
		for i, s := range r.segments {
			if codes[i] = vector.Null; r.positions[i] != absent {
				codes[i] = s.values.Codes[r.positions[i]]
			}
		}
	case holds(vector.Ints, schema.KindInt):
		collectNumbers(r, dst, dst.MakeInts(n), d, func(v *vector.Vector) []int64 { return v.Ints }, schema.Value.Int)
	case holds(vector.Floats, schema.KindFloat):
		collectNumbers(r, dst, dst.MakeFloats(n), d, func(v *vector.Vector) []float64 { return v.Floats }, schema.Value.Float)
	default:
		values := dst.MakeValues(n)
		for i, s := range r.segments {
			values[i] = col.at(s, r.positions[i])
		}
		dst.Narrow()
	}
	clear(r.segments) // or they would outlive their place in the cache
}

// collectNumbers reads from segments that have either such numbers, or codes of them.
func collectNumbers[N int64 | float64](r *Reader, dst *vector.Vector, to []N, d *vector.Dictionary, numbersOf func(*vector.Vector) []N, decode func(schema.Value) N) {
	var last *segment
	var numbers []N
	for i, s := range r.segments {
		if s != last {
			last, numbers = s, numbersOf(&s.values)
		}
		if s.values.Form != vector.Coded {
			to[i] = numbers[r.positions[i]]
		} else if code := s.values.Codes[r.positions[i]]; code != vector.Null {
			to[i] = decode(d.Values[code])
		} else {
			dst.SetNull(i)
		}
	}
}
