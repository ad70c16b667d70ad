package join

import (
	"cmp"
	"math"
	"runtime"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/price"
	"github.com/gstore-db/gstore/schema"
)

// Unplanned describes a join whose order is chosen only as it runs, from the sizes of what has been read by then.
type Unplanned struct {
	Starts float64
	Given  schema.NodeSet
	// Sizes has the most candidates of each node in one start. With Exact the planner knows how many there are.
	Sizes []float64
	Exact bool
	Edges []UnplannedEdge
	// Walks, if set, may return a lower limit on the matches of some connected nodes.
	Walks func(nodes schema.NodeSet) (rows price.Rows[int], ok bool)

	// PerRow is the work of weighing a candidate, beyond its step. PerEntry is that of reading and testing an entry of a list, if any.
	PerRow, PerEntry float64
	// PerScan is the work of finding and testing all candidates of all nodes.
	PerScan float64
	// MayCount says that a component may be counted as a whole, in batches.
	MayCount bool
	// Stages, unless it is 0, says that the candidates come in parts with a join for each, and how many bindings those have together.
	Stages float64
}

// UnplannedOver describes some starts of a join over the sources of a problem.
func UnplannedOver(survey *price.Survey, p *match.Problem, given schema.NodeSet, starts float64) Unplanned {
	u, nodeTest, edgeTest := Unplanned{Starts: starts, Given: given}, 0.0, 0.0
	for v, domain := range p.Domains {
		d := survey.Of(domain)
		if u.PerScan, nodeTest = u.PerScan+d.Scans(1, 1), max(nodeTest, d.Tests(1, 1)); given.Has(v) {
			d.Size = 1
		}
		u.Sizes = append(u.Sizes, d.Size)
	}
	for e, edge := range slices.Concat(p.Edges, p.Absent) {
		forward := survey.Arc(edge.Forward)
		u.Edges = append(u.Edges, UnplannedEdge{Left: edge.Left, Right: edge.Right, Forward: forward, Backward: survey.Arc(edge.Backward), Absent: e >= len(p.Edges)})
		edgeTest = max(edgeTest, forward.Probe()-1)
	}
	u.PerRow, u.PerEntry = nodeTest, 1+nodeTest+edgeTest
	return u
}

// UnplannedEdge is an edge of such a join.
type UnplannedEdge struct {
	Left, Right       int
	Forward, Backward price.Arc
	// Onward and Back, unless they are 0, limit the lists from Left and from Right further than the arcs do.
	Onward, Back float64
	Absent       bool
}

// mostTried is up to how many nodes each subset is priced by itself.
const mostTried = 7

// Price returns the most that the join does and gives, in any order that the planner may choose.
func (u *Unplanned) Price() (q Quote) {
	n, edges := len(u.Sizes), 1.0
	// A step binds a node to the matches of some others. The kth step has at most k nodes.
	levels := make([]float64, n+1)
	levels[0] = u.Starts
	for k := 1; k <= n && n > mostTried; k++ {
		levels[k] = u.Starts * u.product(schema.FirstNodes(n))
	}
	for nodes := schema.NodeSet(1); n <= mostTried && nodes <= schema.FirstNodes(n); nodes++ {
		if nodes&^u.Given == 0 || nodes&u.Given == u.Given {
			levels[nodes.Len()] = max(levels[nodes.Len()], u.matches(nodes).All)
		}
	}
	var longest, sizes, sweeps float64
	for i := range u.Edges {
		e := &u.Edges[i]
		longest, sweeps = longest+max(1, e.Forward.Longest(), e.Backward.Longest()), sweeps+e.Forward.Edges()
		q.Work += u.Starts * min(1, u.PerEntry) * 2 * e.Forward.Surplus()
		if !e.Absent {
			edges = min(edges*max(1, e.Forward.Between()), price.Endless)
		}
	}
	for k := 1; k <= n; k++ {
		levels[k], sizes = min(max(levels[k], levels[k-1], u.Starts*u.Stages), price.Endless), sizes+u.Sizes[k-1]
		// A list is read or probed, and in batches perhaps again.
		q.Work += levels[k]*(1+u.PerRow*edges) + levels[k-1]*(u.PerScan+4*longest*u.PerEntry)
		if u.MayCount && (len(u.Edges) >= n || edges > 1) {
			q.Work += levels[k] + levels[k-1]*shortList*shortList
		}
	}
	if q.Tested = levels[n]; levels[n]*componentCost*float64(n) > match.LargeCost {
		q.Work += u.Starts * 2 * (sizes + u.PerScan + (sizes+sweeps)*u.PerEntry) // counts of trees
	}
	if u.MayCount && mayLosePatience(q.Work) {
		q.Work += racePrice(q.Work, q.Work, u.Starts*(u.PerScan+(sizes+sweeps)*u.PerEntry), float64(runtime.GOMAXPROCS(0)))
	}
	q.Matches = u.matches(schema.FirstNodes(n))
	if _, weighed := u.walks(schema.FirstNodes(n)); !weighed || len(u.Edges) >= n {
		q.Matches = q.Matches.Times(edges, price.Endless)
	}
	q.Rows, q.Repeats = q.Matches, q.Matches.Each
	return q
}

func (u *Unplanned) walks(nodes schema.NodeSet) (price.Rows[int], bool) {
	if u.Walks == nil {
		return price.Rows[int]{}, false
	}
	return u.Walks(nodes)
}

func (u *Unplanned) product(nodes schema.NodeSet) float64 {
	product := 1.0
	for v := range nodes.All() {
		product = min(product*max(1, u.Sizes[v]), price.Endless)
	}
	return product
}

// matches returns the most bindings of some nodes that come first in an order.
//
// The planner starts a second piece of a connected pattern only at a node that has one candidate, and
// if the pattern has such a node it starts at one.
func (u *Unplanned) matches(nodes schema.NodeSet) price.Rows[int] {
	all := schema.FirstNodes(len(u.Sizes))
	if rows, ok := u.walks(nodes); ok && u.piece(nodes) == nodes && (nodes == all || !u.Exact || u.singles(nodes) != 0 || u.singles(u.reach(nodes, all)) == 0) {
		return rows
	}
	rows, walked := price.Starts[int](u.Starts), false
	fan := 1.0
	for rest := nodes; rest != 0; {
		piece := u.piece(rest)
		rest &^= piece
		component := u.reach(piece, all)
		pinned := u.Exact && nodes != all && u.singles(piece) == 0 && (u.singles(component) != 0 || nodes&component != piece)
		free, most := math.Inf(1), 0.0
		for root := range piece.All() {
			grown := u.grow(root, piece)
			free, most = min(free, u.Sizes[root]*grown), max(most, grown)
		}
		walks, ok := u.walks(piece)
		switch {
		case ok && !pinned && !walked:
			rows, walked = walks, true
		case ok && pinned:
			fan *= min(free, most, walks.Each)
		case ok:
			fan *= min(free, walks.Each)
		case pinned:
			fan *= min(free, most)
		default:
			fan *= free
		}
		fan = min(fan, price.Endless)
	}
	return rows.Times(fan, price.Endless)
}

// singles returns those of some nodes that are known to have at most one candidate.
func (u *Unplanned) singles(nodes schema.NodeSet) (singles schema.NodeSet) {
	for v := range nodes.All() {
		if u.Sizes[v] <= 1 {
			singles = singles.With(v)
		}
	}
	return singles
}

// piece returns the first of some nodes, with those of them that edges connect it to.
func (u *Unplanned) piece(nodes schema.NodeSet) schema.NodeSet {
	return u.reach(schema.NodeSet(0).With(nodes.First()), nodes)
}

func (u *Unplanned) reach(from, within schema.NodeSet) schema.NodeSet {
	for before := schema.NodeSet(0); before != from; {
		before = from
		for i := range u.Edges {
			e := &u.Edges[i]
			if ends := schema.NodeSet(0).With(e.Left).With(e.Right); !e.Absent && ends&from != 0 && ends&^within == 0 {
				from |= ends
			}
		}
	}
	return from
}

// grow returns the most bindings of a piece for one value of its root, by the narrowest edges.
func (u *Unplanned) grow(root int, piece schema.NodeSet) float64 {
	product := 1.0
	for bound := schema.NodeSet(0).With(root); bound != piece; {
		next, least := 0, math.Inf(1)
		try := func(from, to int, a price.Arc, longest float64) {
			if bound.Has(from) && (piece &^ bound).Has(to) {
				if fan := min(a.Longest(), cmp.Or(longest, price.Endless), u.Sizes[to]); fan < least {
					next, least = to, fan
				}
			}
		}
		for i := range u.Edges {
			if e := &u.Edges[i]; !e.Absent {
				try(e.Left, e.Right, e.Forward, e.Onward)
				try(e.Right, e.Left, e.Backward, e.Back)
			}
		}
		bound, product = bound.With(next), min(product*least, price.Endless)
	}
	return product
}

// IsWanted reports whether every node is connected to one that is enumerated, so that none is counted with no other bound.
func (u *Unplanned) IsWanted(demand *Demand) bool {
	all, wanted := schema.FirstNodes(len(u.Sizes)), demand.Nodes
	for _, e := range demand.Edges {
		wanted = wanted.With(u.Edges[e].Left)
	}
	return u.reach(wanted, all) == all
}
