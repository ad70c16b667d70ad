package match

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// Join enumerates the bindings of a problem, a node at a time, by intersecting the
// lists of the nodes already bound. Parts of the pattern that the caller does not read
// are counted: independent parts multiply, and a last node is the length of a list.
type Join struct {
	*Problem
	// Nodes and Bound hold the current row: the wanted nodes, and the wanted edges.
	Nodes []uint32
	Bound []schema.EdgeID

	want    Want
	plan    *choice
	steps   []*step // the enumerated nodes
	lead    []*step // counted parts that depend on no node
	listed  []int   // the wanted edges and their rivals
	all     []*step
	marking bool // whether the join is large enough to pay for marks

	weights []uint32 // by edge
	depth   int      // the level that Next advances: steps, then listed edges; -1 at the end
	first   uint64   // the count of lead
	led     bool     // whether that is known
	edges   assignment
	spare   assignment // for counting while edges is enumerating
	clashed bool       // whether rivals have been found on the same two nodes
	// blamed is the failing set of the last count that was 0: it is 0 whenever those nodes have the same values.
	blamed schema.NodeSet
}

// NewJoin plans a join, by the estimates that the sources give now.
func NewJoin(p *Problem, want Want) *Join { return newJoin(p, want, nil) }

// newJoin follows plan, unless that is nil.
func newJoin(p *Problem, want Want, plan *choice) *Join {
	j := &Join{Problem: p, want: want, plan: plan, depth: -1, Nodes: make([]uint32, len(p.Domains))}
	j.Bound, j.weights = make([]schema.EdgeID, len(p.Edges)), make([]uint32, len(p.Edges))
	b := stepBuilder{Join: j, groups: rivalGroups(p.Rivals), counts: make([]bool, len(p.Edges))}
	for e := range p.Edges {
		group := slices.IndexFunc(b.groups, func(group []int) bool { return slices.Contains(group, e) })
		wanted := slices.ContainsFunc(want.Edges, func(f int) bool { return f == e || group >= 0 && slices.Contains(b.groups[group], f) })
		if b.counts[e] = !wanted && group < 0; wanted {
			j.listed = append(j.listed, e)
		}
	}
	b.orderer = newOrderer(p, want.Nodes|p.endsOf(j.listed), b.groups)
	if plan == nil {
		j.plan = b.orderer.plan(schema.FirstNodes(len(p.Domains))&^want.Given, want.Given)
	}

	var bound schema.NodeSet
	for u := range want.Given.All() {
		s := b.build(&choice{node: u}, bound)
		s.given = true
		j.steps, bound = append(j.steps, s), bound.With(u)
	}
	if counted := b.buildCounted(j.plan, bound); bound == 0 {
		j.lead = counted
	} else {
		last := j.steps[len(j.steps)-1]
		last.counted, last.plain = counted, last.plain && len(counted) == 0
	}
	for c := j.plan.next; c != nil; c = c.next {
		j.steps, bound = append(j.steps, b.build(c, bound)), bound.With(c.node)
	}
	for _, s := range j.all {
		s.ahead = planLookAhead(s, j.all, aheadDepth)
	}
	j.marking = j.plan.cost >= LargeWork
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
	visit(j.lead, true)
	visit(j.steps, false)
	return order, counted
}

// Forget drops the remembered counts and lists. Call it when sources or filters have changed.
func (j *Join) Forget() {
	j.led = false
	for _, s := range j.all {
		s.memo.Forget()
		s.tabulation = tabulation{}
		for _, anchors := range [...][]anchor{s.anchors, s.absent} {
			for i := 0; j.marking && i < len(anchors); i++ {
				anchors[i].marks.forget()
			}
		}
	}
}

// Start begins a run. The given nodes must be in Nodes.
func (j *Join) Start() {
	j.depth = -1
	if !j.led {
		j.first, j.led = 1, true
		for i := 0; i < len(j.lead) && j.first > 0; i++ {
			j.first = j.multiply(j.first, j.countLead(i))
		}
	}
	if j.first > 0 {
		j.depth = 0
		j.enter()
	}
}

func (j *Join) enter() {
	if j.depth < len(j.steps) {
		j.open(j.steps[j.depth])
	} else {
		j.edges.start(j, j.listed, j.Bound)
	}
}

// Next moves to the next row, and returns how often it occurs, or 0 at the end.
func (j *Join) Next() uint64 {
	for j.depth >= 0 {
		weight := j.first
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
		case j.depth == len(j.steps)-1 && len(j.listed) == 0:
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
		if j.Meter.Stop(1) {
			break
		}
		if s.prepared == 0 {
			s.prepared = j.prepare(s, s.candidates)
		}
		v := s.candidates[0]
		s.candidates, s.prepared = s.candidates[1:], s.prepared-1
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

// weighStep is weigh without the parts that are counted under s.
func (j *Join) weighStep(s *step, v uint32) uint64 {
	for _, u := range s.distinct {
		if j.Nodes[u] == v {
			j.blamed = schema.NodeSet(0).With(u).With(s.node)
			return 0
		}
	}
	j.Nodes[s.node], j.blamed = v, s.tested
	if s.plain && !s.weighted && len(s.rivalry) == 0 {
		return 1
	}
	weight := j.weighEdges(s, v)
	for i := 0; i < len(s.rivalry) && weight > 0; i++ {
		weight = j.multiply(weight, j.weighRivals(&s.rivalry[i]))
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
		if j.weights[a.edge] = a.out.Weight(v, v); a.counts || j.weights[a.edge] == 0 {
			weight = j.multiply(weight, uint64(j.weights[a.edge]))
		}
	}
	for i := 0; s.weighted && i < len(s.anchors); i++ {
		if a := &s.anchors[i]; a.weights != nil {
			if j.weights[a.edge] = a.weights[lowerBound(a.ids, v)]; a.counts {
				weight = j.multiply(weight, uint64(j.weights[a.edge]))
			}
		}
	}
	return weight
}
