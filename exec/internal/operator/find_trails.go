package operator

import (
	"cmp"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/internal/match/paths"
	"github.com/gstore-db/gstore/schema"
)

// findTrails hands on the rows in which some segments have trails that share no edge.
type findTrails struct {
	rowwise
	x        *execution
	segments []routedSegment
	routes   []*paths.Route
	taken    []int // slots
	router   paths.Router
	edges    []schema.EdgeID
}

type routedSegment struct {
	graph           *segmentGraph
	from, to, edges int // slots
	mark            mark
}

func (b *builder) findTrails(step *physical.FindTrails) {
	f := &findTrails{x: b.execution, taken: b.read(step.Taken...)}
	for _, segment := range step.Segments {
		slots, graph := b.read(segment.From, segment.To, segment.Variable), b.segmentGraph(segment)
		f.segments, f.routes = append(f.segments, routedSegment{graph, slots[0], slots[1], slots[2], b.newMark(segment.MayFail)}), append(f.routes, paths.NewRoute(graph.space()))
	}
	b.add(f)
}

func (f *findTrails) accept(count uint64) (err error) {
	row := f.x.row
	for i, s := range f.segments {
		r := f.routes[i]
		r.Start, r.End, r.Edges = row[s.from].Node(), row[s.to].Node(), appendEdges(r.Edges[:0], row, s.edges)
		if s.graph.step.Backward {
			slices.Reverse(r.Edges)
		}
		if r.Length, _, err = s.graph.begin(r.Start, r.End); err != nil {
			return err
		}
	}
	f.edges = appendEdges(f.edges[:0], row, f.taken...)
	found, err := f.router.Separate(f.routes, f.edges)
	for i := 0; found && err == nil && i < len(f.segments); i++ {
		f.pending, err = count, f.segments[i].take(f.x, f.routes[i])
	}
	return err
}

// take puts a trail in the row, with the error that a test gives for it.
func (s *routedSegment) take(x *execution, r *paths.Route) error {
	var failure error
	if s.mark != noMark && x.Meter.Postponed {
		failure = s.graph.failure(r.Start, r.Edges)
	}
	return cmp.Or(s.mark.set(x, failure), x.setEdges(s.edges, s.graph.step, r.Edges))
}

func appendEdges(dst []schema.EdgeID, row []schema.Value, slots ...int) []schema.EdgeID {
	for edge := range elementsIn(row, slots) {
		dst = append(dst, edge.Edge())
	}
	return dst
}
