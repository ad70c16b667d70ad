package join

import (
	"math"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// The join order is a search, by estimated cost, over the next node to bind. What is left splits into components.

// planNode is a node in a join order, with what is bound after it.
type planNode struct {
	node    int
	counted []*planNode // components that are independent once node is bound
	next    *planNode   // the next node to enumerate
	cost    float64
	repeats bool // whether it is counted many times for each value of the one node that it depends on
}

// planner searches for a cheap join order.
type planner struct {
	edges      []match.Edge
	arcs       [][]match.Arc    // by the node that they lead to
	absent     [][]match.Arc    // likewise
	neighbours []schema.NodeSet // for each node, those that share any constraint with it
	scan, size []float64
	wanted     schema.NodeSet
	filtered   []schema.NodeSet
	exhaustive int            // up to so many free nodes, every one is tried at each level
	scanned    schema.NodeSet // the bound nodes that come in order, as they have no back edge
}

// everyStartNodes is up to how many nodes each is tried as the first.
const everyStartNodes = 12

// plan searches quickly, and then thoroughly if the join looks costly enough to pay for that.
func (o *planner) plan(free, given schema.NodeSet) *planNode {
	const quick, thorough, costly = 5, 8, 2_000_000
	c := new(planNode)
	o.exhaustive = quick
	if o.split(c, free, given, 1); c.cost > costly && free.Len() > quick && free.Len() <= thorough {
		c, o.exhaustive = new(planNode), thorough
		o.split(c, free, given, 1)
	}
	return c
}

func newPlanner(p *match.Problem, wanted schema.NodeSet, groups [][]int) *planner {
	n := len(p.Domains)
	o := &planner{edges: p.Edges, arcs: make([][]match.Arc, n), absent: make([][]match.Arc, n),
		neighbours: make([]schema.NodeSet, n), scan: make([]float64, n), size: make([]float64, n), wanted: wanted}
	copy(o.neighbours, p.DistinctNodes)
	for u, d := range p.Domains {
		o.scan[u], o.size[u] = d.Estimate()
	}
	for i := range p.Edges {
		e := &p.Edges[i]
		if o.connect(e.Ends()); e.Left != e.Right {
			o.arcs[e.Right] = append(o.arcs[e.Right], match.NewArc(p.Edges, i))
			o.arcs[e.Left] = append(o.arcs[e.Left], match.NewArc(p.Edges, i).Reverse())
		}
	}
	for i := range p.Absent {
		a := match.NewArc(p.Absent, i)
		o.connect(p.Absent[i].Ends())
		o.absent[a.To], o.absent[a.From] = append(o.absent[a.To], a), append(o.absent[a.From], a.Reverse())
	}
	for _, f := range p.Filters {
		o.connect(f.Nodes)
		o.filtered = append(o.filtered, f.Nodes)
	}
	for _, group := range groups {
		o.connect(p.EndsOf(group))
	}
	return o
}

func (o *planner) connect(nodes schema.NodeSet) {
	for u := range nodes.All() {
		o.neighbours[u] |= nodes
	}
}

func (o *planner) neighboursOf(nodes schema.NodeSet) (neighbours schema.NodeSet) {
	for u := range nodes.All() {
		neighbours |= o.neighbours[u]
	}
	return neighbours
}

// component returns the first of free, with all of free that is connected to it.
func (o *planner) component(free schema.NodeSet) schema.NodeSet {
	component := schema.NodeSet(0).With(free.First())
	for fresh := component; fresh != 0; component |= fresh {
		fresh = o.neighboursOf(fresh) & free &^ component
	}
	return component
}

// estimate returns the work of finding the candidates of u for one row, and their number.
func (o *planner) estimate(u int, bound schema.NodeSet) (work, candidates float64, hasBackEdge bool) {
	work, candidates = o.scan[u], o.size[u]
	const skewedLength = 4
	shortest, backEdges, seeks, skew := math.Inf(1), 0.0, 0.0, 1.0
	for i := range o.arcs[u] {
		if a := &o.arcs[u][i]; bound.Has(a.From) {
			shortest, backEdges, seeks = min(shortest, a.FanOut), backEdges+1, seeks+o.seek(a)
			if candidates *= a.Probability; backEdges == 1 && a.IsSkewed(o.edges) {
				skew = skewedLength
			} else {
				skew = 1
			}
		}
	}
	if candidates *= skew; backEdges > 0 {
		work = seeks + backEdges*min(shortest, match.SeekCost*o.scan[u])*(backEdges-0.9)
		if o.scan[u] > o.size[u] {
			work += match.SeekCost * candidates * o.scan[u] / max(o.size[u], 1e-9) // records to test
		}
	}
	for i := range o.absent[u] {
		if a := &o.absent[u][i]; bound.Has(a.From) {
			if work += o.seek(a) + candidates; !o.scanned.Has(a.From) {
				work += 2 * (a.FanOut + candidates) // a merge, as the list changes too often for a bitmap
			}
		}
	}
	return work, candidates, backEdges > 0
}

// seek returns the cost of finding a list, which is greater in a large source that is read out of order.
func (o *planner) seek(a *match.Arc) float64 {
	const mostExtra = 8
	if o.scanned.Has(a.From) {
		return 2 * match.SeekCost
	}
	return match.SeekCost * (3 + min(mostExtra, a.CacheRatio()))
}

// split plans the free nodes, given rows of the bound ones, into c.
func (o *planner) split(c *planNode, free, bound schema.NodeSet, rows float64) {
	var enumerated schema.NodeSet
	for free != 0 {
		component := o.component(free)
		if free &^= component; component&o.wanted != 0 {
			enumerated |= component
			continue
		}
		times := rows
		if boundary := o.neighboursOf(component) & bound; boundary.Len() == 1 {
			times = min(rows, o.size[boundary.First()]) // its count is memoized
		}
		counted := o.choose(component, bound, times)
		counted.repeats = 2*times < rows
		c.counted, c.cost = append(c.counted, counted), c.cost+counted.cost+rows
	}
	if enumerated != 0 {
		c.next = o.choose(enumerated, bound, rows)
		c.cost += c.next.cost
	}
}

// choose picks the one of free to bind next.
func (o *planner) choose(free, bound schema.NodeSet, rows float64) *planNode {
	var best *planNode
	for u := range o.eligible(free, bound).All() {
		work, candidates, hasBackEdge := o.estimate(u, bound)
		c := &planNode{node: u, cost: rows * work}
		rest := free &^ schema.NodeSet(0).With(u)
		if rest != 0 || o.wanted.Has(u) {
			c.cost += 2 * rows * candidates
		}
		for _, nodes := range o.filtered {
			if nodes.Has(u) && nodes&rest == 0 {
				c.cost += 4 * match.SeekCost * rows * candidates
				candidates /= 2
			}
		}
		if best != nil && c.cost >= best.cost {
			continue
		}
		scanned := o.scanned
		if !hasBackEdge {
			o.scanned = scanned.With(u)
		}
		o.split(c, rest, bound.With(u), rows*candidates)
		if o.scanned = scanned; best == nil || c.cost < best.cost {
			best = c
		}
	}
	return best
}

func (o *planner) eligible(free, bound schema.NodeSet) schema.NodeSet {
	var reachable schema.NodeSet
	greedy, least := free.First(), math.Inf(1)
	for u := range free.All() {
		work, candidates, hasBackEdge := o.estimate(u, bound)
		if !hasBackEdge && o.scan[u] > 1 {
			continue
		}
		reachable = reachable.With(u)
		// Among equals, the node with more edges rules out more.
		if score := (candidates + work/100) / float64(1+len(o.arcs[u])); score < least {
			greedy, least = u, score
		}
	}
	switch {
	case reachable != 0 && free.Len() <= o.exhaustive:
		return reachable
	case reachable == 0 && (free.Len() <= o.exhaustive || bound == 0 && free.Len() <= everyStartNodes):
		return free
	case reachable == 0:
		return schema.NodeSet(0).With(o.smallest(free))
	}
	return schema.NodeSet(0).With(greedy)
}

func (o *planner) smallest(free schema.NodeSet) int {
	weight := func(u int) float64 { return (o.scan[u]/match.SeekCost + o.size[u]) / float64(1+len(o.arcs[u])) }
	best := free.First()
	for u := range free.All() {
		if weight(u) < weight(best) {
			best = u
		}
	}
	return best
}
