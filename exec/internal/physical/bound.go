package physical

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// bounder goes through a plan from its start, and adds up what each step reads for the most rows that reach it.
//
// A first pass prepares each step, and multiplies its bound by those rows. If that rests on constraints alone, it stands.
// Otherwise a second pass prices all the starts of each step together, by the data as it is now: it follows how often
// a node can come again, so that k different nodes are charged the k longest lists, and not k times the longest.
type bounder struct {
	*Plan
	now    bool // in the second pass
	starts flow // of the pipeline at hand

	via   schema.Via
	views []string
	bound index.Bound
	// These have the searches and the joins whose bound needs a list to count once, however often they come to it.
	countOnce   []*Traverse
	remembering []*access.Matcher

	// improvable says that a second pass may do better. Its outcome stays the same as long as inputs does.
	improvable bool
	inputs     []uint64

	// obstacle is a reason that there is no bound. Unless it is final, it is only that rows have no limit yet.
	obstacle   string
	obstacleAt syntax.Pos
	final      bool
}

// findBound prepares the steps, and sets the outcome.
func (p *Plan) findBound() error {
	first, second := &p.passes[0], &p.passes[1]
	*first = bounder{Plan: p, starts: oneRow, views: first.views[:0], inputs: first.inputs[:0]}
	_, err := first.pipeline(p.Main, oneRow)
	if p.outcome = first; err != nil || first.final || !first.improvable || first.obstacle == "" && !first.bound.Measured {
		return err
	}
	first.inputs = append(first.inputs, p.c.Tx.Revision())
	for _, name := range p.Query.Parameters {
		v := p.c.Env.Params(name)
		first.inputs = append(first.inputs, uint64(v.Kind()), uint64(len(v.List())))
	}
	if !slices.Equal(first.inputs, second.inputs) {
		*second = bounder{Plan: p, now: true, starts: oneRow, bound: index.Bound{Measured: true}}
		if _, err := second.pipeline(p.Main, oneRow); err != nil {
			return err
		}
		second.inputs = slices.Clone(first.inputs)
	}
	p.outcome, second.via, second.views = second, first.via, first.views
	if second.obstacle != "" {
		return nil
	}
	for _, t := range second.countOnce {
		t.CountsOnce = true
	}
	for _, m := range second.remembering {
		m.Remember()
	}
	return nil
}

func (b *bounder) pipeline(p Pipeline, rows flow) (_ flow, err error) {
	for i := 0; i < len(p) && err == nil; i++ {
		if rows, err = b.subqueries(p[i], rows); err == nil {
			rows, err = b.node(p[i], rows)
		}
	}
	return rows, err
}

// nested takes in a pipeline that is started for each of some rows.
func (b *bounder) nested(p Pipeline, starts flow) (flow, error) {
	outer := b.starts
	starts.growth = 1
	b.starts = starts
	b.starts.spreads = nil
	rows, err := b.pipeline(p, starts)
	b.starts = outer
	return rows, err
}

// reader is a step that reads the graph.
type reader interface {
	// bound prepares an execution, adds what the step reads, and returns the most rows that come of its input.
	bound(b *bounder, in flow) (flow, error)
}

var (
	_ reader = (*FindTrails)(nil)
	_ reader = (*StoredCount)(nil)
)

func (b *bounder) node(n *Node, in flow) (flow, error) {
	switch step := n.Step.(type) {
	case reader:
		return step.bound(b, in)
	case *Window:
		b.inputs = append(b.inputs, step.Skipped, step.Taken)
		return in.limited(step.Taken, b.starts), nil
	case *Unwind:
		return in.unwind(b.list(in, step.List), step.Variable), nil
	case *plan.Project:
		for i := 0; b.now && i < len(step.Assignments); i++ {
			in = in.with(spread{variable: step.Assignments[i].Variable, values: in.rows, repeats: unlimited})
		}
	case *MakePath:
		if b.now {
			return b.path(&step.Path, in), nil
		}
	case *EdgeEnds:
		if step.Direction == schema.Either {
			return in.times(2, 2, false), nil
		}
	case *plan.Repeat:
		in.rows = in.total
	case *plan.Distinct:
		return b.groups(in, step.Keys), nil
	case *plan.Aggregate:
		if len(step.Keys) == 0 {
			return b.collected(step, in, b.starts), nil
		}
		return b.collected(step, in, b.groups(in, step.Keys)), nil
	case *plan.Participants:
		return in.endless(), nil
	case *plan.Delete:
		b.delete(step)
	}
	return b.inner(n, in)
}

// groups returns the flow that has one row for all that agree in some keys.
func (b *bounder) groups(in flow, keys []string) flow {
	if b.starts.total == b.starts.rows {
		in = in.withoutRepeats()
	}
	if !b.now || b.starts.total > 1 {
		return in
	}
	originals := make([]string, len(keys))
	for i, key := range keys {
		originals[i] = b.original(key)
	}
	return in.grouped(originals)
}

// inner takes in the inner pipelines of a step.
func (b *bounder) inner(n *Node, in flow) (flow, error) {
	switch n.Step.(type) {
	case *plan.Optional:
		return b.optional(n.Inner[0], in)
	case *Merge:
		rows, err := b.optional(n.Inner[0], in)
		if len(n.Inner) > 1 && err == nil {
			_, err = b.nested(n.Inner[1], in)
		}
		rows.rows, rows.spreads = rows.total, in.times(rows.growth, rows.growth, false).spreads
		return rows, err
	case *HashJoin:
		rows, err := b.nested(n.Inner[0], oneRow)
		return in.times(rows.rows, rows.total, rows.measured), err
	case *plan.Union:
		all := flow{growth: unlimited}
		for _, part := range n.Inner {
			rows, err := b.nested(part, in)
			if err != nil {
				return in, err
			}
			all.rows, all.total, all.measured = saturate.Add(all.rows, rows.rows), saturate.Add(all.total, rows.total), all.measured || rows.measured
		}
		return all, nil
	}
	return in, nil
}

// optional takes in a pipeline whose input goes on even where it makes no row.
func (b *bounder) optional(p Pipeline, in flow) (flow, error) {
	out, err := b.nested(p, in)
	if b.now {
		// The matches may all be of a few rows.
		out.rows, out.total = saturate.Add(out.rows, in.rows), saturate.Add(out.total, in.total)
		out = out.within(saturate.Mul(in.rows, out.growth), saturate.Mul(in.total, out.growth)).orNull(in)
	} else {
		out.rows, out.total = max(out.rows, in.rows), max(out.total, in.total)
	}
	out.growth, out.measured = saturate.Mul(in.growth, out.growth), out.measured || in.measured
	return out, err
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
	if report.Bound == nil {
		b.obstruct(at, cmp.Or(report.Obstacle, "nothing bounds this pattern"))
		report.Bound = &index.Bound{}
	}
	b.addAll(at, report, report.Bound.Times(in.rows), in)
}

// addAll is add, given what all the starts read together.
func (b *bounder) addAll(at syntax.Pos, report access.Report, all index.Bound, in flow) {
	if b.via != schema.ViaAuto && b.via != report.Via {
		report.Via = schema.ViaMixed
	}
	b.via, b.views, b.improvable = report.Via, append(b.views, report.Views...), b.improvable || in.rows > 1
	if in.rows == unlimited && all.Total() > 0 && b.obstacle == "" {
		b.obstacleAt, b.obstacle = at, "this pattern is bounded for each row that reaches it, but nothing bounds the number of those rows; a LIMIT before it would"
	}
	all.Measured = all.Measured || in.measured
	b.bound = b.bound.Plus(all)
}

// afterWrite is the obstacle of a pattern that may read what its own statement has written.
const afterWrite = "this pattern may read what the statement writes, and constraints and indexes cover that only once it ends"

func (b *bounder) obstruct(at syntax.Pos, reason string) {
	if !b.final {
		b.obstacle, b.obstacleAt, b.final = reason, at, true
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
		return s, fmt.Errorf("%w: the query is not bounded: %s", schema.ErrRefused, b.obstacleText())
	case s.Via == schema.ViaBounded:
		s.Via = schema.ViaMixed // each pattern is bounded, but the statement is not
	}
	return s, nil
}
