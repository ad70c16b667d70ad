package sumproduct

import (
	"cmp"
	"slices"
	"sync"

	"github.com/gstore-db/gstore/internal/match"
)

// piece is the lists of a run of owners, in codes.
type piece[N number] struct {
	owners, ends, keys []uint32
	values             []N // nil if all are 1
}

// load reads the pairs of an edge that lie in the domains of its ends. Its columns are From and To.
func load[N number](p *match.Problem, e *edge, from, to *coding) *factor[N] {
	arc, cost := e.cheaperArc(float64(from.members.Len()), float64(to.members.Len()))
	f, columns := &factor[N]{sizes: []uint32{from.size, to.size}, symmetric: e.undirected && from == to}, []int{0, 1}
	if arc.Reversed != e.Reversed {
		from, to, columns = to, from, []int{1, 0}
	}
	var pieces []*piece[N]
	var adding sync.Mutex
	p.Parallel(from.members.Span(), 1, cost, func(p *match.Problem, ranges match.Ranges) {
		edges := p.Edges
		if e.absent {
			edges = p.Absent
		}
		r := reader[N]{lists: edges[arc.Edge].Forward, meter: p.Meter, from: from, to: to, weighted: !e.absent}
		if arc.Reversed {
			r.lists = edges[arc.Edge].Backward
		}
		for start, end := range ranges {
			if read := r.read(start, end); len(read.owners) > 0 {
				adding.Lock()
				pieces = append(pieces, read)
				adding.Unlock()
			}
		}
	})
	slices.SortFunc(pieces, func(a, b *piece[N]) int { return cmp.Compare(a.owners[0], b.owners[0]) })
	f.tries = []*trie[N]{concatenate(pieces, columns).indexed(from.size)}
	return f
}

// reader reads pieces for one goroutine.
type reader[N number] struct {
	piece[N]
	lists    match.Lists
	meter    *match.Meter
	from, to *coding
	weighted bool
	ids, buf []uint32
}

// read returns the lists of the members at the positions [start, end).
func (r *reader[N]) read(start, end uint32) *piece[N] {
	r.piece = piece[N]{owners: r.owners[:0], ends: r.ends[:0], keys: r.keys[:0]}
	for graph := r.lists.(match.GraphLists); start < end && !r.meter.Stop(1); {
		r.ids, start = r.from.members.AppendChunk(r.ids[:0], start, end, match.ChunkSize)
		for _, v := range r.ids {
			ids, weights := graph.Once(v)
			if r.add(v, ids, weights); r.meter.Stop(1 + len(ids)) {
				break
			}
		}
	}
	return &piece[N]{r.from.appendCodes(nil, r.owners), slices.Clone(r.ends), r.to.appendCodes(nil, r.keys), r.values}
}

func (r *reader[N]) add(v uint32, ids, weights []uint32) {
	kept := r.to.members.Keep(&r.buf, ids)
	if len(kept) == 0 {
		return
	}
	if weights != nil && r.weighted {
		r.values = padWithOnes(r.values, len(r.keys))
		for i, id := range ids {
			if r.to.members.Has(id) {
				r.values = append(r.values, N(weights[i]))
			}
		}
	}
	r.keys = append(r.keys, kept...)
	r.owners, r.ends = append(r.owners, v), append(r.ends, uint32(len(r.keys)))
}

func padWithOnes[N number](values []N, length int) []N {
	for len(values) < length {
		values = append(values, 1)
	}
	return values
}

func concatenate[N number](pieces []*piece[N], columns []int) *trie[N] {
	var lists, entries int
	for _, p := range pieces {
		lists, entries = lists+len(p.owners), entries+len(p.keys)
	}
	owners, starts, keys := make([]uint32, 0, lists), make([]uint32, 1, lists+1), make([]uint32, 0, entries)
	var values []N
	for _, p := range pieces {
		for _, end := range p.ends {
			starts = append(starts, uint32(len(keys))+end)
		}
		if p.values != nil {
			values = append(padWithOnes(slices.Grow(values, entries-len(values)), len(keys)), p.values...)
		}
		owners, keys = append(owners, p.owners...), append(keys, p.keys...)
	}
	if values != nil {
		values = padWithOnes(values, entries)
	}
	return &trie[N]{columns: columns, keys: [][]uint32{owners, keys}, starts: [][]uint32{starts}, values: values}
}

// membersOf returns the factor that is 1 for each member of a domain.
func membersOf[N number](c *coding) *factor[N] {
	t := &trie[N]{columns: []int{0}, keys: [][]uint32{c.appendCodes(nil, c.members.IDs())}}
	return &factor[N]{sizes: []uint32{c.size}, tries: []*trie[N]{t.indexed(c.size)}}
}

// loopsOf returns the diagonal of a factor of two columns.
func loopsOf[N number](f *factor[N]) *factor[N] {
	t, loops := f.tries[0], newRows[N](f.sizes[:1], 0)
	for i, v := range t.keys[0] {
		list := t.keys[1][t.starts[0][i]:t.starts[0][i+1]]
		if at := match.LowerBound(list, v); at < len(list) && list[at] == v {
			loops.add(uint64(v), t.value(t.starts[0][i]+uint32(at)))
		}
	}
	return loops.factor()
}
