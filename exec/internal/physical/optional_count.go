package physical

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match"
)

// OptionalCount repeats its row as often as a MATCH and the OPTIONAL MATCH clauses after it would. Their
// patterns are trees, which are counted together and make no rows. Its inner pipeline has their joins, and is not run.
type OptionalCount struct {
	noExpressions
	Required *Join
	Optional []access.Optional
}

func (*OptionalCount) String() string {
	return "count together, with all but the first pattern optional"
}

// optionalCount plans the first of some steps, and as many more as it says, if those are a MATCH and
// OPTIONAL MATCH clauses whose rows are only counted, and are many. Otherwise it returns nil.
func (p *planner) optionalCount(steps []plan.Step, in facts) (n *Node, more int) {
	first, optional := countedOptionals(steps)
	if optional == nil || !in.single {
		return nil, 0
	}
	required := p.wholeJoin(first, in)
	// A bound is worth more than the time that this saves.
	if required == nil || required.Query.Want.Given != 0 || required.Bound != nil {
		return nil, 0
	}
	count, out := &OptionalCount{Required: required.Join}, in.times(required.Rows)
	joins, byRows := Pipeline{{Step: required.Join, Rows: out.rows}}, required.Cost
	for _, m := range optional {
		j := p.wholeJoin(m, out.startOf())
		if j == nil || j.Query.Want.Given.Len() != 1 || j.Query.Want.Nodes != 0 {
			return nil, 0
		}
		node := slices.Index(required.Nodes, j.Nodes[j.Query.Want.Given.First()])
		if node < 0 {
			return nil, 0
		}
		count.Optional, byRows = append(count.Optional, access.Optional{Node: node, Matcher: j.Matcher}), byRows+required.Rows*(joinStartCost+j.Cost)
		out = out.times(max(1, j.Rows))
		joins = append(joins, &Node{Step: j.Join, Rows: out.rows})
	}
	if byRows < match.LargeCost || required.Matcher.CostWithOptional(count.Optional) > byRows {
		return nil, 0
	}
	for _, j := range joins {
		p.placed(j, in, in.times(j.Rows))
	}
	return &Node{Step: count, Inner: []Pipeline{joins}, Rows: out.rows}, len(optional)
}

// countedOptionals returns the patterns of steps that begin with a MATCH, some OPTIONAL MATCH clauses and count(*).
func countedOptionals(steps []plan.Step) (first *plan.Match, optional []*plan.Match) {
	first, ok := steps[0].(*plan.Match)
	for i := 1; ok && i < len(steps); i++ {
		switch step := steps[i].(type) {
		case *plan.Optional:
			if ok = len(step.Body.Steps) == 1; ok {
				var m *plan.Match
				m, ok = step.Body.Steps[0].(*plan.Match)
				optional = append(optional, m)
			}
		case *plan.Aggregate:
			if ok = false; len(step.Keys) == 0 && step.CountsRepeats() && !slices.ContainsFunc(step.Totals, readsRow) {
				return first, optional
			}
		default:
			ok = false
		}
	}
	return nil, nil
}

func readsRow(total plan.Assignment) bool {
	call, ok := total.Value.(*syntax.Call)
	return !ok || !call.Star
}

// wholeJoin returns the one join that matches a pattern with all its conditions, if those read no row and cannot fail.
func (p *planner) wholeJoin(m *plan.Match, in facts) *pricedJoin {
	if len(m.Segments) > 0 || m.AfterWrite {
		return nil
	}
	pt := p.newPattern(m, m.Demand)
	s, j := pt.priceJoin(pt.begin(in), pt.allNodes(), joinOptions{independent: true})
	if slices.Contains(s.applied, false) || j.MayFail || len(j.Tests)+len(j.Query.Want.Edges) > 0 ||
		slices.ContainsFunc(j.Operands, func(o Operand) bool { return o.Varies }) {
		return nil
	}
	return j
}

func (c *OptionalCount) bound(b *bounder, in flow) (flow, error) {
	report, err := c.Required.Matcher.Prepare()
	if err != nil {
		return in, err
	}
	report.Bound = nil
	b.add(c.Required.At, report, in)
	for _, o := range c.Optional {
		if _, err := o.Matcher.Prepare(); err != nil {
			return in, err
		}
	}
	return in.times(1, unlimited, false), nil
}
