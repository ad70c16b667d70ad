package index

import (
	"math"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Fetcher runs a plan. It reads each row and probes each pair once, and holds the
// subgraph in memory for the kernels.
type Fetcher struct {
	// Problem is the pattern over the fetched subgraph. The caller sets the supplied edges.
	Problem *match.Problem
	// Staged lets Fetch read only a part, and leaves the rest to Next. Each binding of all the
	// nodes is in one part, which does not serve a simulation.
	Staged bool
	// Remembers makes a fetch read nothing that an earlier one has, for as long as it is set. The graph must stay the same.
	Remembers bool

	plan    *Plan
	binding *source.Binding
	run     *source.Run

	ids          [][]uint32 // by node, the candidates
	fetched      []int      // how many there were before any was ruled out
	sets         []match.Set
	sieves       []source.NodeFilter
	rows         map[*accessPath]*pathRows
	edges        []fetchedEdge
	predicates   []fetchedPredicate
	uncounted    int64 // reads of the subgraph, which cost nothing
	buffer, kept []uint32
	given        [][]uint32 // by node
	finders      []finder   // by step

	ancestors []schema.NodeSet // by node: itself, and those from which its candidates are reached
	splits    []split
	work      int
	memory    *fetchMemory // nil while all is in one stage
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
		given: make([][]uint32, n), finders: make([]finder, n), ancestors: make([]schema.NodeSet, n),
	}
	for i, step := range plan.fetches {
		f.finders[i], f.ancestors[step.node] = finder{lookup: step.lookup, run: b.Run}, schema.NodeSet(0).With(step.node)
		for j := 0; step.path != nil && j < len(step.path.places); j++ {
			f.ancestors[step.node] |= f.ancestors[step.path.places[j].other]
		}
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
	f.predicates = fetchPredicates(b, plan.predicates)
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
	f.Forget()
	for _, rows := range f.rows {
		rows.read = false
	}
	for _, step := range f.plan.fetches {
		if step.lookup == nil && step.path == nil {
			f.given[step.node] = given(step.node)
		}
	}
	blamed, ok := f.fetchFrom(0, 0)
	return ok || f.Next(blamed)
}

// Forget drops the stages that are left, and what was kept for them.
func (f *Fetcher) Forget() {
	if f.splits, f.work = nil, 0; f.Remembers {
		f.remember()
	} else {
		f.memory = nil
	}
	for i := range f.finders {
		f.finders[i].Reset()
	}
	for _, fetcher := range f.predicates {
		fetcher.Forget()
	}
}

// fetchFrom runs the plan from a step on. If a node has no candidate, it blames those that led to it.
func (f *Fetcher) fetchFrom(step int, from uint32) (blamed schema.NodeSet, ok bool) {
	for ; step < len(f.plan.fetches); step, from = step+1, 0 {
		if !f.fetchNode(step, from) {
			return f.ancestors[f.plan.fetches[step].node], false
		}
	}
	for i := range f.predicates {
		if !f.applyPredicate(i) {
			return 0, false
		}
	}
	for i := range f.plan.verifications {
		f.verify(&f.plan.verifications[i])
		f.reportSizes(&f.plan.verifications[i])
	}
	return 0, !f.run.Meter.Stop(1)
}

func (f *Fetcher) fetchNode(i int, from uint32) bool {
	step := &f.plan.fetches[i]
	ids := f.ids[step.node][:0]
	switch {
	case step.lookup != nil && f.Staged:
		ids = match.SortIDs(append(ids, f.lookUpPart(i, from)...))
	case step.lookup != nil:
		found, _ := f.finders[i].First(math.MaxInt)
		ids = match.SortIDs(append(ids, found...))
	case step.path != nil:
		to := uint32(match.End)
		if f.Staged {
			to = f.limitRows(i, from)
		}
		ids = f.counted(ids, f.read(step.path, from, to))
	default:
		ids = append(ids, f.given[step.node]...)
	}
	switch {
	case step.lookup == nil && step.path == nil:
	case f.memory == nil:
		f.run.Meter.Nodes += int64(len(ids))
	default:
		f.buffer = keepUnseen(&f.memory.candidates[step.node], append(f.buffer[:0], ids...))
		f.run.Meter.Nodes += int64(len(f.buffer))
	}
	f.ids[step.node], f.fetched[step.node], f.work = ids, len(ids), f.work+len(ids)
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

// read returns the rows of an access path, with at least their entries in [from, to).
func (f *Fetcher) read(w *accessPath, from, to uint32) *pathRows {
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
		switch {
		case len(w.places) > 1:
			f.readStar(w, rows, from, to)
		case f.memory == nil:
			f.readNeighbours(w, rows)
		default:
			f.eachRow(w, func(r storedRow) bool {
				row := f.readPart(r, from, to)
				rows.tables[r.table].Append(r.tuple[0], row)
				return !f.run.Meter.Stop(1 + len(row))
			})
		}
	}
	return rows
}

func (f *Fetcher) readPart(r storedRow, from, to uint32) []uint32 {
	row := f.prefixOf(r).between(from, to)
	f.work += len(row)
	return row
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

func (f *Fetcher) readStar(w *accessPath, rows *pathRows, from, to uint32) {
	rows.pairs = slices.Grow(rows.pairs[:0], len(w.places))[:len(w.places)]
	for i := range rows.pairs {
		rows.pairs[i] = rows.pairs[i][:0]
	}
	var key []byte
	var row []uint32
	f.eachRow(w, func(r storedRow) bool {
		tuple := r.tuple[:len(w.places)]
		if f.memory != nil {
			row = f.readPart(r, from, to)
		} else {
			key = appendTupleKey(key[:0], tuple)
			f.buffer = r.sets.Append(f.buffer[:0], key)
			row, f.run.Meter.Edges = f.buffer, f.run.Meter.Edges+int64(len(f.buffer))
		}
		for i, member := range tuple {
			rows.pairs[i] = appendPairs(rows.pairs[i], member, row)
		}
		return !f.run.Meter.Step(1) && !f.run.Meter.Stop(8+len(row)) // a row may be empty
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
