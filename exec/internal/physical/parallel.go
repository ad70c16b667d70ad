package physical

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match"
)

// A large scan that ends in a grouping or in the top rows is shared among all cores. Each worker takes some of the
// candidates of the first join's first node through the steps, as far as a sink, and the sinks are merged.

// TakenWhole reports, for each step of a pipeline, whether those that follow will want all its rows.
// Only then may it work ahead. atEnd says whether the consumer of the pipeline will.
func (p Pipeline) TakenWhole(atEnd bool) []bool {
	whole := make([]bool, len(p))
	for i, n := range slices.Backward(p) {
		switch whole[i] = atEnd; n.Step.(type) {
		case *plan.Aggregate, *Sort, *plan.Buffer:
			atEnd = true
		case *Window, *LimitTies:
			atEnd = false
		}
	}
	return whole
}

// findSinks sets p.Sinks.
func (p *Plan) findSinks() {
	// A row through one step takes about as long as some entries of a list.
	const entriesPerRow = 4
	if len(p.Main) == 0 {
		return
	}
	first, isJoin := p.Main[0].Step.(*Join)
	rows := make([]float64, len(p.Main)+1)
	for i, n := range p.Main {
		rows[i+1] = rows[i] + n.Rows
	}
	if !isJoin || rows[len(p.Main)]*entriesPerRow < match.LargeCost {
		return
	}
	whole, sinks := p.Main.TakenWhole(true), make([]int, len(first.Nodes))
	for u, variable := range first.Nodes {
		if sink := p.sinkFor(variable, whole); rows[sink]*entriesPerRow >= match.LargeCost {
			sinks[u], p.Sinks = sink, sinks
		}
	}
}

// sinkFor returns the step at which the rows of different values of a variable first meet, or 0 if they cannot be shared until then.
func (p *Plan) sinkFor(variable string, whole []bool) (sink int) {
	for i, n := range p.Main {
		keys, groups, merges := sinkOf(n.Step, whole[i])
		switch {
		case !isRepeatable(n):
			return sink
		case groups && slices.Contains(keys, variable):
			// Each part has groups of its own, so a later sink is better.
			if merges {
				sink = i
			}
		case merges:
			return i
		case !worksByRow(n.Step):
			return sink
		}
	}
	return sink
}

// sinkOf returns by what a step groups its rows, if it does, and whether its input may be divided among several of its kind.
func sinkOf(step Step, takenWhole bool) (keys []string, groups, merges bool) {
	switch step := step.(type) {
	case *plan.Distinct:
		return step.Keys, true, takenWhole
	case *plan.Aggregate:
		return step.Keys, true, !slices.ContainsFunc(step.Totals, func(total plan.Assignment) bool {
			call, _ := total.Value.(*syntax.Call)
			return !expr.Merges(call)
		})
	case *Sort:
		return nil, false, step.Window != nil
	}
	return nil, false, false
}

// worksByRow reports whether what a step makes of a row depends on no other row.
func worksByRow(step Step) bool {
	switch step := step.(type) {
	case *Join:
		return step.Participants == nil
	case *Seek:
		return !step.Merges && step.Limit == nil
	case *Raise:
		return !step.Patient
	case *plan.Filter, *plan.Project, *plan.Optional, *Check, *Unwind, *Expand, *EdgeEnds, *HashJoin, *Unique, *MakePath, *StoredCount:
		return true
	}
	return false
}

// isRepeatable reports whether another worker would compute the same.
func isRepeatable(n *Node) (repeatable bool) {
	repeatable = true
	Pipeline{n}.Walk(func(n *Node) {
		for _, e := range n.Step.Expressions() {
			repeatable = repeatable && (*e == nil || expr.UsesOf(*e).Deterministic())
		}
	})
	return repeatable
}

// keptByEachWorker returns the steps that may make something once for a whole execution, and that each worker has a copy of.
// The first join prices such things for all workers itself.
func (p *Plan) keptByEachWorker() (nodes []*Node) {
	if p.Sinks == nil {
		return nil
	}
	for _, n := range p.Main[1 : slices.Max(p.Sinks)+1] {
		switch n.Step.(type) {
		case *Join, *Seek, *Expand, *HashJoin, *plan.Optional:
			nodes = append(nodes, n)
		default:
			if len(n.Subqueries) > 0 {
				nodes = append(nodes, n)
			}
		}
	}
	return nodes
}
