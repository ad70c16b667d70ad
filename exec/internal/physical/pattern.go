package physical

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// pattern plans one [plan.Match] under one demand.
type pattern struct {
	*planner
	*plan.Match
	demand plan.Demand
	// links has the edges and then the segments.
	links      []*plan.Edge
	conditions []condition
	parts      map[string]part
	// named has the id of each node that constants identify.
	named map[int]uint32

	joins  map[string]*pricedJoin
	best   *partial
	visits int
	// firstMove, if set, is how every plan must begin.
	firstMove func(*partial) *partial
	// semiJoinsLeft is shared with the patterns that those plan.
	semiJoinsLeft *int
}

// part is what a variable of the pattern stands for.
type part struct {
	kind  partKind
	index int // in Nodes, links or Paths
}

type partKind uint8

const (
	nodePart partKind = iota
	linkPart
	pathPart
)

// condition is something that must hold of a match.
type condition struct {
	expr syntax.Expr
	uses expr.Uses
	// clauses is its normal form, split at AND.
	clauses []syntax.Expr
	nodes   schema.NodeSet // those of the pattern that it reads
	mayFail bool

	difference *plan.Difference
	absence    *plan.Absence
}

func (p *planner) newPattern(m *plan.Match, demand plan.Demand, more ...syntax.Expr) *pattern {
	pt := &pattern{planner: p, Match: m, demand: demand, semiJoinsLeft: new(mostSemiJoins)}
	pt.parts, pt.named, pt.joins = map[string]part{}, map[int]uint32{}, map[string]*pricedJoin{}
	for u, n := range m.Nodes {
		pt.parts[n.Variable] = part{nodePart, u}
	}
	for i := range m.Edges {
		pt.links = append(pt.links, &m.Edges[i])
	}
	for i := range m.Segments {
		pt.links = append(pt.links, &m.Segments[i].Edge)
	}
	for i, link := range pt.links {
		pt.parts[link.Variable] = part{linkPart, i}
	}
	for i, path := range m.Paths {
		pt.parts[path.Variable] = part{pathPart, i}
	}
	pt.addConditions(more)
	pt.noteSizes()
	pt.noteNamedNodes()
	return pt
}

func (pt *pattern) addConditions(more []syntax.Expr) {
	for _, e := range slices.Concat(pt.Where, more) {
		pt.addCondition(e)
	}
	for i := range pt.Different {
		pt.addCondition(pt.Different[i].Condition).difference = &pt.Different[i]
	}
	for i := range pt.Absent {
		pt.addCondition(pt.Absent[i].Condition).absence = &pt.Absent[i]
	}
	// A test can steer only if what else it reads is bound first. If not, what it replaces is tested afterwards.
	for i := range pt.Segments {
		for _, test := range pt.Segments[i].ElementTests {
			if test.Replaces != nil {
				pt.addCondition(test.Replaces)
			}
		}
		for _, test := range pt.Segments[i].LengthTests {
			if test.Replaces != nil {
				pt.addCondition(test.Replaces)
			}
		}
	}
}

func (pt *pattern) addCondition(e syntax.Expr) *condition {
	c := condition{expr: e, uses: expr.UsesOf(e), clauses: plan.OperandsOf(pt.Query.NormalForm(e), syntax.And), mayFail: pt.Query.MayFail(e)}
	c.nodes = pt.nodesAmong(c.uses.Variables)
	pt.conditions = append(pt.conditions, c)
	return &pt.conditions[len(pt.conditions)-1]
}

func (pt *pattern) nodesAmong(variables []string) (nodes schema.NodeSet) {
	for _, v := range variables {
		if p, own := pt.parts[v]; own && p.kind == nodePart {
			nodes = nodes.With(p.index)
		}
	}
	return nodes
}

// noteSizes makes the plan depend on the sizes of the pattern's labels and types.
func (pt *pattern) noteSizes() {
	for _, n := range pt.Nodes {
		if len(n.Labels) == 0 {
			pt.labels[store.EveryNode] = true
		}
		for _, label := range n.Labels {
			if id, known := pt.c.Tx.Labels().ID(label); known {
				pt.labels[id] = true
			}
		}
	}
	for _, e := range pt.links {
		for _, link := range pt.storedLinks(e) {
			pt.types[link.Type] = true
		}
	}
}

func (pt *pattern) storedLinks(e *plan.Edge) []source.Link {
	return source.LinksOf(pt.c.Tx, &schema.PatternEdge{Direction: e.Direction, Types: e.Types})
}

// size returns the number of nodes that have the rarest of some labels.
func (p *planner) size(labels []string) float64 {
	size := p.c.Tx.LabelStats(store.EveryNode).Nodes
	for _, label := range labels {
		id, known := p.c.Tx.Labels().ID(label)
		if !known {
			return 0
		}
		size = min(size, p.c.Tx.LabelStats(id).Nodes)
	}
	return float64(size)
}

func (pt *pattern) allNodes() schema.NodeSet { return schema.FirstNodes(len(pt.Nodes)) }

func only(u int) schema.NodeSet { return schema.NodeSet(0).With(u) }

// hasRival reports whether a link could match the same edge as another one for which among holds.
func (pt *pattern) hasRival(link int, among func(other int) bool) bool {
	for other, e := range pt.links {
		if other != link && e.MayMeet(pt.links[link]) && among(other) {
			return true
		}
	}
	return false
}

func anyLink(int) bool { return true }

// match returns the steps of a pattern. participants is the RETURN MATCHES that follows it, or nil.
func (p *planner) match(m *plan.Match, participants *plan.Participants, in facts) (Pipeline, facts) {
	pt := p.newPattern(m, m.Demand)
	if participants != nil {
		return pt.returnMatches(participants, in)
	}
	best := pt.search(in)
	if nodes, out, ok := p.extremes(m, in, best.total); ok {
		return nodes, out
	}
	return pt.place(best, in)
}

// place turns the chosen steps into nodes of the plan.
func (pt *pattern) place(s *partial, in facts) (nodes Pipeline, out facts) {
	pt.Notes.addPattern(pt, s)
	if s.lazy != nil {
		*s.lazy = pt.window(pt.demand.Limit)
	}
	for _, step := range s.steps {
		if step.complete != nil {
			step.complete()
		}
		nodes, in = append(nodes, pt.placed(step.node, in, step.out)), step.out
	}
	return nodes, s.facts
}

func (pt *pattern) returnMatches(participants *plan.Participants, in facts) (Pipeline, facts) {
	if len(pt.Segments) == 0 {
		s := pt.begin(in)
		if image := pt.join(s, pt.allNodes(), joinOptions{participants: participants}); !slices.Contains(image.applied, false) {
			return pt.place(image, in)
		}
	}
	nodes, out := pt.place(pt.search(in), in)
	return append(nodes, &Node{Step: participants, Rows: out.rows}, &Node{Step: &plan.Distinct{Keys: participants.Defines()}, Rows: out.rows}), out
}
