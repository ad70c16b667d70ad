package views

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// Coverage is which elements of a query each view can supply. A [Cover] is a choice among those.

// element is what a cover must supply: an edge of the query or of one of its
// predicates, or a node that has no edge.
type element struct {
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
	part       int
	set        nodeRef
	at         int            // the predicate's node where the set applies
	eliminated schema.NodeSet // the predicate's nodes that then need no matching; all, if it goes whole
}

func (e *elimination) whole() bool { return e.eliminated.Has(0) }

// viewMatch is what one view covers of a query: the papers' view match.
type viewMatch struct {
	view         *View
	edges        map[element][]edgeRef
	sets         map[element][]nodeRef
	eliminations []elimination
	covered      []bool // by position among the elements
}

// coverage is a query with the matches of some views in it.
type coverage struct {
	parts    []*schema.Pattern
	elements []element
	matches  []*viewMatch

	// For each part, the query graph in which it is sought, and its nodes there.
	graphs     []*queryGraph
	graphNodes [][]int
}

func identity(n int) []int {
	positions := make([]int, n)
	for i := range positions {
		positions[i] = i
	}
	return positions
}

func coverageOf(query *schema.Pattern, all []*View) *coverage {
	core := newQueryGraph(query)
	a := &coverage{parts: partsOf(query), graphs: []*queryGraph{core}, graphNodes: [][]int{identity(len(query.Nodes))}}
	for i := range query.Predicates {
		if predicate := &query.Predicates[i]; predicate.Negated {
			a.graphs, a.graphNodes = append(a.graphs, witnessGraph(predicate, core)), append(a.graphNodes, identity(len(predicate.Pattern.Nodes)))
		} else {
			a.graphs, a.graphNodes = append(a.graphs, core), append(a.graphNodes, core.predicateNodes[i])
		}
	}
	for part, p := range a.parts {
		var touched schema.NodeSet
		for e := range p.Edges {
			if a.elements = append(a.elements, element{part, e, -1}); !p.Edges[e].Absent {
				touched |= p.Edges[e].Ends()
			}
		}
		if part > 0 && query.Predicates[part-1].Local() {
			touched = touched.With(0) // the core supplies it
		}
		for u := range (schema.FirstNodes(len(p.Nodes)) &^ touched).All() {
			a.elements = append(a.elements, element{part, -1, u})
		}
	}
	for _, v := range all {
		if o := a.matchView(v); o != nil {
			o.covered = make([]bool, len(a.elements))
			for i, n := range a.elements {
				o.covered[i] = a.covers(o, n)
			}
			a.matches = append(a.matches, o)
		}
	}
	return a
}

func (a *coverage) matchView(v *View) *viewMatch {
	if v.Stale {
		return nil
	}
	var o *viewMatch
	inCore := a.graphs[0].embed(v.Pattern)
	for part, g := range a.graphs {
		images := inCore
		if g != a.graphs[0] {
			images = g.embed(v.Pattern)
		}
		if len(images) > 0 && o == nil {
			o = &viewMatch{view: v, edges: map[element][]edgeRef{}, sets: map[element][]nodeRef{}}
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

func (a *coverage) addRefinements(o *viewMatch, part int, image *embedding) {
	p, view, at := a.parts[part], o.view.Pattern, a.graphNodes[part]
	for u := range p.Nodes {
		for x := range view.Nodes {
			if image.has(x, at[u]) {
				o.sets[element{part, -1, u}] = append(o.sets[element{part, -1, u}], nodeRef{o.view, x})
			}
		}
	}
	for e := range p.Edges {
		strict, n := &p.Edges[e], element{part, e, -1}
		for f := 0; !strict.Absent && f < len(view.Edges); f++ {
			loose, left, right := &view.Edges[f], at[strict.Left], at[strict.Right]
			if loose.Direction.Includes(strict.Direction) && image.joins(view, f, left, right) && edgeSubsumes(loose, strict) {
				o.edges[n] = append(o.edges[n], edgeRef{o.view, f, false})
			}
			if loose.Direction.Includes(strict.Direction.Reverse()) && image.joins(view, f, right, left) && edgeSubsumes(loose, strict) {
				o.edges[n] = append(o.edges[n], edgeRef{o.view, f, true})
			}
		}
	}
}

// addEliminations turns the question round: the view is the query graph, and the query's predicate is sought in it.
func (a *coverage) addEliminations(o *viewMatch, part int, inCore *embedding) {
	predicate, view := &a.parts[0].Predicates[part-1], newQueryGraph(o.view.Pattern)
	try := func(claim *schema.Predicate, graphNode, at int, eliminated schema.NodeSet) {
		for x := range o.view.Pattern.Nodes {
			if inCore.has(x, graphNode) && view.implies(claim, x) {
				o.eliminations = append(o.eliminations, elimination{part, nodeRef{o.view, x}, at, eliminated})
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
		try(&schema.Predicate{Pattern: branch}, a.graphNodes[part][parent], parent, below)
	}
}

func (a *coverage) removes(e *elimination, n element) bool {
	if n.edge < 0 {
		return e.part == n.part && e.eliminated.Has(n.node)
	}
	return e.part == n.part && a.parts[n.part].Edges[n.edge].Ends()&e.eliminated != 0
}

func (a *coverage) covers(o *viewMatch, n element) bool {
	return len(o.edges[n])+len(o.sets[n]) > 0 || slices.ContainsFunc(o.eliminations, func(e elimination) bool { return a.removes(&e, n) })
}

func anyCovers(matches []*viewMatch, position int) bool {
	return slices.ContainsFunc(matches, func(o *viewMatch) bool { return o.covered[position] })
}

// uncovered returns the elements that none of the matches covers.
func (a *coverage) uncovered(matches []*viewMatch) (elements []element) {
	for i, n := range a.elements {
		if !anyCovers(matches, i) {
			elements = append(elements, n)
		}
	}
	return elements
}

func (a *coverage) countUncovered(matches []*viewMatch) (count int) {
	for i := range a.elements {
		count += boolToInt(!anyCovers(matches, i))
	}
	return count
}
