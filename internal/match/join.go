package match

import (
	"errors"
	"math"
	"math/bits"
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

	want   Want
	steps  []*step // the enumerated nodes
	lead   []*step // counted parts that depend on no node
	listed []int   // the wanted edges and their rivals
	memos  []*memo
	cost   float64

	weights []uint32 // by edge
	depth   int      // the level that Next advances: steps, then listed edges; -1 at the end
	first   uint64   // the count of lead
	edges   assignment
	spare   assignment // for counting while edges is enumerating
	clashed bool       // whether rivals have been found on the same two nodes
}

// NewJoin plans a join, by the estimates that the sources give now.
func NewJoin(p *Problem, want Want) *Join {
	j := &Join{Problem: p, want: want, depth: -1, Nodes: make([]uint32, len(p.Domains))}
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
	var rest choice
	b.orderer.split(&rest, schema.FirstNodes(len(p.Domains))&^want.Given, want.Given, 1)
	j.cost = rest.cost

	var bound schema.NodeSet
	for u := range want.Given.All() {
		s := b.build(&choice{node: u}, bound)
		s.given = true
		j.steps, bound = append(j.steps, s), bound.With(u)
	}
	if counted := b.buildCounted(&rest, bound); bound == 0 {
		j.lead = counted
	} else {
		last := j.steps[len(j.steps)-1]
		last.counted, last.plain = counted, last.plain && len(counted) == 0
	}
	for c := rest.next; c != nil; c = c.next {
		j.steps, bound = append(j.steps, b.build(c, bound)), bound.With(c.node)
	}
	return j
}

// Cost estimates the work of one run, in units of reading one entry of a list.
func (j *Join) Cost() float64 { return j.cost }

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

// Forget drops the remembered counts. Call it when sources or filters have changed.
func (j *Join) Forget() {
	for _, m := range j.memos {
		*m = memo{}
	}
}

// Start begins a run. The given nodes must be in Nodes.
func (j *Join) Start() {
	j.depth = -1
	if j.first = j.countAll(j.lead, 1); j.first > 0 {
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
		v := s.candidates[0]
		s.candidates = s.candidates[1:]
		if w := j.weigh(s, v); w > 0 {
			s.weight = j.multiply(weight, w)
			return true
		}
	}
	return false
}

// weigh binds v, and returns the number of ways to complete what depends on it.
func (j *Join) weigh(s *step, v uint32) uint64 {
	for _, u := range s.distinct {
		if j.Nodes[u] == v {
			return 0
		}
	}
	j.Nodes[s.node] = v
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
	return j.countAll(s.counted, weight)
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

func (j *Join) countAll(parts []*step, weight uint64) uint64 {
	for i := 0; i < len(parts) && weight > 0; i++ {
		s := parts[i]
		if !s.remembers {
			weight = j.multiply(weight, j.count(s))
			continue
		}
		var key uint32
		if s.boundary >= 0 {
			key = j.Nodes[s.boundary]
		}
		count, known := s.memo.get(key)
		if !known {
			count = j.count(s)
			s.memo.put(key, count)
		}
		weight = j.multiply(weight, count)
	}
	return weight
}

// count returns the number of ways to bind s and the parts under it.
func (j *Join) count(s *step) (total uint64) {
	j.open(s)
	for len(s.candidates) > 0 || j.refill(s) {
		candidates := s.candidates
		s.candidates = nil
		if s.plain && !s.weighted {
			if count, ok := j.countAlike(s, candidates); ok {
				total, candidates = j.add(total, count), nil
			}
		}
		for _, v := range candidates {
			if total = j.add(total, j.weigh(s, v)); j.Meter.Stop(1) || j.want.Existence && total > 0 {
				return total
			}
		}
		if j.Meter.Stop(1) || j.want.Existence && total > 0 {
			break
		}
	}
	return total
}

// countAlike weighs the few candidates that equal a bound node, and one of the others for all of them.
func (j *Join) countAlike(s *step, candidates []uint32) (total uint64, ok bool) {
	others := uint64(len(candidates))
	isSpecial := func(v uint32, among []int) bool {
		return slices.ContainsFunc(among, func(u int) bool { return j.Nodes[u] == v })
	}
	for i, u := range s.special {
		if v := j.Nodes[u]; !isSpecial(v, s.special[:i]) && Contains(candidates, v) {
			total, others = j.add(total, j.weigh(s, v)), others-1
		}
	}
	if others == 0 || len(s.rivalry) == 0 {
		return total + others, true
	}
	sample := candidates[slices.IndexFunc(candidates, func(v uint32) bool { return !isSpecial(v, s.special) })]
	j.clashed = false
	return j.add(total, j.multiply(j.weigh(s, sample), others)), !j.clashed
}

var errTooManyRows = errors.New("the pattern has more than 2^63 matches, which no integer can count")

func (j *Join) multiply(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	if high != 0 || low > math.MaxInt64 {
		return j.overflow()
	}
	return low
}

func (j *Join) add(a, b uint64) uint64 {
	if a+b > math.MaxInt64 {
		return j.overflow()
	}
	return a + b
}

func (j *Join) overflow() uint64 {
	if !j.want.Existence {
		j.Meter.Fail(errTooManyRows)
	}
	return 1
}
