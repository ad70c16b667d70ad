package match

import (
	"iter"
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// Image is everything that takes part in a match: the papers' Q(G).
type Image struct {
	// Nodes holds the matches of each pattern node.
	Nodes   []*Set
	problem *Problem
	// pairs holds the matches of each edge, or is nil if they are all the pairs between Nodes.
	pairs []Table
	room  []uint32
}

// Image returns the image of the pattern in a mode, or nil if it is empty.
//
// Bindings are never enumerated. Dual simulation rules out most elements, and one
// witness is sought for each that is left.
func (p *Problem) Image(mode schema.Mode) *Image {
	sets := p.Simulate(mode != schema.Simulation)
	if sets == nil {
		return nil
	}
	image := p.ImageOf(sets)
	if !mode.Simulates() && !p.SimulatesJoin() && !image.keepWitnessed() {
		return nil
	}
	return image
}

// ImageOf returns the image made of sets and all the pairs between them.
func (p *Problem) ImageOf(sets []*Set) *Image { return &Image{Nodes: sets, problem: p} }

// SimulatesJoin reports whether dual simulation finds exactly the elements of the join's rows.
func (p *Problem) SimulatesJoin() bool {
	return len(p.Absent)+len(p.Rivals)+len(p.Filters) == 0 && !p.Cyclic() &&
		!slices.ContainsFunc(p.Distinct, func(others schema.NodeSet) bool { return others != 0 })
}

// keepWitnessed reports whether anything is left.
func (im *Image) keepWitnessed() bool {
	p := im.problem.Within(im.Nodes)
	p.Crew = nil // its members would read lists that are not confined
	pairs := make([]Table, len(p.Edges))
	var settled schema.NodeSet
	for e := range p.Edges {
		edge := &p.Edges[e]
		p.confineTo(im.Nodes)
		join := NewJoin(p, Want{Given: edge.ends(), Existence: true})
		var rights Builder
		var kept []uint32
		for left := range im.Nodes[edge.Left].Each() {
			kept = append(kept[:0], im.Partners(e, left)...)
			kept = slices.DeleteFunc(kept, func(right uint32) bool {
				join.Nodes[edge.Left], join.Nodes[edge.Right] = left, right
				return edge.Left == edge.Right && left != right || !join.Exists()
			})
			pairs[e].Append(left, kept)
			if rights.Add(kept); p.Meter.Stop(1) {
				return false
			}
		}
		im.Nodes[edge.Left], im.Nodes[edge.Right] = SetOf(pairs[e].Owners()), rights.Set()
		if settled |= edge.ends(); len(pairs[e].Owners()) == 0 {
			return false
		}
	}
	for u := range (schema.FirstNodes(len(im.Nodes)) &^ settled).All() {
		p.confineTo(im.Nodes)
		join := NewJoin(p, Want{Given: schema.NodeSet(0).With(u), Existence: true})
		im.Nodes[u] = SetOf(slices.DeleteFunc(slices.Clone(im.Nodes[u].IDs()), func(v uint32) bool {
			join.Nodes[u] = v
			return !join.Exists()
		}))
	}
	im.pairs = pairs
	return !slices.ContainsFunc(im.Nodes, func(s *Set) bool { return s.size == 0 })
}

// Exists starts a run, and reports whether it has a row.
func (j *Join) Exists() bool {
	j.Start()
	return j.Next() > 0
}

// Partners returns the nodes that pair with a match of an edge's left end. The result
// is valid until the next call.
func (im *Image) Partners(e int, left uint32) []uint32 {
	if im.pairs != nil {
		return im.pairs[e].List(left)
	}
	edge := &im.problem.Edges[e]
	return im.Nodes[edge.Right].Keep(&im.room, edge.Forward.List(left))
}

// Pairs yields each match of an edge's left end that has partners, with those partners.
func (im *Image) Pairs(e int) iter.Seq2[uint32, []uint32] {
	return func(yield func(uint32, []uint32) bool) {
		for left := range im.Nodes[im.problem.Edges[e].Left].Each() {
			rights := im.Partners(e, left)
			if im.problem.Meter.Stop(1+len(rights)) || len(rights) > 0 && !yield(left, rights) {
				return
			}
		}
	}
}
