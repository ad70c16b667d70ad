package paths

import (
	"slices"

	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/schema"
)

// shortTrail is how many edges are quicker to look through than to hash.
const shortTrail = 16

// patience is how many edges a search follows before it surveys its waypoints, which may read far more than it needs.
const patience = 24

// Trails finds, depth first, every path that uses no edge twice.
type Trails struct {
	// Admit, if set, is asked about the trail each time that it has grown by an edge.
	Admit func(edges []schema.EdgeID, nodes []uint32, backward bool) (bool, error)
	// Waypoints, if set, spares the search trails that cannot meet them. It may still find some that do not.
	Waypoints *Waypoints

	stack
	length   Length
	endGiven bool
	end      uint32
	guide    *Guide

	trail   []schema.EdgeID
	nodes   []uint32
	beyond  map[schema.EdgeID]struct{} // the edges of the trail after the first few
	arrived bool                       // the top node has yet to be offered as an end
	cut     bool

	// Until the waypoints have been surveyed, met is empty. Then it has those that the trail meets up to each of its nodes.
	met      []WaypointSet
	followed int
}

// NewTrails returns a search that has not been started.
func NewTrails(space *Space) *Trails { return &Trails{stack: stack{Space: space}} }

// From starts a search for the trails to every end.
func (t *Trails) From(start uint32, length Length) {
	t.Reset()
	t.length, t.endGiven, t.guide, t.backward, t.arrived, t.cut = length, false, nil, false, true, false
	t.nodes = append(t.nodes, start)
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
	if len(t.trail) >= shortTrail {
		t.beyond[edge] = struct{}{}
	}
	t.trail, t.nodes = append(t.trail, edge), append(t.nodes, node)
	t.push(node)
	ok, err := t.mayGoOn(node)
	if t.arrived = ok; !ok && len(t.frames) > 0 {
		t.retreat()
	}
	return err
}

// mayGoOn reports whether the trail, which has just come to a node, can be the start of one that is wanted.
func (t *Trails) mayGoOn(node uint32) (bool, error) {
	if t.Admit != nil {
		if ok, err := t.Admit(t.trail, t.nodes, t.backward); !ok || err != nil {
			return false, err
		}
	}
	if t.guide != nil && !t.hasRoomFor(t.guide.distance(node)) {
		return false, nil
	}
	if t.followed++; t.Waypoints == nil || t.followed < patience {
		return true, nil
	}
	return t.canMeetWaypoints(node)
}

func (t *Trails) hasRoomFor(distance int) bool {
	if distance == unreachable {
		return false
	}
	fits := distance <= t.length.Max-len(t.trail)
	t.cut = t.cut || !fits
	return fits
}

func (t *Trails) canMeetWaypoints(node uint32) (bool, error) {
	w := t.Waypoints
	if t.followed == patience {
		possible, err := w.survey(t)
		if t.cut = w.cut || possible && t.cut; !possible || err != nil {
			t.Reset()
			return false, err
		}
		t.met = append(t.met, w.stops.At(0).meets)
	}
	for i := len(t.met); i < len(t.nodes); i++ {
		meets, err := w.OfEdge(t.trail[i-1])
		if err != nil {
			return false, err
		}
		if s, known := w.stopOf[t.nodes[i]]; known {
			meets |= w.stops.At(s).meets
		}
		t.met = append(t.met, t.met[i-1]|meets)
	}
	return t.hasRoomFor(w.distance(node, t.met[len(t.trail)], &t.trail[len(t.trail)-1])), nil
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
		t.trail, t.nodes, t.met = t.trail[:last], t.nodes[:last+1], t.met[:min(len(t.met), last+1)]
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
	if t.nodes, t.met, t.followed = reuse.Slice(t.nodes), reuse.Slice(t.met), 0; t.Waypoints != nil {
		t.Waypoints.reset()
	}
}
