package views

import (
	"cmp"
	"math"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/image"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
)

// An element on which a condition fails passes while a view is computed, and the error is raised only if it is in
// a match. It may be stored without being in one: in a predicate's sets, or in a simulation in which another node
// has no match. A change anywhere may then bring it into a match, so such a view is marked, and not updated in place.

// failingKey is that of the mark, a set that is empty or holds 0. It sorts after the keys of the parts.
var failingKey = setKey(math.MaxInt32, 0)

func bindLeniently(run *source.Run, p *schema.Pattern) *source.Binding {
	b := source.Bind(run, p)
	b.Lenient = true
	return b
}

// failureIn returns the error of an element of found on which a condition of b's pattern fails, if there is one.
func failureIn(b *source.Binding, problem *match.Problem, found *image.Image) error {
	if !b.Run.Meter.Postponed {
		return nil
	}
	tests, err := source.NewFallible(b.Run, b.Pattern)
	if err != nil {
		return err
	}
	if err := tests.Failure(problem, found); err != nil {
		return err
	}
	return cmp.Or(b.PredicateFailure(found.Nodes), b.Run.Err())
}

func hasEmpty(sets []*match.Set) bool {
	return slices.ContainsFunc(sets, func(s *match.Set) bool { return s.Len() == 0 })
}

// failedElements is those on which a condition has failed during an update.
type failedElements struct {
	nodes map[uint32]bool
	edges map[schema.EdgeID]bool
}

func (f *failedElements) add(element schema.Value) {
	if f.nodes == nil {
		f.nodes, f.edges = map[uint32]bool{}, map[schema.EdgeID]bool{}
	}
	if element.Kind() == schema.KindNode {
		f.nodes[element.Node()] = true
	} else {
		f.edges[element.Edge()] = true
	}
}

// mayHaveStoredFailure reports whether the update may have left such an element in the view.
func (u *incrementalUpdate) mayHaveStoredFailure() bool {
	for part, p := range partsOf(u.Pattern) {
		sets := u.sets[part]
		for id := range u.failed.nodes {
			for x, node := range p.Nodes {
				if source.MayFail(node.Conditions) && has(sets[x], id) {
					return true
				}
			}
		}
		for id := range u.failed.edges {
			for _, e := range p.Edges {
				joins := func(left, right uint32) bool { return has(sets[e.Left], left) && has(sets[e.Right], right) }
				if source.MayFail(e.Conditions) && (joins(id.Source, id.Target) || joins(id.Target, id.Source)) {
					return true
				}
			}
		}
	}
	return false
}
