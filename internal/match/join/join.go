package join

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// Join enumerates the bindings of a problem, a node at a time, by intersecting the
// lists of the nodes already bound. Components of the pattern that the caller does not read
// are counted: independent components multiply, and a last node is the length of a list.
type Join struct {
	*match.Problem
	// Nodes and Bound hold the current row: the wanted nodes, and the wanted edges.
	Nodes []uint32
	Bound []schema.EdgeID

	demand      Demand
	plan        *planNode
	steps       []*step // the enumerated nodes
	independent []*step // counted components that depend on no node
	enumerated  []int   // the wanted edges and those that must differ from them
	all         []*step
	usesBitmaps bool // whether the join is large enough to pay for bitmaps

	weights          []uint32 // by edge
	depth            int      // the level that Next advances: steps, then listed edges; -1 at the end
	independentCount uint64   // the product of their counts
	independentKnown bool     // whether that is known
	edges            edgeAssignment
	counting         edgeAssignment // for counting while edges is enumerating
	collided         bool           // whether edges that must differ have been found on the same two nodes
	// failing is the failing set of the last count that was 0: it is 0 whenever those nodes have the same values.
	failing schema.NodeSet
	// patience is the work that it may still do before it leaves a count to another method.
	patience int64
	unchosen *planNode // the component that is being counted before any other method was considered, or nil
}

// New plans a join, by the estimates that the sources give now.
func New(p *match.Problem, demand Demand) *Join { return newJoin(p, demand, nil) }

// newJoin follows plan, unless that is nil.
func newJoin(p *match.Problem, demand Demand, plan *planNode) *Join {
	j := &Join{Problem: p, demand: demand, plan: plan, depth: -1, patience: endless, Nodes: make([]uint32, len(p.Domains))}
	j.Bound, j.weights = make([]schema.EdgeID, len(p.Edges)), make([]uint32, len(p.Edges))
	b := stepBuilder{Join: j, groups: distinctEdgeGroups(p.DistinctEdges), counts: make([]bool, len(p.Edges))}
	for e := range p.Edges {
		group := slices.IndexFunc(b.groups, func(group []int) bool { return slices.Contains(group, e) })
		wanted := slices.ContainsFunc(demand.Edges, func(f int) bool { return f == e || group >= 0 && slices.Contains(b.groups[group], f) })
		if b.counts[e] = !wanted && group < 0; wanted {
			j.enumerated = append(j.enumerated, e)
		}
	}
	b.planner = newPlanner(p, demand.Nodes|p.EndsOf(j.enumerated), b.groups)
	if plan == nil {
		j.plan = b.planner.plan(schema.FirstNodes(len(p.Domains))&^demand.Given, demand.Given)
	}

	var bound schema.NodeSet
	for u := range demand.Given.All() {
		s := b.build(&planNode{node: u}, bound)
		s.given = true
		j.steps, bound = append(j.steps, s), bound.With(u)
	}
	if counted := b.buildCounted(j.plan, bound); bound == 0 {
		j.independent = counted
	} else {
		last := j.steps[len(j.steps)-1]
		last.counted, last.uniform = counted, last.uniform && len(counted) == 0
	}
	for c := j.plan.next; c != nil; c = c.next {
		j.steps, bound = append(j.steps, b.build(c, bound)), bound.With(c.node)
	}
	for _, s := range j.all {
		s.prefetches = planPrefetch(s, j.all, prefetchDepth)
	}
	j.usesBitmaps = j.plan.cost >= match.LargeCost
	return j
}

// Cost estimates the work of one run, in units of reading one entry of a list.
func (j *Join) Cost() float64 { return j.plan.cost }

// Order returns the nodes as they are bound, and those of them that are only counted.
func (j *Join) Order() (order []int, counted schema.NodeSet) {
	var visit func(steps []*step, isCounted bool)
	visit = func(steps []*step, isCounted bool) {
		for _, s := range steps {
			if order = append(order, s.node); isCounted {
				counted = counted.With(s.node)
			}
			visit(s.counted, true)
		}
	}
	visit(j.independent, true)
	visit(j.steps, false)
	return order, counted
}

// Invalidate drops the memoized counts and lists. Call it when sources or filters have changed.
func (j *Join) Invalidate() {
	j.independentKnown = false
	j.forget()
}

func (j *Join) forget() {
	for _, s := range j.all {
		s.memo.Clear()
		s.lazyTree = lazyTreeCounts{}
		for _, backEdges := range [...][]backEdge{s.backEdges, s.absent} {
			for i := 0; j.usesBitmaps && i < len(backEdges); i++ {
				backEdges[i].bitmap.clear()
			}
		}
	}
}

// Start begins a run. The given nodes must be in Nodes.
func (j *Join) Start() {
	j.depth = -1
	if !j.independentKnown {
		j.independentCount, j.independentKnown = 1, true
		for i := 0; i < len(j.independent) && j.independentCount > 0; i++ {
			j.independentCount = j.multiply(j.independentCount, j.countIndependent(i))
		}
	}
	if j.independentCount > 0 {
		j.depth = 0
		j.enter()
	}
}

func (j *Join) enter() {
	if j.depth < len(j.steps) {
		j.open(j.steps[j.depth])
	} else {
		j.edges.start(j, j.enumerated, j.Bound)
	}
}

// Next moves to the next row, and returns how often it occurs, or 0 at the end.
func (j *Join) Next() uint64 {
	for j.depth >= 0 {
		weight := j.independentCount
		if j.depth > 0 {
			weight = j.steps[j.depth-1].weight
		}
		switch {
		case j.depth == len(j.steps):
			if j.edges.next(j) {
				return weight
			}
			j.depth--
		case !j.advance(j.steps[j.depth], weight):
			j.depth--
		case j.depth == len(j.steps)-1 && len(j.enumerated) == 0:
			return j.steps[j.depth].weight
		default:
			j.depth++
			j.enter()
		}
	}
	return 0
}

// advance binds the next candidate that passes.
func (j *Join) advance(s *step, weight uint64) bool {
	for len(s.candidates) > 0 || j.refill(s) {
		if j.step(1) {
			break
		}
		if s.prefetched == 0 {
			s.prefetched = j.prefetchFor(s, s.candidates)
		}
		v := s.candidates[0]
		s.candidates, s.prefetched = s.candidates[1:], s.prefetched-1
		w := j.weighStep(s, v)
		if w > 0 && len(s.counted) > 0 {
			w = j.multiply(w, j.countUnder(s, v))
		}
		if w > 0 {
			s.weight = j.multiply(weight, w)
			return true
		}
	}
	return false
}

// weigh binds v, and returns the number of ways to complete what depends on it.
func (j *Join) weigh(s *step, v uint32) uint64 { return j.countAll(s.counted, j.weighStep(s, v)) }

// weighStep is weigh without the components that are counted under s.
func (j *Join) weighStep(s *step, v uint32) uint64 {
	for _, u := range s.distinct {
		if j.Nodes[u] == v {
			j.failing = schema.NodeSet(0).With(u).With(s.node)
			return 0
		}
	}
	j.Nodes[s.node], j.failing = v, s.tested
	if s.uniform && !s.weighted && len(s.edgeGroups) == 0 {
		return 1
	}
	weight := j.weighEdges(s, v)
	for i := 0; i < len(s.edgeGroups) && weight > 0; i++ {
		weight = j.multiply(weight, j.weighEdgeGroup(&s.edgeGroups[i]))
	}
	for i := 0; i < len(s.filters) && weight > 0; i++ {
		if !s.filters[i].Test(j.Nodes) {
			return 0
		}
	}
	return weight
}

func (j *Join) weighEdges(s *step, v uint32) uint64 {
	weight := uint64(1)
	for i := range s.loops {
		a := &s.loops[i]
		if j.weights[a.Edge] = a.Out.Weight(v, v); a.counts || j.weights[a.Edge] == 0 {
			weight = j.multiply(weight, uint64(j.weights[a.Edge]))
		}
	}
	for i := 0; s.weighted && i < len(s.backEdges); i++ {
		if a := &s.backEdges[i]; a.weights != nil {
			if j.weights[a.Edge] = a.weights[match.LowerBound(a.ids, v)]; a.counts {
				weight = j.multiply(weight, uint64(j.weights[a.Edge]))
			}
		}
	}
	return weight
}

// Exists starts a run, and reports whether it has a row.
func (j *Join) Exists() bool {
	j.Start()
	return j.Next() > 0
}
