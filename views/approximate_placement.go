package views

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// placement maps one view into a draft in every way, adding and tightening whatever the view
// demands and the draft lacks. Where the paper takes a view's whole image in the complete
// graph, this takes one copy of the view at a time, and so adds no more than it must.
//
// It only proposes. Whether views answer the result is for coverageOf to say.
type placement struct {
	*lowerSearch
	view *schema.Pattern
	at   []int // for each of the view's nodes, the draft's, or -1
	on   []int // likewise for edges
	// Drafts that cost *bound or more are not wanted. found may lower it.
	bound *int
	found func(draft)
}

// seed is the first step of mapping a view into a draft: one of its edges on an edge, or
// else one of its nodes on a node.
type seed struct {
	view       *View
	edge, node int // the view's; one of them is -1
	flipped    bool
}

// place tries a seed on the edge or the node at a position in d.
func (s *lowerSearch) place(d draft, a seed, position int, bound *int, found func(draft)) {
	view := a.view.Pattern
	slots := slices.Repeat([]int{-1}, len(view.Nodes)+len(view.Edges))
	p := placement{s, view, slots[:len(view.Nodes)], slots[len(view.Nodes):], bound, found}
	if a.edge >= 0 {
		p.mapEdge(d, a.edge, position, a.flipped)
	} else {
		p.mapNode(d, a.node, position, p.extend)
	}
}

func (p *placement) prunes(cost int) bool { return cost >= *p.bound || p.work > p.limit }

// extend places the rest of the view.
func (p *placement) extend(d draft) {
	if p.work++; p.prunes(d.cost) {
		return
	}
	if f := p.nextEdge(); f >= 0 {
		p.placeEdge(d, f)
	} else if x := slices.Index(p.at, -1); x >= 0 {
		p.placeNode(d, x, true, p.extend)
	} else {
		for _, predicate := range p.view.Predicates {
			d.addPredicate(predicate, p.at[predicate.Focus])
		}
		if d.cost < *p.bound {
			p.found(d)
		}
	}
}

// nextEdge returns an edge still to be placed with as many of its ends placed as any, or -1 if none has one.
func (p *placement) nextEdge() int {
	next, most := -1, 0
	for f := range p.view.Edges {
		e := &p.view.Edges[f]
		if placed := boolToInt(p.at[e.Left] >= 0) + boolToInt(p.at[e.Right] >= 0); p.on[f] < 0 && placed > most {
			next, most = f, placed
		}
	}
	return next
}

func (p *placement) placeEdge(d draft, f int) {
	loose := &p.view.Edges[f]
	fits := func(x, u int) bool { return p.at[x] < 0 || p.at[x] == u }
	for e := range d.Edges {
		left, right := d.Edges[e].Left, d.Edges[e].Right
		if !p.view.Mode.Simulates() && slices.Contains(p.on, e) {
			continue
		}
		if fits(loose.Left, left) && fits(loose.Right, right) {
			p.mapEdge(d, f, e, false)
		}
		if fits(loose.Left, right) && fits(loose.Right, left) {
			p.mapEdge(d, f, e, true)
		}
	}
	add := func(d draft) {
		// A loop that the view does not ask for would seldom match.
		if left, right := p.at[loose.Left], p.at[loose.Right]; !p.prunes(d.cost+1) && (left != right || loose.Left == loose.Right) {
			p.on[f] = len(d.Edges)
			d.addEdge(loose, left, right)
			p.extend(d)
			p.on[f] = -1
		}
	}
	switch {
	case p.prunes(d.cost + 1):
	case p.at[loose.Left] < 0:
		p.placeNode(d, loose.Left, false, add)
	case p.at[loose.Right] < 0:
		p.placeNode(d, loose.Right, false, add)
	default:
		add(d)
	}
}

// mapEdge puts the view's edge f on the draft's edge e.
func (p *placement) mapEdge(d draft, f, e int, flipped bool) {
	loose, left, right := &p.view.Edges[f], d.Edges[e].Left, d.Edges[e].Right
	if flipped {
		left, right = right, left
	}
	if p.prunes(d.cost) || !d.tightenEdge(e, loose, flipped) {
		return
	}
	p.on[f] = e
	p.mapNode(d, loose.Left, left, func(d draft) { p.mapNode(d, loose.Right, right, p.extend) })
	p.on[f] = -1
}

// mapNode goes on with the view's node x on the draft's node u, if it can be there.
func (p *placement) mapNode(d draft, x, u int, next func(draft)) {
	switch {
	case p.at[x] == u:
		next(d)
	case p.at[x] >= 0, p.view.Mode == schema.Isomorphic && slices.Contains(p.at, u):
	case !p.prunes(d.cost) && p.tightenNode(&d, u, &p.view.Nodes[x]):
		p.at[x] = u
		next(d)
		p.at[x] = -1
	}
}

// placeNode tries the view's node x on each of the draft's, and on a new one. Of equals the
// first tried wins. A new node rules out fewer matches, and so comes first unless it would
// bring a variable that the user did not write.
func (p *placement) placeNode(d draft, x int, alone bool, next func(draft)) {
	degree := 0
	for f := range p.view.Edges {
		degree += boolToInt(p.view.Edges[f].Ends().Has(x))
	}
	onNew := func(d draft) {
		if len(d.Nodes) < schema.MaxPatternNodes {
			u := d.addNode(p.view.Nodes[x], alone)
			p.mapNode(d, x, u, next)
		}
	}
	nameless := degree <= 1 && len(p.view.Nodes[x].Conditions) == 0
	if nameless || p.newNodesOnly {
		onNew(d)
	}
	for u := 0; u < len(d.Nodes) && !p.newNodesOnly; u++ {
		p.mapNode(d, x, u, next)
	}
	if !nameless && !p.newNodesOnly {
		onNew(d)
	}
}

// seeds returns the seeds by which views could be made to supply an element of p.
func (s *lowerSearch) seeds(p *schema.Pattern, n element) (all []seed) {
	d := draft{Pattern: *p}
	for _, v := range s.views {
		view := v.Pattern
		if view.Mode > p.Mode || p.Mode != schema.DualSimulation && isConditional(view) {
			continue
		}
		for x := 0; n.edge < 0 && x < len(view.Nodes); x++ {
			if trial := d; s.tightenNode(&trial, n.node, &view.Nodes[x]) {
				all = append(all, seed{view: v, edge: -1, node: x})
			}
		}
		for f := 0; n.edge >= 0 && f < len(view.Edges); f++ {
			loose, left, right := &view.Edges[f], p.Edges[n.edge].Left, p.Edges[n.edge].Right
			for _, flipped := range []bool{false, true} {
				trial := d
				if trial.tightenEdge(n.edge, loose, flipped) && s.tightenNode(&trial, left, &view.Nodes[loose.Left]) && s.tightenNode(&trial, right, &view.Nodes[loose.Right]) {
					all = append(all, seed{v, f, -1, flipped})
				}
				left, right = right, left
			}
		}
	}
	return all
}

// isConditional reports whether p has what only dual simulation allows: a count or a predicate.
func isConditional(p *schema.Pattern) bool {
	return len(p.Predicates) > 0 || slices.ContainsFunc(p.Edges, func(e schema.PatternEdge) bool { return e.AtLeast > 1 })
}
