package image

import (
	"iter"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/match/simulation"
	"github.com/gstore-db/gstore/schema"
)

// Image is everything that takes part in a match: the papers' Q(G).
type Image struct {
	// Nodes holds the matches of each pattern node.
	Nodes   []*match.Set
	problem *match.Problem
	// pairs holds the matches of each edge, or is nil if they are all the pairs between Nodes.
	pairs []match.Table
	buf   []uint32
}

// Of returns the image of the pattern in a mode, or nil if it is empty.
//
// Bindings are never enumerated. Dual simulation rules out most elements, and one
// witness is sought for each that is left.
func Of(p *match.Problem, mode schema.Mode) *Image {
	sets := simulation.Matches(p, mode != schema.Simulation)
	if sets == nil {
		return nil
	}
	image := OfSets(p, sets)
	if !mode.Simulates() && !NeedsNoJoin(p) && !image.keepWitnessed() {
		return nil
	}
	return image
}

// OfSets returns the image made of sets and all the pairs between them.
func OfSets(p *match.Problem, sets []*match.Set) *Image { return &Image{Nodes: sets, problem: p} }

// NeedsNoJoin reports whether dual simulation finds exactly the elements of the join's rows.
func NeedsNoJoin(p *match.Problem) bool {
	return len(p.Absent)+len(p.DistinctEdges)+len(p.Filters) == 0 && !p.Cyclic() &&
		!slices.ContainsFunc(p.DistinctNodes, func(others schema.NodeSet) bool { return others != 0 })
}

// keepWitnessed reports whether anything is left.
func (im *Image) keepWitnessed() bool {
	p := im.problem.Within(im.Nodes)
	p.Workers = nil // workers would read lists that are not restricted
	pairs := make([]match.Table, len(p.Edges))
	var done schema.NodeSet
	for e := range p.Edges {
		edge := &p.Edges[e]
		restrictTo(p, im.Nodes)
		witness := join.New(p, join.Demand{Given: edge.Ends(), Existence: true})
		var rights match.Builder
		var kept []uint32
		for left := range im.Nodes[edge.Left].Each() {
			kept = append(kept[:0], im.Neighbours(e, left)...)
			kept = slices.DeleteFunc(kept, func(right uint32) bool {
				witness.Nodes[edge.Left], witness.Nodes[edge.Right] = left, right
				return edge.Left == edge.Right && left != right || !witness.Exists()
			})
			pairs[e].Append(left, kept)
			if rights.Add(kept); p.Meter.Stop(1) {
				return false
			}
		}
		im.Nodes[edge.Left], im.Nodes[edge.Right] = match.SetOf(pairs[e].Owners()), rights.Set()
		if done |= edge.Ends(); len(pairs[e].Owners()) == 0 {
			return false
		}
	}
	for u := range (schema.FirstNodes(len(im.Nodes)) &^ done).All() {
		restrictTo(p, im.Nodes)
		witness := join.New(p, join.Demand{Given: schema.NodeSet(0).With(u), Existence: true})
		im.Nodes[u] = match.SetOf(slices.DeleteFunc(slices.Clone(im.Nodes[u].IDs()), func(v uint32) bool {
			witness.Nodes[u] = v
			return !witness.Exists()
		}))
	}
	im.pairs = pairs
	return !slices.ContainsFunc(im.Nodes, func(s *match.Set) bool { return s.Len() == 0 })
}

// Neighbours returns the nodes that pair with a match of an edge's left end. The result
// is valid until the next call.
func (im *Image) Neighbours(e int, left uint32) []uint32 {
	if im.pairs != nil {
		return im.pairs[e].List(left)
	}
	edge := &im.problem.Edges[e]
	return im.Nodes[edge.Right].Keep(&im.buf, edge.Forward.List(left))
}

// Pairs yields each match of an edge's left end that has partners, with those partners.
func (im *Image) Pairs(e int) iter.Seq2[uint32, []uint32] {
	return func(yield func(uint32, []uint32) bool) {
		for left := range im.Nodes[im.problem.Edges[e].Left].Each() {
			rights := im.Neighbours(e, left)
			if im.problem.Meter.Stop(1+len(rights)) || len(rights) > 0 && !yield(left, rights) {
				return
			}
		}
	}
}
