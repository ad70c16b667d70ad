package index

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/store"
)

func (f *Fetcher) verify(v *verification) {
	edge, pattern := &f.edges[v.edge], &f.binding.Edges[v.edge]
	for i := range edge.links {
		edge.links[i].table, edge.links[i].transposed = nil, false
	}
	if v.path == nil {
		onlyLoops := pattern.Left == pattern.Right && !f.binding.Mode.Simulates()
		f.probe(v.edge, pattern.Left, func(left uint32) []uint32 {
			if onlyLoops {
				return append(f.kept[:0], left)
			}
			return f.ids[pattern.Right]
		})
		return
	}
	if rows := f.rows[v.path]; f.Staged && f.memory == nil && (rows == nil || !rows.read) && !f.fits(v.path) {
		f.remember() // so that the rows are read only as far as the last candidate
	}
	candidates := f.ids[v.path.node]
	rows := f.read(v.path, candidates[0], candidates[len(candidates)-1]+1)
	tables := rows.tables[v.place:]
	if len(v.path.places) > 1 {
		tables = tables[:1]
	}
	if v.path.exact(v.place) {
		for i, x := range v.path.tables {
			m := &x.members[v.place]
			for j, link := range f.binding.Links[v.edge] {
				if slices.Contains(m.types, link.Type) && link.Direction(!edge.fromLeft) == m.direction {
					edge.links[j].table = &tables[i]
				}
			}
		}
		return
	}
	f.probe(v.edge, v.path.places[v.place].other, func(member uint32) []uint32 {
		f.kept = f.kept[:0]
		for i := range tables {
			f.kept = append(f.kept, tables[i].List(member)...)
		}
		return f.sets[v.path.node].Keep(&f.kept, match.SortIDs(f.kept))
	})
}

// reportSizes tells the kernels the true size of a fetched edge, and whether its rows hold only candidates.
func (f *Fetcher) reportSizes(v *verification) {
	e := v.edge
	edge := &f.Problem.Edges[e]
	confines := v.path != nil && len(f.ids[v.path.node]) == f.fetched[v.path.node] &&
		slices.ContainsFunc(f.plan.fetches, func(step fetch) bool { return step.path == v.path })
	if edge.LeftWithin, edge.RightWithin = nil, nil; confines && f.edges[e].fromLeft {
		edge.RightWithin = &f.sets[edge.Right]
	} else if confines {
		edge.LeftWithin = &f.sets[edge.Left]
	}
	// A row has at most N nodes, but nothing limits the rows that a node is in.
	edge.LeftSkewed, edge.RightSkewed = !f.edges[e].fromLeft, f.edges[e].fromLeft
	edge.Pairs, edge.Lefts, edge.Rights = 0, float64(len(f.ids[edge.Left])), float64(len(f.ids[edge.Right]))
	for i := range f.edges[e].links {
		if table := f.edges[e].links[i].table; table != nil {
			edge.Pairs += float64(table.Entries())
		}
	}
}

// probe asks the graph which edges join each candidate of the node u to its partners, which
// are sorted. Where a candidate has fewer neighbours than partners it reads those instead, so
// that two large sets do not cost their product.
func (f *Fetcher) probe(e, u int, partners func(v uint32) []uint32) {
	edge := &f.edges[e]
	for i := range edge.links {
		edge.links[i].own.Clear()
		edge.links[i].table = &edge.links[i].own
	}
	for _, v := range f.ids[u] {
		others := partners(v)
		var known *probed
		unknown := others
		if f.memory != nil {
			known = f.memory.probed(e, v, len(edge.links))
			unknown = known.unknown(others)
		}
		reads := f.probeCost(e, v, len(unknown))
		whole := reads < len(unknown)
		for i := range edge.links {
			var found []uint32
			if lists := f.listsOf(e, i); whole {
				found = lists.List(v)
			} else {
				found = source.NodeFilterFunc(func(w uint32) bool { return lists.Has(v, w) }).Keep(&f.buffer, unknown)
			}
			if known != nil {
				known.found[i] = union(known.found[i], found)
				found = known.found[i]
			}
			if whole || known != nil {
				found = match.Intersect(&f.buffer, found, others)
			}
			edge.links[i].own.Append(v, found)
		}
		if known != nil {
			f.memory.entries += int64(reads)
		}
		if known != nil && whole {
			known.whole, known.asked = true, nil
		} else if known != nil {
			known.asked = union(known.asked, unknown)
		}
		if f.run.Meter.Edges += int64(reads); f.run.Meter.Stop(1 + reads) {
			return
		}
	}
}

func (f *Fetcher) listsOf(e, i int) *store.Lists {
	link := f.binding.Links[e][i]
	return f.run.Tx.Edges(link.Type).Lists(link.Direction(f.edges[e].fromLeft))
}

// fewPartners are not worth measuring the lists for.
const fewPartners = 8

// probeCost returns the number of partners, or that of the neighbours of v if it is less.
func (f *Fetcher) probeCost(e int, v uint32, partners int) int {
	if partners <= fewPartners {
		return partners
	}
	degree := 0
	for i := range f.edges[e].links {
		degree += f.listsOf(e, i).Len(v)
	}
	return min(partners, degree)
}
