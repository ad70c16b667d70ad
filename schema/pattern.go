package schema

import (
	"iter"
	"math/bits"
	"slices"
)

// Mode says what counts as a match. Each mode is stricter than those before it.
type Mode uint8

const (
	// Simulation is the largest relation in which a node has a matching child for each outgoing edge.
	Simulation Mode = iota
	// DualSimulation asks the same of incoming edges, and allows counts and predicates.
	DualSimulation
	// Plain is openCypher's MATCH: one row for each binding, with no edge used twice.
	Plain
	// Isomorphic is Plain with all pattern nodes distinct.
	Isomorphic
)

// String returns the keywords that start a clause in this mode.
func (m Mode) String() string {
	switch m {
	case Simulation:
		return "MATCH SIMULATION"
	case DualSimulation:
		return "MATCH DUAL SIMULATION"
	case Isomorphic:
		return "MATCH ISOMORPHIC"
	default:
		return "MATCH"
	}
}

// Simulates reports whether m is one of the two simulation modes.
func (m Mode) Simulates() bool { return m <= DualSimulation }

// Pattern is a graph pattern of fixed length, whose conditions are on one element each.
type Pattern struct {
	Mode       Mode
	Nodes      []PatternNode // at most MaxPatternNodes
	Edges      []PatternEdge
	Predicates []Predicate // under DualSimulation only
}

// PatternNode matches the nodes that have all its labels and meet all its conditions.
type PatternNode struct {
	Name       string // empty if it has no variable
	Labels     []string
	Conditions []Condition
}

// Direction is the way an edge points, as seen from a node.
type Direction uint8

// The directions.
const (
	Outgoing Direction = iota
	Incoming
	Either
)

// Reverse returns the direction as seen from the other end.
func (d Direction) Reverse() Direction {
	if d == Either {
		return d
	}
	return d ^ 1
}

// Includes reports whether every edge in direction other is one in direction d.
func (d Direction) Includes(other Direction) bool { return d == Either || d == other }

// PatternEdge joins two pattern nodes, in the order in which they were written.
type PatternEdge struct {
	Name        string    // empty if it has no variable
	Left, Right int       // positions in Pattern.Nodes
	Direction   Direction // as seen from Left
	Types       []string  // alternatives, sorted; none means any type
	Conditions  []Condition
	// AtLeast is how many distinct neighbours Left needs. Both 0 and 1 mean one.
	AtLeast int
	// Clause numbers the MATCH clauses that were merged into the pattern. Edges of
	// different clauses may match the same edge.
	Clause int
	// Absent marks an edge that must not exist, as in WHERE NOT (a)-->(b). Such edges
	// come last, and only in the modes that do not simulate.
	Absent bool
}

// Ends returns the set of the edge's one or two nodes.
func (e *PatternEdge) Ends() NodeSet { return NodeSet(0).With(e.Left).With(e.Right) }

// Predicate is a [NOT] EXISTS of conditional simulation.
type Predicate struct {
	Negated bool
	Focus   int // the shared node's position in the outer pattern
	// Pattern is matched by itself, over the whole graph. Its node 0 is the focus,
	// with the labels that it has outside as well as those written inside.
	Pattern *Pattern
}

// Keyword returns EXISTS or NOT EXISTS.
func (p *Predicate) Keyword() string {
	if p.Negated {
		return "NOT EXISTS"
	}
	return "EXISTS"
}

// NodeSet is a set of positions in Pattern.Nodes.
type NodeSet uint64

// FirstNodes returns the set of the positions below n.
func FirstNodes(n int) NodeSet { return 1<<n - 1 }

// With returns s with u added.
func (s NodeSet) With(u int) NodeSet { return s | 1<<u }

// Has reports whether u is in s.
func (s NodeSet) Has(u int) bool { return s&(1<<u) != 0 }

// Len returns the size of s.
func (s NodeSet) Len() int { return bits.OnesCount64(uint64(s)) }

// First returns the least position in s.
func (s NodeSet) First() int { return bits.TrailingZeros64(uint64(s)) }

// All yields the positions in increasing order.
func (s NodeSet) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := s; rest != 0 && yield(rest.First()); {
			rest &= rest - 1
		}
	}
}

// Reach returns the nodes that edges connect to start, passing only through nodes in within.
func (p *Pattern) Reach(start, within NodeSet) NodeSet {
	for before := NodeSet(0); before != start; {
		before = start
		for i := range p.Edges {
			if ends := p.Edges[i].Ends(); ends&start != 0 {
				start |= ends & within
			}
		}
	}
	return start
}

// Depths returns each node's distance from node 0 along the edges, or -1 if it has none.
func (p *Pattern) Depths() []int {
	depths := slices.Repeat([]int{-1}, len(p.Nodes))
	var reached NodeSet
	for depth, level := 0, NodeSet(1); level != 0; depth++ {
		var next NodeSet
		for u := range level.All() {
			depths[u] = depth
		}
		for i := range p.Edges {
			if ends := p.Edges[i].Ends(); ends&level != 0 {
				next |= ends
			}
		}
		reached |= level
		level = next &^ reached
	}
	return depths
}

// Local reports whether the predicate can be decided for one node by looking outward
// from it. That needs a tree with no count that points back toward the focus: either
// a cycle or such a count leads to other matches of the focus.
func (p *Predicate) Local() bool {
	depths := p.Pattern.Depths()
	return len(p.Pattern.Edges) == len(depths)-1 && !slices.Contains(depths, -1) &&
		!slices.ContainsFunc(p.Pattern.Edges, func(e PatternEdge) bool { return e.AtLeast > 1 && depths[e.Left] > depths[e.Right] })
}
