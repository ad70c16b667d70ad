package paths

import (
	"slices"

	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/schema"
)

// shortTrail is how many edges are quicker to look through than to hash.
const shortTrail = 16

// Trails finds, depth first, every path that uses no edge twice.
type Trails struct {
	// Admit, if set, is asked about the nth edge that is followed, from 0, with the node that it leads to.
	Admit func(n int, edge schema.EdgeID, node uint32, backward bool) (bool, error)

	stack
	length   Length
	endGiven bool
	end      uint32
	guide    *Guide

	trail   []schema.EdgeID
	beyond  map[schema.EdgeID]struct{} // the edges of the trail after the first few
	arrived bool                       // the top node has yet to be offered as an end
	cut     bool
}

// NewTrails returns a search that has not been started.
func NewTrails(space *Space) *Trails { return &Trails{stack: stack{Space: space}} }

// From starts a search for the trails to every end.
func (t *Trails) From(start uint32, length Length) {
	t.Reset()
	t.length, t.endGiven, t.guide, t.backward, t.arrived, t.cut = length, false, nil, false, true, false
	t.push(start)
}

// Between starts a search for the trails to one end, which it follows from there if backward.
// guide may be nil. Otherwise it has surveyed these ends.
func (t *Trails) Between(start, end uint32, length Length, guide *Guide, backward bool) error {
	if backward {
		start, end = end, start
	}
	t.From(start, length)
	if t.endGiven, t.end, t.guide, t.backward = true, end, guide, backward; guide == nil {
		return nil
	}
	return guide.orient(backward)
}

// Next moves to the next trail, and returns the node at which it was found.
func (t *Trails) Next() (node uint32, ok bool, err error) {
	for len(t.frames) > 0 {
		node = t.top().node
		if t.arrived {
			if t.arrived = false; len(t.trail) >= t.length.Min && (!t.endGiven || node == t.end) {
				return node, true, nil
			}
		}
		var edge schema.EdgeID
		if ok = len(t.trail) < t.length.Max; ok {
			edge, ok, err = t.nextEdge()
		} else {
			t.cut = true
		}
		if err == nil && ok {
			err = t.follow(edge, OtherEnd(edge, node))
		} else if err == nil {
			t.retreat()
		}
		if err != nil {
			return 0, false, err
		}
	}
	return 0, false, nil
}

func (t *Trails) follow(edge schema.EdgeID, node uint32) error {
	if t.uses(edge) {
		return nil
	}
	if t.Admit != nil {
		if ok, err := t.Admit(len(t.trail), edge, node, t.backward); !ok || err != nil {
			return err
		}
	}
	if t.guide != nil {
		if distance := t.guide.distance(node); distance > t.length.Max-len(t.trail)-1 {
			t.cut = t.cut || distance != unreachable
			return nil
		}
	}
	if len(t.trail) >= shortTrail {
		t.beyond[edge] = struct{}{}
	}
	t.trail, t.arrived = append(t.trail, edge), true
	t.push(node)
	return nil
}

func (t *Trails) uses(edge schema.EdgeID) bool {
	if len(t.trail) <= shortTrail {
		return slices.Contains(t.trail, edge)
	}
	_, used := t.beyond[edge]
	return used || slices.Contains(t.trail[:shortTrail], edge)
}

func (t *Trails) retreat() {
	t.pop()
	if last := len(t.trail) - 1; last >= 0 {
		if last >= shortTrail {
			delete(t.beyond, t.trail[last])
		}
		t.trail = t.trail[:last]
	}
}

// Cut reports whether the greatest length has held back any trail so far. If none, there are no longer ones.
func (t *Trails) Cut() bool { return t.cut }

// AppendPath appends the edges of the current trail, from its start on.
func (t *Trails) AppendPath(dst []schema.EdgeID) []schema.EdgeID {
	start := len(dst)
	if dst = append(dst, t.trail...); t.backward {
		slices.Reverse(dst[start:])
	}
	return dst
}

// Reset ends the search.
func (t *Trails) Reset() {
	t.reset()
	t.trail, t.beyond = reuse.Slice(t.trail), reuse.Map(t.beyond)
}
