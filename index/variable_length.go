package index

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Walk bounds a search that starts at one node with these labels and follows edges like
// edge, from its left end, for up to so many steps. The bound's edges are also the most
// paths of one step or more. ok is false if no bound is proved.
func Walk(tx *store.Tx, all []*Index, labels []string, edge *schema.PatternEdge, steps int) (bound Bound, ok bool) {
	route := NewRoute(tx, all, labels, edge, steps)
	if route == nil {
		return Bound{}, false
	}
	return Bound{Edges: route.Tally(1, 1).Trails, Measured: true}, true
}

// Route is the tables that bound each step of a variable-length edge, on the data as it is now.
//
// A search reads the adjacency, and the nodes on its way have no labels in the query. So each step needs a
// table whose rows are whole lists. With no upper limit, each node must have at most one neighbour.
type Route struct {
	steps  []routeStep
	length int // the last of the steps is repeated up to here
	// Chain says that only the length of the graph's chains ends a search.
	Chain bool
	// ends counts the nodes that any step can reach, and stored the entries of all lists.
	ends, stored uint64
	used         []*Index
}

// routeStep has, for each type and direction, the tables that bound it.
type routeStep struct {
	tables   [][]summary
	ends     farEnds
	parallel uint64
}

// longestRoute is the most steps that are priced one by one, so that working out a bound is quick.
const longestRoute = 64

// NewRoute returns the route of a [Walk], or nil if it has no bound. It is valid until the next write.
func NewRoute(tx *store.Tx, all []*Index, labels []string, edge *schema.PatternEdge, steps int) *Route {
	r, links := &Route{length: steps}, source.LinksOf(tx, edge)
	for len(r.steps) < min(steps, longestRoute) {
		step, reached, ok := r.stepFrom(tx, all, labels, links)
		if !ok {
			return nil
		}
		if r.steps = append(r.steps, step); step.read(1, 1) == 0 {
			r.length = len(r.steps)
			return r
		}
		if slices.Equal(labels, reached) {
			break // all further steps are like this one
		}
		labels = reached
	}
	if r.Chain = steps > longestRoute; r.Chain &&
		(len(r.steps) == longestRoute || slices.ContainsFunc(r.steps, func(s routeStep) bool { return s.read(1, 1) > 1 })) {
		return nil
	}
	return r
}

// stepFrom returns the step from nodes with some labels, and the labels of all that it reaches.
func (r *Route) stepFrom(tx *store.Tx, all []*Index, labels []string, links []source.Link) (step routeStep, reached []string, ok bool) {
	var stored uint64
	for i, link := range links {
		tables := wholeLists(tx, all, labels, link)
		if r.used = append(r.used, tables...); len(tables) == 0 {
			return step, nil, false
		}
		var sums []summary
		var guaranteed []string
		for _, x := range tables {
			sums, guaranteed = append(sums, x.summary(tx)), append(guaranteed, x.Label)
		}
		stats := tx.TypeStats(link.Type)
		step.ends.add(stats, link.Direction(true))
		step.tables, step.parallel, stored = append(step.tables, sums), step.parallel+parallelEdges(tx, link.Type), stored+uint64(stats.Pairs)
		if i == 0 {
			reached = guaranteed
		}
		reached = slices.DeleteFunc(reached, func(label string) bool { return label == "" || !slices.Contains(guaranteed, label) })
	}
	anywhere := min(step.ends.nodes, uint64(tx.LabelStats(store.EveryNode).Nodes))
	step.ends.nodes = pricing{tx: tx, now: true}.labelled(reached, anywhere)
	r.ends, r.stored = min(anywhere, r.ends+step.ends.nodes), stored
	return step, reached, true
}

func (s *routeStep) read(readings, repeats uint64) (entries uint64) {
	for _, tables := range s.tables {
		least := uint64(saturate.Max)
		for _, table := range tables {
			least = min(least, table.mostRead(readings, repeats))
		}
		entries = saturate.Add(entries, least)
	}
	return entries
}

// RouteTally bounds several searches along a route together. It leaves out the empty path.
type RouteTally struct {
	// Trails counts all paths, and TrailReads the entries that it takes to follow each of them.
	Trails, TrailReads uint64
	// Reached counts the different ends of each search, and ReachReads the entries that it takes to find them breadth first.
	Reached, ReachReads uint64
	// Ends counts the different ends of all searches, and Stored the entries of all the lists that they can read.
	Ends, Stored uint64
}

// Tally prices so many searches, of which at most repeats start at the same node.
func (r *Route) Tally(searches, repeats uint64) (t RouteTally) {
	t.Ends, t.Stored = r.ends, r.stored
	if r.Chain {
		return r.tallyChains(t, searches)
	}
	r.tallyTrails(&t, searches, min(searches, repeats))
	r.tallyReach(&t)
	t.Reached, t.ReachReads = min(t.TrailReads, saturate.Mul(searches, t.Reached)), min(t.TrailReads, saturate.Mul(searches, t.ReachReads))
	return t
}

func (r *Route) step(i int) *routeStep { return &r.steps[min(i, len(r.steps)-1)] }

func (r *Route) tallyTrails(t *RouteTally, paths, repeats uint64) {
	for i := range r.length {
		s := r.step(i)
		reads := s.read(paths, repeats)
		// A parallel edge adds one path for each that has come to its start.
		paths = saturate.Add(reads, saturate.Mul(repeats, s.parallel))
		repeats = min(paths, saturate.Mul(repeats, s.ends.lists+s.parallel))
		t.Trails, t.TrailReads = saturate.Add(t.Trails, paths), saturate.Add(t.TrailReads, reads)
	}
}

// tallyReach prices one search that reads no list twice.
func (r *Route) tallyReach(t *RouteTally) {
	frontier := uint64(1)
	for i := range r.length {
		reads := r.step(i).read(frontier, 1)
		frontier = min(reads, r.step(i).ends.nodes)
		t.Reached, t.ReachReads = saturate.Add(t.Reached, frontier), saturate.Add(t.ReachReads, reads)
	}
	t.Reached, t.ReachReads = min(t.Reached, t.Ends), min(t.ReachReads, t.Stored)
}

// tallyChains prices searches in which each node has at most one neighbour.
func (r *Route) tallyChains(t RouteTally, searches uint64) RouteTally {
	// Each edge but one that closes a cycle leads to a new node.
	depth := min(t.Stored, t.Ends+1)
	// With k parallel edges, there are at most (k+1)! orders in which a trail takes them.
	parallel := r.steps[0].parallel
	trails := depth + parallel
	for k := parallel + 1; k > 1 && trails < saturate.Max; k-- {
		trails = saturate.Mul(trails, k)
	}
	t.Reached = saturate.Mul(searches, depth)
	t.ReachReads, t.Trails = t.Reached, saturate.Mul(searches, trails)
	t.TrailReads = saturate.Add(t.Trails, searches) // the last node may have an edge that has been taken
	return t
}
