package match

import (
	"math"

	"github.com/gstore-db/gstore/schema"
)

// Want says what the caller of a join reads from each row.
type Want struct {
	Given schema.NodeSet // nodes that the caller fixes at each start
	Nodes schema.NodeSet // the others are counted, not enumerated
	Edges []int          // edges to be enumerated one by one
	// Existence means that it does not matter how often a row occurs.
	Existence bool
}

// choice is a node in a join order, with what is bound after it.
type choice struct {
	node    int
	counted []*choice // parts that are independent once node is bound
	next    *choice   // the next node to enumerate
	cost    float64
	repeats bool // whether it is counted many times for each value of the one node that it depends on
}

// orderer searches for a cheap join order.
type orderer struct {
	edges      []Edge
	arcs       [][]arc          // by the node that they lead to
	absent     [][]arc          // likewise
	ties       []schema.NodeSet // for each node, those that share any constraint with it
	scan, size []float64
	wanted     schema.NodeSet
	filtered   []schema.NodeSet
	exhaustive int            // up to so many free nodes, every one is tried at each level
	scanned    schema.NodeSet // the bound nodes that come in order, as they have no anchor
}

// everyStartNodes is up to how many nodes each is tried as the first.
const everyStartNodes = 12

// plan searches quickly, and then thoroughly if the join looks dear enough to pay for that.
func (o *orderer) plan(free, given schema.NodeSet) *choice {
	const quick, thorough, dear = 5, 8, 2_000_000
	c := new(choice)
	o.exhaustive = quick
	if o.split(c, free, given, 1); c.cost > dear && free.Len() > quick && free.Len() <= thorough {
		c, o.exhaustive = new(choice), thorough
		o.split(c, free, given, 1)
	}
	return c
}

func newOrderer(p *Problem, wanted schema.NodeSet, groups [][]int) *orderer {
	n := len(p.Domains)
	o := &orderer{edges: p.Edges, arcs: make([][]arc, n), absent: make([][]arc, n),
		ties: make([]schema.NodeSet, n), scan: make([]float64, n), size: make([]float64, n), wanted: wanted}
	copy(o.ties, p.Distinct)
	for u, d := range p.Domains {
		o.scan[u], o.size[u] = d.Estimate()
	}
	for i := range p.Edges {
		e := &p.Edges[i]
		if o.tie(e.ends()); e.Left != e.Right {
			o.arcs[e.Right] = append(o.arcs[e.Right], newArc(p.Edges, i))
			o.arcs[e.Left] = append(o.arcs[e.Left], newArc(p.Edges, i).reverse())
		}
	}
	for i := range p.Absent {
		a := newArc(p.Absent, i)
		o.tie(p.Absent[i].ends())
		o.absent[a.to], o.absent[a.from] = append(o.absent[a.to], a), append(o.absent[a.from], a.reverse())
	}
	for _, f := range p.Filters {
		o.tie(f.Nodes)
		o.filtered = append(o.filtered, f.Nodes)
	}
	for _, group := range groups {
		o.tie(p.endsOf(group))
	}
	return o
}

func (p *Problem) endsOf(edges []int) (ends schema.NodeSet) {
	for _, e := range edges {
		ends |= p.Edges[e].ends()
	}
	return ends
}

func (o *orderer) tie(nodes schema.NodeSet) {
	for u := range nodes.All() {
		o.ties[u] |= nodes
	}
}

func (o *orderer) tiedTo(nodes schema.NodeSet) (tied schema.NodeSet) {
	for u := range nodes.All() {
		tied |= o.ties[u]
	}
	return tied
}

// part returns the first of free, with all of free that is tied to it.
func (o *orderer) part(free schema.NodeSet) schema.NodeSet {
	part := schema.NodeSet(0).With(free.First())
	for fresh := part; fresh != 0; part |= fresh {
		fresh = o.tiedTo(fresh) & free &^ part
	}
	return part
}

// estimate returns the work of finding the candidates of u for one row, and their number.
func (o *orderer) estimate(u int, bound schema.NodeSet) (work, candidates float64, anchored bool) {
	work, candidates = o.scan[u], o.size[u]
	const skewedLength = 4
	shortest, anchors, seeks, skew := math.Inf(1), 0.0, 0.0, 1.0
	for i := range o.arcs[u] {
		if a := &o.arcs[u][i]; bound.Has(a.from) {
			shortest, anchors, seeks = min(shortest, a.fanOut), anchors+1, seeks+o.seek(a)
			if candidates *= a.probability; anchors == 1 && a.isSkewed(o.edges) {
				skew = skewedLength
			} else {
				skew = 1
			}
		}
	}
	if candidates *= skew; anchors > 0 {
		work = seeks + anchors*min(shortest, seekCost*o.scan[u])*(anchors-0.9)
		if o.scan[u] > o.size[u] {
			work += seekCost * candidates * o.scan[u] / max(o.size[u], 1e-9) // records to test
		}
	}
	for i := range o.absent[u] {
		if a := &o.absent[u][i]; bound.Has(a.from) {
			if work += o.seek(a) + candidates; !o.scanned.Has(a.from) {
				work += 2 * (a.fanOut + candidates) // a merge, as the list changes too often to be marked
			}
		}
	}
	return work, candidates, anchors > 0
}

// seek returns the cost of finding a list, which is greater in a large source that is read out of order.
func (o *orderer) seek(a *arc) float64 {
	const mostExtra = 8
	if o.scanned.Has(a.from) {
		return 2 * seekCost
	}
	return seekCost * (3 + min(mostExtra, a.distance()))
}

// split plans the free nodes, given rows of the bound ones, into c.
func (o *orderer) split(c *choice, free, bound schema.NodeSet, rows float64) {
	var enumerated schema.NodeSet
	for free != 0 {
		part := o.part(free)
		if free &^= part; part&o.wanted != 0 {
			enumerated |= part
			continue
		}
		times := rows
		if boundary := o.tiedTo(part) & bound; boundary.Len() == 1 {
			times = min(rows, o.size[boundary.First()]) // its count is remembered
		}
		counted := o.choose(part, bound, times)
		counted.repeats = 2*times < rows
		c.counted, c.cost = append(c.counted, counted), c.cost+counted.cost+rows
	}
	if enumerated != 0 {
		c.next = o.choose(enumerated, bound, rows)
		c.cost += c.next.cost
	}
}

// choose picks the one of free to bind next.
func (o *orderer) choose(free, bound schema.NodeSet, rows float64) *choice {
	var best *choice
	for u := range o.contenders(free, bound).All() {
		work, candidates, anchored := o.estimate(u, bound)
		c := &choice{node: u, cost: rows * work}
		rest := free &^ schema.NodeSet(0).With(u)
		if rest != 0 || o.wanted.Has(u) {
			c.cost += 2 * rows * candidates
		}
		for _, nodes := range o.filtered {
			if nodes.Has(u) && nodes&rest == 0 {
				c.cost += 4 * seekCost * rows * candidates
				candidates /= 2
			}
		}
		if best != nil && c.cost >= best.cost {
			continue
		}
		scanned := o.scanned
		if !anchored {
			o.scanned = scanned.With(u)
		}
		o.split(c, rest, bound.With(u), rows*candidates)
		if o.scanned = scanned; best == nil || c.cost < best.cost {
			best = c
		}
	}
	return best
}

func (o *orderer) contenders(free, bound schema.NodeSet) schema.NodeSet {
	var reachable schema.NodeSet
	greedy, least := free.First(), math.Inf(1)
	for u := range free.All() {
		work, candidates, anchored := o.estimate(u, bound)
		if !anchored && o.scan[u] > 1 {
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

func (o *orderer) smallest(free schema.NodeSet) int {
	weight := func(u int) float64 { return (o.scan[u]/seekCost + o.size[u]) / float64(1+len(o.arcs[u])) }
	best := free.First()
	for u := range free.All() {
		if weight(u) < weight(best) {
			best = u
		}
	}
	return best
}
