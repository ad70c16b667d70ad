package index

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/simulation"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Fetcher runs a plan. It reads each row and probes each pair once, and holds the
// subgraph in memory for the kernels.
type Fetcher struct {
	// Problem is the pattern over the fetched subgraph. The caller sets the supplied edges.
	Problem *match.Problem

	plan    *Plan
	binding *source.Binding
	run     *source.Run

	ids          [][]uint32 // by node, the candidates
	fetched      []int      // how many there were before any was ruled out
	sets         []match.Set
	sieves       []source.NodeFilter
	rows         map[*accessPath]*pathRows
	edges        []fetchedEdge
	predicates   []*Fetcher
	uncounted    int64 // reads of the subgraph, which cost nothing
	buffer, kept []uint32
}

// pathRows is what an access path has read: by table and place, the counted nodes next to each member.
type pathRows struct {
	read   bool
	tables []match.Table
	pairs  [][]store.Pair
}

type fetchedEdge struct {
	fromLeft bool
	links    []fetchedLink
}

// fetchedLink is the pairs of a link, from the end that they were read from.
type fetchedLink struct {
	table      *match.Table // nil if empty
	own        match.Table  // for pairs that were probed
	reverse    match.Table
	transposed bool
}

// NewFetcher prepares to run a bounded plan for the pattern of b.
func NewFetcher(b *source.Binding, plan *Plan) *Fetcher {
	n := len(b.Nodes)
	f := &Fetcher{
		Problem: b.Problem(), plan: plan, binding: b, run: b.Run, rows: map[*accessPath]*pathRows{},
		ids: make([][]uint32, n), fetched: make([]int, n),
		sets: make([]match.Set, n), sieves: make([]source.NodeFilter, n), edges: make([]fetchedEdge, len(b.Edges)),
	}
	for _, step := range plan.fetches {
		f.Problem.Domains[step.node] = &f.sets[step.node]
		f.sieves[step.node], _ = b.Filters(step.node, step.guarantee())
	}
	for _, v := range plan.verifications {
		edge := &f.edges[v.edge]
		edge.links = make([]fetchedLink, len(b.Links[v.edge]))
		edge.fromLeft = v.path == nil || b.Edges[v.edge].Left != v.path.node
		from := b.GraphSource(v.edge)
		from.Open, from.Stored, from.Reads = edge.open, false, &f.uncounted
		f.Problem.Edges[v.edge] = b.Edge(v.edge, from)
	}
	for i, predicate := range plan.predicates {
		f.predicates = append(f.predicates, NewFetcher(b.Bind(b.Predicates[i].Pattern), predicate))
	}
	return f
}

// guarantee returns what is true of all candidates as they are fetched.
func (f *fetch) guarantee() (known schema.PatternNode) {
	switch {
	case f.path != nil && len(f.path.tables) == 1:
		known.Labels = []string{f.path.tables[0].Label}
	case f.lookup != nil && f.lookup.table != nil:
		known.Labels = []string{f.lookup.table.Label}
	case f.lookup != nil && f.lookup.values.Op == schema.OpEqual:
		known.Conditions = []schema.Condition{*f.lookup.values}
	}
	return known
}

func (e *fetchedEdge) open(i int, fromLeft bool) source.Adjacency {
	link := &e.links[i]
	switch {
	case link.table == nil:
		return new(match.Table)
	case fromLeft == e.fromLeft:
		return link.table
	case !link.transposed:
		link.reverse.SetTransposed(link.table)
		link.transposed = true
	}
	return &link.reverse
}

// Fetch reads the subgraph, and reports whether every node has a candidate. given
// returns the candidates of a given node, sorted. Before each call but the first, the
// binding must have been reset.
func (f *Fetcher) Fetch(given func(u int) []uint32) bool {
	for _, rows := range f.rows {
		rows.read = false
	}
	for i := range f.plan.fetches {
		if !f.fetchNode(&f.plan.fetches[i], given) {
			return false
		}
	}
	for i, fetcher := range f.predicates {
		predicate := &f.binding.Predicates[i]
		var sets []*match.Set
		if fetcher.Fetch(func(int) []uint32 { return f.ids[predicate.Focus] }) {
			sets = simulation.Matches(fetcher.Problem, true)
		}
		ids := &f.ids[predicate.Focus]
		if !f.settle(predicate.Focus, source.KeepByFocus(ids, *ids, source.Focus(sets), predicate.Negated)) {
			return false
		}
	}
	for i := range f.plan.verifications {
		f.verify(&f.plan.verifications[i])
		f.reportSizes(&f.plan.verifications[i])
	}
	return !f.run.Meter.Stop(1)
}

func (f *Fetcher) fetchNode(step *fetch, given func(u int) []uint32) bool {
	ids := f.ids[step.node][:0]
	switch {
	case step.lookup != nil:
		ids = match.SortIDs(step.lookup.find(ids, f.run))
	case step.path != nil:
		ids = f.counted(ids, f.read(step.path))
	default:
		ids = append(ids, given(step.node)...)
	}
	if step.lookup != nil || step.path != nil {
		f.run.Meter.Nodes += int64(len(ids))
	}
	f.ids[step.node], f.fetched[step.node] = ids, len(ids)
	return f.settle(step.node, f.sieves[step.node].Keep(&f.ids[step.node], ids))
}

func (f *Fetcher) settle(u int, ids []uint32) bool {
	f.ids[u] = append(f.ids[u][:0], ids...)
	f.sets[u].Reset(f.ids[u])
	return len(ids) > 0 && !f.run.Meter.Stop(len(ids))
}

// counted appends the distinct nodes that rows hold.
func (f *Fetcher) counted(dst []uint32, rows *pathRows) []uint32 {
	lists := 0
	for i := range rows.tables {
		for _, ids := range rows.tables[i].All() {
			dst, lists = append(dst, ids...), lists+1
		}
		if rows.pairs != nil {
			break // each place of a star has the same counted nodes
		}
	}
	if lists > 1 {
		return match.SortIDs(dst)
	}
	return dst
}

func (f *Fetcher) read(w *accessPath) *pathRows {
	rows := f.rows[w]
	if rows == nil {
		rows = &pathRows{tables: make([]match.Table, max(len(w.tables), len(w.places)))}
		f.rows[w] = rows
	}
	if !rows.read {
		rows.read = true
		for i := range rows.tables {
			rows.tables[i].Clear()
		}
		if len(w.places) > 1 {
			f.readStar(w, rows)
		} else {
			f.readNeighbours(w, rows)
		}
	}
	return rows
}

func (f *Fetcher) readNeighbours(w *accessPath, rows *pathRows) {
	const prefetched = 32
	meter := &f.run.Meter
	for i, x := range w.tables {
		table := x.neighbourRows(f.run.Tx)
		owners := f.ids[w.places[0].other]
		for k, v := range owners {
			if k%prefetched == 0 {
				table.listsOf(v).Prefetch(owners[k:min(len(owners), k+prefetched)])
			}
			row := table.list(v)
			rows.tables[i].Append(v, row)
			if meter.Edges += int64(len(row)); meter.Stop(1 + len(row)) {
				return
			}
		}
	}
}

func (f *Fetcher) readStar(w *accessPath, rows *pathRows) {
	meter, sets := &f.run.Meter, w.tables[0].sets(f.run.Tx)
	rows.pairs = slices.Grow(rows.pairs[:0], len(w.places))[:len(w.places)]
	places := make([][]uint32, len(w.places))
	for i, at := range w.places {
		if places[i], rows.pairs[i] = f.ids[at.other], rows.pairs[i][:0]; w.firstUse(i) != i {
			places[i] = []uint32{0} // filled in below
		}
	}
	var key []byte
	eachTuple(places, func(tuple []uint32) bool {
		for i := range tuple {
			tuple[i] = tuple[w.firstUse(i)]
		}
		key = appendTupleKey(key[:0], tuple)
		f.buffer = sets.Append(f.buffer[:0], key)
		for i, member := range tuple {
			rows.pairs[i] = appendPairs(rows.pairs[i], member, f.buffer)
		}
		meter.Edges += int64(len(f.buffer))
		return !meter.Stop(8 + len(f.buffer))
	})
	for i, pairs := range rows.pairs {
		store.SortPairs(pairs)
		for pairs = slices.Compact(pairs); len(pairs) > 0; {
			owner := pairs[0].Owner()
			for f.buffer = f.buffer[:0]; len(pairs) > 0 && pairs[0].Owner() == owner; pairs = pairs[1:] {
				f.buffer = append(f.buffer, pairs[0].ID())
			}
			rows.tables[i].Append(owner, f.buffer)
		}
	}
}
