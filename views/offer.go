package views

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// need is something that a cover must supply: an edge of the query or of one of its
// predicates, or a node that has no edge.
type need struct {
	part       int // 0 for the core, and then each predicate
	edge, node int // one of them is -1
}

// nodeRef is a set in a view's extension.
type nodeRef struct {
	view *View
	node int
}

// edgeRef is the pairs of an edge in a view's extension.
type edgeRef struct {
	view    *View
	edge    int
	flipped bool // the view's left end is the query's right one
}

// ends returns the sets at the query's left and right ends.
func (r edgeRef) ends() (left, right nodeRef) {
	e := &r.view.Pattern.Edges[r.edge]
	if r.flipped {
		return nodeRef{r.view, e.Right}, nodeRef{r.view, e.Left}
	}
	return nodeRef{r.view, e.Left}, nodeRef{r.view, e.Right}
}

// elimination says that all nodes in a view's set satisfy a predicate, or a branch of one.
type elimination struct {
	part int
	set  nodeRef
	at   int            // the predicate's node where the set applies
	gone schema.NodeSet // the predicate's nodes that then need no matching; all, if it goes whole
}

func (e *elimination) whole() bool { return e.gone.Has(0) }

// offer is all that one view can do for a query.
type offer struct {
	view         *View
	edges        map[need][]edgeRef
	sets         map[need][]nodeRef
	eliminations []elimination
	met          []bool // by position among the needs
}

// analysis is a query with the offers of some views.
type analysis struct {
	parts  []*schema.Pattern
	needs  []need
	offers []*offer

	// For each part, the host in which it is sought, and its nodes there.
	hosts     []*host
	hostNodes [][]int
}

func identity(n int) []int {
	positions := make([]int, n)
	for i := range positions {
		positions[i] = i
	}
	return positions
}

func analyse(query *schema.Pattern, all []*View) *analysis {
	core := newHost(query)
	a := &analysis{parts: partsOf(query), hosts: []*host{core}, hostNodes: [][]int{identity(len(query.Nodes))}}
	for i := range query.Predicates {
		if predicate := &query.Predicates[i]; predicate.Negated {
			a.hosts, a.hostNodes = append(a.hosts, hostOfWitnesses(predicate, core)), append(a.hostNodes, identity(len(predicate.Pattern.Nodes)))
		} else {
			a.hosts, a.hostNodes = append(a.hosts, core), append(a.hostNodes, core.predicateNodes[i])
		}
	}
	for part, p := range a.parts {
		var touched schema.NodeSet
		for e := range p.Edges {
			if a.needs = append(a.needs, need{part, e, -1}); !p.Edges[e].Absent {
				touched |= p.Edges[e].Ends()
			}
		}
		if part > 0 && query.Predicates[part-1].Local() {
			touched = touched.With(0) // the core supplies it
		}
		for u := range (schema.FirstNodes(len(p.Nodes)) &^ touched).All() {
			a.needs = append(a.needs, need{part, -1, u})
		}
	}
	for _, v := range all {
		if o := a.offerOf(v); o != nil {
			o.met = make([]bool, len(a.needs))
			for i, n := range a.needs {
				o.met[i] = a.meets(o, n)
			}
			a.offers = append(a.offers, o)
		}
	}
	return a
}

func (a *analysis) offerOf(v *View) *offer {
	if v.Stale {
		return nil
	}
	var o *offer
	inCore := a.hosts[0].embed(v.Pattern)
	for part, h := range a.hosts {
		images := inCore
		if h != a.hosts[0] {
			images = h.embed(v.Pattern)
		}
		if len(images) > 0 && o == nil {
			o = &offer{view: v, edges: map[need][]edgeRef{}, sets: map[need][]nodeRef{}}
		}
		for _, image := range images {
			a.addRefinements(o, part, image)
		}
		if part > 0 && len(inCore) > 0 {
			a.addEliminations(o, part, inCore[0])
		}
	}
	return o
}

func (a *analysis) addRefinements(o *offer, part int, image *embedding) {
	p, view, at := a.parts[part], o.view.Pattern, a.hostNodes[part]
	for u := range p.Nodes {
		for x := range view.Nodes {
			if image.has(x, at[u]) {
				o.sets[need{part, -1, u}] = append(o.sets[need{part, -1, u}], nodeRef{o.view, x})
			}
		}
	}
	for e := range p.Edges {
		strict, n := &p.Edges[e], need{part, e, -1}
		for f := 0; !strict.Absent && f < len(view.Edges); f++ {
			loose, left, right := &view.Edges[f], at[strict.Left], at[strict.Right]
			if loose.Direction.Includes(strict.Direction) && image.joins(view, f, left, right) && edgeServes(loose, strict) {
				o.edges[n] = append(o.edges[n], edgeRef{o.view, f, false})
			}
			if loose.Direction.Includes(strict.Direction.Reverse()) && image.joins(view, f, right, left) && edgeServes(loose, strict) {
				o.edges[n] = append(o.edges[n], edgeRef{o.view, f, true})
			}
		}
	}
}

// addEliminations turns the question round: the view is the host, and the query's predicate is sought in it.
func (a *analysis) addEliminations(o *offer, part int, inCore *embedding) {
	predicate, view := &a.parts[0].Predicates[part-1], newHost(o.view.Pattern)
	try := func(claim *schema.Predicate, hostNode, at int, gone schema.NodeSet) {
		for x := range o.view.Pattern.Nodes {
			if inCore.has(x, hostNode) && view.implies(claim, x) {
				o.eliminations = append(o.eliminations, elimination{part, nodeRef{o.view, x}, at, gone})
				return
			}
		}
	}
	p := predicate.Pattern
	all := schema.FirstNodes(len(p.Nodes))
	if try(predicate, predicate.Focus, 0, all); predicate.Negated || !predicate.Local() {
		return
	}
	depths := p.Depths()
	for _, e := range p.Edges {
		parent, child := e.Left, e.Right
		if depths[parent] > depths[child] {
			parent, child = child, parent
		}
		below := p.Reach(schema.NodeSet(0).With(child), all&^schema.NodeSet(0).With(parent))
		branch, _ := restrict(p, below.With(parent), nil, parent)
		branch.Nodes[0] = schema.PatternNode{}
		try(&schema.Predicate{Pattern: branch}, a.hostNodes[part][parent], parent, below)
	}
}

// restrict returns the part of p on some nodes, with the node first as its node 0 and with
// no predicates, and where each node went. If keep is not nil, it chooses among the edges.
func restrict(p *schema.Pattern, nodes schema.NodeSet, keep func(edge int) bool, first int) (part *schema.Pattern, moved []int) {
	part, moved = &schema.Pattern{Mode: p.Mode, Nodes: []schema.PatternNode{p.Nodes[first]}}, slices.Repeat([]int{-1}, len(p.Nodes))
	moved[first] = 0
	for u := range nodes.All() {
		if u != first {
			moved[u], part.Nodes = len(part.Nodes), append(part.Nodes, p.Nodes[u])
		}
	}
	for i, e := range p.Edges {
		if e.Ends()&^nodes == 0 && (keep == nil || keep(i)) {
			e.Left, e.Right = moved[e.Left], moved[e.Right]
			part.Edges = append(part.Edges, e)
		}
	}
	return part, moved
}

func (a *analysis) removes(e *elimination, n need) bool {
	if n.edge < 0 {
		return e.part == n.part && e.gone.Has(n.node)
	}
	return e.part == n.part && a.parts[n.part].Edges[n.edge].Ends()&e.gone != 0
}

func (a *analysis) meets(o *offer, n need) bool {
	return len(o.edges[n])+len(o.sets[n]) > 0 || slices.ContainsFunc(o.eliminations, func(e elimination) bool { return a.removes(&e, n) })
}

func anyMeets(offers []*offer, need int) bool {
	return slices.ContainsFunc(offers, func(o *offer) bool { return o.met[need] })
}

// unmet returns the needs that none of the offers meets.
func (a *analysis) unmet(offers []*offer) (needs []need) {
	for i, n := range a.needs {
		if !anyMeets(offers, i) {
			needs = append(needs, n)
		}
	}
	return needs
}

func (a *analysis) countUnmet(offers []*offer) (count int) {
	for i := range a.needs {
		count += boolToInt(!anyMeets(offers, i))
	}
	return count
}
