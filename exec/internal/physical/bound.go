package physical

import (
	"fmt"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// unlimited is a number of rows that has no bound.
const unlimited = saturate.Max

// flow is the most rows that pass some point.
type flow struct {
	rows     uint64 // as operators hand them on
	total    uint64 // with their repeats
	measured bool   // the numbers hold for the data as it is now
}

var (
	oneRow  = flow{rows: 1, total: 1}
	endless = flow{rows: unlimited, total: unlimited}
)

func (f flow) times(g flow) flow {
	return flow{saturate.Mul(f.rows, g.rows), saturate.Mul(f.total, g.total), f.measured || g.measured}
}

func (f flow) plus(g flow) flow {
	return flow{saturate.Add(f.rows, g.rows), saturate.Add(f.total, g.total), f.measured || g.measured}
}

// withoutRepeats returns the flow of the same rows, each occurring once.
func (f flow) withoutRepeats() flow { return flow{f.rows, f.rows, f.measured} }

// atMost returns the flow that a limit leaves.
func (f flow) atMost(n uint64) flow {
	return flow{min(f.rows, n), min(f.total, n), f.measured && f.rows < n}
}

// bounder goes through a plan from its start, and multiplies the bound of each step by the most rows that reach it.
type bounder struct {
	*Plan
	starts flow // how often the pipeline at hand is started

	via      schema.Via
	views    []string
	bound    index.Bound
	parallel bool // some pattern so far makes a row of each parallel edge

	// obstacle is the first reason that there is no bound.
	obstacle   string
	obstacleAt syntax.Pos
}

// pipeline returns the most rows that come of one start.
func (b *bounder) pipeline(p Pipeline) (rows flow, err error) {
	rows = oneRow
	for _, n := range p {
		for _, s := range n.Subqueries {
			starts := rows
			if s.Repeated {
				starts = endless
			}
			if _, err := b.nested(s.Pipeline, starts); err != nil {
				return rows, err
			}
		}
		if rows, err = b.node(n, rows); err != nil {
			break
		}
	}
	return rows, err
}

// nested takes in a pipeline that is started for each of some rows, and returns the rows of one start.
func (b *bounder) nested(p Pipeline, starts flow) (flow, error) {
	outer := b.starts
	b.starts = outer.times(starts)
	rows, err := b.pipeline(p)
	b.starts = outer
	return rows, err
}

// reader is a step that reads the graph.
type reader interface {
	// bound prepares an execution, adds what the step reads, and returns the most rows that come of its input.
	bound(b *bounder, in flow) (flow, error)
}

func (b *bounder) node(n *Node, in flow) (flow, error) {
	switch step := n.Step.(type) {
	case reader:
		return step.bound(b, in)
	case *Window:
		return in.atMost(step.Taken), nil
	case *Unwind:
		most := step.mostItems()
		return in.times(flow{rows: most, total: most}), nil
	case *EdgeEnds:
		if step.Direction == schema.Either {
			return in.plus(in), nil
		}
	case *plan.Repeat:
		return flow{in.total, in.total, in.measured}, nil
	case *plan.Distinct:
		return in.withoutRepeats(), nil
	case *plan.Aggregate:
		if len(step.Keys) == 0 {
			return oneRow, nil
		}
		return in.withoutRepeats(), nil
	case *plan.Participants:
		return endless, nil
	case *plan.Delete:
		b.delete(step)
	}
	return b.inner(n, in)
}

// inner takes in the inner pipelines of a step.
func (b *bounder) inner(n *Node, in flow) (flow, error) {
	switch n.Step.(type) {
	case *plan.Optional:
		rows, err := b.nested(n.Inner[0], in)
		return in.times(flow{max(1, rows.rows), max(1, rows.total), rows.measured}), err
	case *Merge:
		rows, err := b.nested(n.Inner[0], in)
		if len(n.Inner) > 1 && err == nil {
			_, err = b.nested(n.Inner[1], in)
		}
		return in.times(flow{max(1, rows.total), max(1, rows.total), rows.measured}), err
	case *HashJoin:
		outer := b.starts
		b.starts = oneRow
		rows, err := b.pipeline(n.Inner[0])
		b.starts = outer
		return in.times(rows), err
	case *plan.Union:
		var all flow
		for _, part := range n.Inner {
			rows, err := b.nested(part, in)
			if all = all.plus(rows); err != nil {
				return in, err
			}
		}
		return in.times(all), nil
	}
	return in, nil
}

func (b *bounder) delete(d *plan.Delete) {
	for _, t := range d.Targets {
		if t.Detach {
			b.obstruct(t.Value.Position(), "DETACH DELETE reads every edge of a node")
			if b.via == schema.ViaViews {
				b.via = schema.ViaMixed
			}
		}
	}
}

// add takes in a reading that is started for each row of the input.
func (b *bounder) add(at syntax.Pos, report access.Report, in flow) {
	if b.via != schema.ViaAuto && b.via != report.Via {
		report.Via = schema.ViaMixed
	}
	b.via, b.views = report.Via, append(b.views, report.Views...)
	switch starts := b.starts.times(in); {
	case report.Bound == nil:
		b.obstruct(at, "nothing bounds this pattern")
	case starts.rows == unlimited && report.Bound.Total() > 0:
		reason := "this pattern is bounded for each row that reaches it, but nothing bounds the number of those rows; a LIMIT before it would"
		if b.parallel {
			reason += "; an edge that the query reads has parallel edges, each of which makes a row, and a constraint counts only nodes"
		}
		b.obstruct(at, reason)
	default:
		b.bound = b.bound.Plus(report.Bound.Times(starts.rows))
		b.bound.Measured = b.bound.Measured || starts.measured
	}
	b.parallel = b.parallel || report.Parallel
}

// afterWrite is the obstacle of a pattern that may read what its own statement has written.
const afterWrite = "this pattern may read what the statement writes, and constraints and indexes cover that only once it ends"

func (b *bounder) obstruct(at syntax.Pos, reason string) {
	if b.obstacle == "" {
		b.obstacle, b.obstacleAt = reason, at
	}
}

func (b *bounder) summary() (Summary, error) {
	slices.Sort(b.views)
	s, asked := Summary{Via: b.via, Views: slices.Compact(b.views)}, b.c.Via
	if s.Via == schema.ViaAuto {
		s.Via = max(asked, schema.ViaGraph)
	}
	switch {
	case b.obstacle == "":
		s.Bound = &b.bound
	case asked == schema.ViaBounded:
		line, column := b.obstacleAt.LineColumn()
		return s, fmt.Errorf("%w: the query is not bounded: line %d, column %d: %s", schema.ErrRefused, line, column, b.obstacle)
	case s.Via == schema.ViaBounded:
		s.Via = schema.ViaMixed // each pattern is bounded, but the statement is not
	}
	return s, nil
}
