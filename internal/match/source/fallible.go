package source

import (
	"cmp"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/image"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/schema"
)

// MayFail reports whether testing some conditions may give an error, other than that of a parameter.
func MayFail(conditions []schema.Condition) bool {
	return slices.ContainsFunc(conditions, func(c schema.Condition) bool {
		return c.Expression != "" || c.Op == schema.OpIn && c.Param == "" && c.Value.Kind() != schema.KindList && !c.Value.IsNull()
	})
}

// PatternMayFail is [MayFail] for all the nodes and edges of a pattern, without its predicates.
func PatternMayFail(p *schema.Pattern) bool {
	return slices.ContainsFunc(p.Nodes, func(n schema.PatternNode) bool { return MayFail(n.Conditions) }) ||
		slices.ContainsFunc(p.Edges, func(e schema.PatternEdge) bool { return MayFail(e.Conditions) })
}

// Fallible tests again the elements that a lenient binding has let pass.
type Fallible struct {
	Nodes, Edges []expr.Test // nil where nothing can fail

	run       *Run
	simulates bool
}

// NewFallible compiles the conditions of p that may fail.
func NewFallible(run *Run, p *schema.Pattern) (*Fallible, error) {
	f := &Fallible{run: run, simulates: p.Mode.Simulates()}
	var err error
	compile := func(variable string, conditions []schema.Condition) (test expr.Test) {
		if err == nil && MayFail(conditions) {
			test, err = lower.Compile(variable, conditions)
		}
		return test
	}
	for _, node := range p.Nodes {
		f.Nodes = append(f.Nodes, compile(node.Name, node.Conditions))
	}
	for _, edge := range p.Edges {
		f.Edges = append(f.Edges, compile(edge.Name, edge.Conditions))
	}
	return f, err
}

func (f *Fallible) try(test expr.Test, element schema.Value) error {
	_, err := test(&f.run.Env, element)
	return cmp.Or(err, f.run.Tick(1))
}

// Failure returns the error of the first element of an image of problem on which a condition fails.
func (f *Fallible) Failure(problem *match.Problem, found *image.Image) error {
	for u, test := range f.Nodes {
		if test == nil {
			continue
		}
		for id := range found.Nodes[u].Each() {
			if err := f.try(test, schema.NodeValue(id)); err != nil {
				return err
			}
		}
	}
	var edges []schema.EdgeID
	for e, test := range f.Edges {
		if test == nil {
			continue
		}
		for left, rights := range found.Pairs(e) {
			for _, right := range slices.Clone(rights) {
				edges = problem.Edges[e].Between(edges[:0], left, right)
				for _, edge := range edges {
					if err := f.try(test, schema.EdgeValue(edge)); err != nil && f.isMatched(problem, e, left, right, edge) {
						return err
					}
				}
			}
		}
	}
	return nil
}

// isMatched reports whether an edge between a matching pair is itself in a match. Another pattern edge may need it.
func (f *Fallible) isMatched(problem *match.Problem, e int, left, right uint32, edge schema.EdgeID) bool {
	if f.simulates || len(problem.DistinctEdges) == 0 {
		return true
	}
	j := join.New(problem, join.Demand{Given: problem.Edges[e].Ends(), Edges: []int{e}, Existence: true})
	j.Nodes[problem.Edges[e].Left], j.Nodes[problem.Edges[e].Right] = left, right
	for j.Start(); j.Next() > 0; {
		if j.Bound[e] == edge {
			return true
		}
	}
	return false
}

// certain returns problem within sets, less the elements on which a condition fails. It serves only a simulation.
func (f *Fallible) certain(problem *match.Problem, sets []*match.Set) *match.Problem {
	within := problem.Within(sets)
	for u, test := range f.Nodes {
		if test != nil {
			passes := NodeFilterFunc(func(id uint32) bool { return f.try(test, schema.NodeValue(id)) == nil })
			within.Domains[u] = match.SetOf(passes.Keep(new([]uint32), sets[u].IDs()))
		}
	}
	for e, test := range f.Edges {
		edge := &within.Edges[e]
		if edge.LeftSupported, edge.RightSupported = false, false; test == nil {
			continue
		}
		passes := func(left, right uint32) bool {
			return slices.ContainsFunc(edge.Between(nil, left, right), func(id schema.EdgeID) bool { return f.try(test, schema.EdgeValue(id)) == nil })
		}
		edge.Forward = filteredLists{edge.Forward, passes}
		edge.Backward = filteredLists{edge.Backward, func(right, left uint32) bool { return passes(left, right) }}
	}
	return within
}

// filteredLists leaves some pairs out of List, which is all that a simulation reads.
type filteredLists struct {
	match.Lists
	passes func(v, w uint32) bool
}

func (l filteredLists) List(v uint32) []uint32 {
	return slices.DeleteFunc(slices.Clone(l.Lists.List(v)), func(w uint32) bool { return !l.passes(v, w) })
}
