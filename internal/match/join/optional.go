package join

import (
	"math"
	"slices"

	"github.com/gstore-db/gstore/internal/match/treecount"
)

// Optional is a pattern that repeats each row of another as often as it matches at one of its nodes, or else once.
type Optional struct {
	Node int   // in the other
	Join *Join // it is given that node, and enumerates no other
}

// tree returns nil unless the pattern is a tree.
func (o Optional) tree() *treecount.Tree {
	if j := o.Join; len(j.steps) == 1 && len(j.independent)+len(j.enumerated) == 0 {
		return j.steps[0].asTree()
	}
	return nil
}

// wholeTree returns the join's pattern, whatever it enumerates, if that is a tree.
func (j *Join) wholeTree() *treecount.Tree {
	if counting := New(j.Problem, Demand{}); len(counting.independent) == 1 {
		return counting.independent[0].asTree()
	}
	return nil
}

// CostWithOptional estimates the work of [Join.CountWithOptional]. It is infinite unless all the patterns are trees.
func (j *Join) CostWithOptional(optional []Optional) (cost float64) {
	trees := []*treecount.Tree{j.wholeTree()}
	for _, o := range optional {
		trees = append(trees, o.tree())
	}
	if slices.Contains(trees, nil) {
		return math.Inf(1)
	}
	for _, tree := range trees {
		cost += tree.Cost()
	}
	return cost
}

// CountWithOptional returns the number of rows once some optional patterns have repeated them.
// It reports false unless all the patterns are trees that package treecount can count.
func (j *Join) CountWithOptional(optional []Optional) (total uint64, ok bool) {
	whole := j.wholeTree()
	for _, o := range optional {
		tree := o.tree()
		if whole == nil || tree == nil {
			return 0, false
		}
		counts := tree.ByRoot(o.Join.Problem)
		if counts == nil {
			return 0, false
		}
		at := whole.Find(o.Node)
		at.Optional = append(at.Optional, counts)
	}
	if total, ok = whole.Total(j.Problem); !ok {
		return 0, false
	}
	return j.add(0, total), true
}
