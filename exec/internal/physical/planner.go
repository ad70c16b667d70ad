package physical

import (
	"cmp"
	"math"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/store"
)

// planner makes one plan. After an error it goes on with whatever it has, and the plan is thrown away.
type planner struct {
	*Plan
	Options
	operands int
	indexes  []*ordered.Index // nil until needed
	err      error
}

// facts is what is known of the rows at some point of a plan.
type facts struct {
	// rows estimates their number in a whole execution, in which their pipeline is started so many times.
	rows, starts float64
	// single says that the execution has at most one, and first that each start has.
	single, first bool
	// They are in order by so many of the first keys of this sort.
	sortedBy int
	sort     *plan.Sort
}

// The guesses for what no statistic tells.
const (
	filterShare = 0.25
	listItems   = 10
	// mostRows keeps estimates finite.
	mostRows = 1e15
)

func (f facts) times(n float64) facts {
	f.rows, f.single, f.first = min(f.rows*n, mostRows), false, false
	return f
}

// startOf returns the facts at the start of a pipeline that is run for each of these rows.
func (f facts) startOf() facts { return facts{rows: f.rows, starts: f.rows, single: f.single} }

// stopsEarly reports whether the consumer may end the reading of rows that come as these do.
func (f facts) stopsEarly(d *plan.Demand) bool {
	return d.Limit != nil && (d.Sort == nil || f.sort == d.Sort)
}

func (p *planner) fail(err error) { p.err = cmp.Or(p.err, err) }

func (p *planner) pipeline(logical *plan.Pipeline, f facts) (out Pipeline, _ facts) {
	f.first = true
	for i := 0; i < len(logical.Steps); i++ {
		if count, more := p.optionalCount(logical.Steps[i:], f); count != nil {
			out, f, i = append(out, count), f.times(count.Rows), i+more
			continue
		}
		var nodes Pipeline
		var next plan.Step
		if i+1 < len(logical.Steps) {
			next = logical.Steps[i+1]
		}
		participants, _ := next.(*plan.Participants)
		switch step := logical.Steps[i].(type) {
		case *plan.Match:
			nodes, f = p.match(step, participants, f)
		case *plan.Simulation:
			nodes, f = p.simulation(step, participants, f)
		default:
			nodes, f = p.step(step, f)
		}
		out = append(out, nodes...)
	}
	return out, f
}

// step plans a step that is no pattern.
func (p *planner) step(step plan.Step, in facts) (nodes Pipeline, out facts) {
	n, out := &Node{Step: step}, in
	switch step := step.(type) {
	case *plan.Participants:
		return nil, in // planned with its pattern
	case *plan.Filter:
		out.rows *= filterShare
	case *plan.Unwind:
		unwind := &Unwind{step, p.mostItems(step.List)}
		n.Step, out = unwind, in.times(itemsExpected(unwind.mostItems()))
	case *plan.Optional:
		body, matched := p.pipeline(step.Body, in.startOf())
		n.Inner, out = []Pipeline{body}, in.times(max(1, matched.rows/max(1, in.rows)))
	case *plan.Union:
		n.Inner, out = p.union(step, in)
	case *plan.Merge:
		n = p.merge(step, in)
		out = in.times(1)
	case *plan.Aggregate:
		nodes, out = p.aggregate(step, in)
	case *plan.Sort:
		if in.sort == step && in.sortedBy == len(step.Keys) {
			out.sort = nil // a later sort may have an index of its own
			return nil, out
		}
		n.Step, out.sort = &Sort{step, p.window(step.Top)}, nil
		if in.sort == step && step.Top != nil {
			nodes = Pipeline{p.placed(&Node{Step: &LimitTies{Keys: step.Keys[:in.sortedBy], Window: p.window(step.Top)}}, in, in)}
		}
	case *plan.Limit:
		w := p.window(step)
		n.Step, out.rows = w, min(in.rows, in.starts*float64(w.Taken))
		if step.Count != nil && step.IsOne() {
			out.first, out.single = true, in.single || in.starts == 1
		}
	}
	return append(nodes, p.placed(n, in, out)), out
}

func itemsExpected(most uint64) float64 {
	if most == unlimited {
		return listItems
	}
	return float64(max(1, most))
}

func (p *planner) union(u *plan.Union, in facts) (parts []Pipeline, out facts) {
	out = in.times(0)
	for _, logical := range u.Parts {
		part, f := p.pipeline(logical, in.startOf())
		parts, out.rows = append(parts, part), out.rows+f.rows
	}
	return parts, out
}

// aggregate returns the steps to put before an aggregate, and the facts after it.
func (p *planner) aggregate(a *plan.Aggregate, in facts) (before Pipeline, out facts) {
	if out = in; len(a.Keys) == 0 {
		out.rows, out.first, out.single = in.starts, true, in.single || in.starts == 1
		return nil, out
	}
	out.rows = max(math.Sqrt(in.rows*in.starts), in.rows*filterShare)
	if in.sort != nil && in.sort == a.Input.Sort {
		cutoff := &LimitTies{Keys: a.Input.Order[:in.sortedBy], Groups: a.Keys, Window: p.window(a.Input.Limit)}
		return Pipeline{p.placed(&Node{Step: cutoff}, in, in)}, out
	}
	return nil, out
}

// placed finishes a node that is in the plan for good, given the facts before and after it.
func (p *planner) placed(n *Node, in, out facts) *Node {
	n.Rows = out.rows
	var repeated bool
	switch step := n.Step.(type) {
	case *Join:
		for _, o := range step.Operands {
			if o.evaluate != nil {
				p.fixed = append(p.fixed, o.evaluate)
			}
		}
	case *HashJoin:
		p.placed(n.Inner[0][0], facts{rows: 1}, facts{rows: n.Inner[0][0].Rows})
	case *Traverse, *Merge:
		repeated = true
	}
	for _, planned := range plan.SubqueriesIn(n.Step.Expressions()...) {
		s := Subquery{Subquery: p.Query.Subqueries[planned.Number], Number: planned.Number}
		start := in
		if s.Repeated = repeated || s.InLoop; s.Repeated {
			start = in.times(listItems)
		}
		if n.Subquery(s.Number) == nil {
			s.Pipeline, _ = p.pipeline(s.Body, start.startOf())
			n.Subqueries = append(n.Subqueries, s)
		}
	}
	return n
}

// Subquery returns the plan of one of the node's subqueries, or nil.
func (n *Node) Subquery(number int) *Subquery {
	for i := range n.Subqueries {
		if n.Subqueries[i].Number == number {
			return &n.Subqueries[i]
		}
	}
	return nil
}

// orderedIndexes returns the indexes that a seek may use, up to date.
func (p *planner) orderedIndexes() []*ordered.Index {
	if p.indexes == nil {
		catalog, err := p.c.Derived.Catalog()
		if p.fail(err); err != nil {
			return nil
		}
		p.indexes = catalog.Ordered()
	}
	return p.indexes
}

func (p *planner) simulation(s *plan.Simulation, participants *plan.Participants, in facts) (Pipeline, facts) {
	j := &Join{At: s.At, Nodes: s.Nodes, Edges: s.Edges, AfterWrite: s.AfterWrite, MayFail: true, Participants: participants}
	j.Query = access.Query{Pattern: s.Pattern, Combined: s.Named, Early: in.stopsEarly(&s.Demand), Image: participants != nil}
	j.Query.Want.Edges, j.Query.Want.Existence = s.NamedEdges, !s.Demand.Repeats && participants == nil
	for u, variable := range s.Nodes {
		if s.Demand.Reads(variable) {
			j.Query.Want.Nodes = j.Query.Want.Nodes.With(u)
		}
	}
	for _, o := range s.Operands {
		j.Operands = append(j.Operands, p.operand(o.Parameter, o.Value))
	}
	j.Matcher = access.New(p.c, j.Query)
	estimate, err := j.Matcher.Estimate()
	p.fail(err)
	p.Notes.addSimulation(p, s.Pattern, in.rows*estimate.Cost)
	out := in.times(min(estimate.Rows, float64(p.c.Tx.LabelStats(store.EveryNode).Nodes)))
	return Pipeline{p.placed(&Node{Step: j}, in, out), {Step: &Raise{}, Rows: out.rows}}, out
}
