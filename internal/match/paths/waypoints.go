package paths

import (
	"math"
	"unsafe"

	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/schema"
)

// MostWaypoints is how many demands a [Waypoints] takes. Each doubles its work.
const MostWaypoints = 4

// WaypointSet has a bit for each demand.
type WaypointSet uint8

// Waypoints steers trails that must pass some node or edge of each of several kinds. It tells how many more
// edges a trail needs at the least, by a breadth-first search over pairs of a node and the demands that are met.
type Waypoints struct {
	*Space
	// All has the demands, in its lowest bits. OfNode and OfEdge return those that an element meets.
	All    WaypointSet
	OfNode func(uint32) (WaypointSet, error)
	OfEdge func(schema.EdgeID) (WaypointSet, error)

	stops  reuse.List[stop] // the nodes that a trail may pass, in breadth-first order
	stopOf map[uint32]int
	legs   reuse.List[leg]
	// ways has, at the state of a stop and a set, the two shortest ways to an end that meet just that set and start
	// with different edges. So one of them does not go back by the edge that a trail came by.
	ways [][2]way
	// cut says that the greatest length has kept out some edge.
	cut    bool
	memory held
}

type stop struct {
	node  uint32
	depth int32
	meets WaypointSet
	leg   int // the last of those that lead here
}

type leg struct {
	arrival
	meets WaypointSet
}

// way is a walk to an end that never takes one edge twice running.
type way struct {
	length int32
	first  int // a leg, or none
}

// startsWith reports whether a way has this edge first.
func (w *Waypoints) startsWith(v way, edge schema.EdgeID) bool {
	return v.first != none && w.legs.At(v.first).edge == edge
}

func (w *Waypoints) state(stop int, set WaypointSet) int { return stop*(int(w.All)+1) + int(set) }

// survey reads all that the trails of a search may use, and reports whether any of them can meet the demands.
func (w *Waypoints) survey(t *Trails) (possible bool, err error) {
	if err = w.explore(t); err == nil {
		err = w.measure(t)
	}
	if err != nil || w.distance(t.nodes[0], w.stops.At(0).meets, nil) == unreachable {
		return false, err
	}
	possible = true
	for demand := WaypointSet(1); possible && t.endGiven && demand <= w.All; demand <<= 1 {
		possible, err = w.isOnATrail(t, demand)
	}
	return possible, err
}

func (w *Waypoints) explore(t *Trails) error {
	w.reset()
	_, err := w.stopAt(t.nodes[0], 0)
	var edges []schema.EdgeID
	for from := 0; err == nil && from < w.stops.Len(); from++ {
		if int(w.stops.At(from).depth) >= t.length.Max {
			w.cut = true
			break
		}
		for at := Position(0); err == nil && at != Done; {
			edges, at, err = w.AppendEdges(edges[:0], w.stops.At(from).node, t.backward, at)
			for i := 0; err == nil && i < len(edges); i++ {
				err = w.cross(t, from, edges[i])
			}
			if err == nil {
				err = w.spend(1 + len(edges))
			}
		}
	}
	return err
}

// spend counts work, and charges for what has been read and for the states that it will have.
func (w *Waypoints) spend(work int) error {
	const stateBytes = 2 * (int64(unsafe.Sizeof(way{})) + 8)
	stopBytes := int64(unsafe.Sizeof(stop{})) + reuse.MapEntryBytes + stateBytes*(int64(w.All)+1)
	if err := w.Step(work); err != nil {
		return err
	}
	return w.memory.resize(w.Budget, int64(w.stops.Len())*stopBytes+int64(w.legs.Len())*int64(unsafe.Sizeof(leg{})))
}

func (w *Waypoints) cross(t *Trails, from int, edge schema.EdgeID) error {
	node, depth := OtherEnd(edge, w.stops.At(from).node), w.stops.At(from).depth+1
	if t.guide != nil {
		if distance := t.guide.distance(node); distance == unreachable || distance > t.length.Max-int(depth) {
			w.cut = w.cut || distance != unreachable
			return nil
		}
	}
	to, err := w.stopAt(node, depth)
	if err != nil {
		return err
	}
	meets, err := w.OfEdge(edge)
	w.legs.Add(leg{arrival{edge, from, w.stops.At(to).leg}, meets})
	w.stops.At(to).leg = w.legs.Len() - 1
	return err
}

func (w *Waypoints) stopAt(node uint32, depth int32) (int, error) {
	if known, ok := w.stopOf[node]; ok {
		return known, nil
	}
	meets, err := w.OfNode(node)
	w.stopOf[node] = w.stops.Len()
	w.stops.Add(stop{node, depth, meets, none})
	return w.stops.Len() - 1, err
}

// measure goes back from the ends along what has been read.
func (w *Waypoints) measure(t *Trails) error {
	var queue []int // twice the state, and 1 more for the second way
	for s := range w.stops.Len() {
		for range int(w.All) + 1 {
			w.ways = append(w.ways, [2]way{{unreachable, none}, {unreachable, none}})
		}
		if !t.endGiven || w.stops.At(s).node == t.end {
			w.ways[w.state(s, 0)][0].length, queue = 0, append(queue, 2*w.state(s, 0))
		}
	}
	for i := 0; i < len(queue); i++ {
		state, rest := queue[i]/2, w.ways[queue[i]/2][queue[i]%2]
		to, set := w.stops.At(state/(int(w.All)+1)), WaypointSet(state%(int(w.All)+1))
		for l := to.leg; l != none; l = w.legs.At(l).next {
			leg := w.legs.At(l)
			before, rank := w.state(leg.from, set|to.meets|leg.meets), 0
			if w.ways[before][0].length != unreachable {
				rank = 1
			}
			if w.ways[before][rank].length == unreachable && !w.startsWith(rest, leg.edge) && !w.startsWith(w.ways[before][0], leg.edge) {
				w.ways[before][rank], queue = way{rest.length + 1, l}, append(queue, 2*before+rank)
			}
			if err := w.Step(1); err != nil {
				return err
			}
		}
	}
	return nil
}

// distance returns the fewest edges by which a trail could go on from a node, meet the demands that are left, and end. cameBy may be nil.
func (w *Waypoints) distance(node uint32, met WaypointSet, cameBy *schema.EdgeID) int {
	least := int32(unreachable)
	s, known := w.stopOf[node]
	for set := WaypointSet(0); known && set <= w.All; set++ {
		for _, v := range w.ways[w.state(s, set)] {
			if set|met == w.All && (cameBy == nil || !w.startsWith(v, *cameBy)) {
				least = min(least, v.length)
			}
		}
	}
	return int(least)
}

// isOnATrail reports whether some element that meets a demand lies on a trail between the ends.
// The distances do not tell, as a walk can come back over a bridge and a trail cannot.
func (w *Waypoints) isOnATrail(t *Trails, demand WaypointSet) (ok bool, err error) {
	var router Router
	routes := []*Route{NewRoute(w.Space), NewRoute(w.Space)}
	through := func(first, last uint32, taken ...schema.EdgeID) (bool, error) {
		ends := [4]uint32{t.nodes[0], first, last, t.end}
		if t.backward {
			ends = [4]uint32{t.end, last, first, t.nodes[0]}
		}
		for i, r := range routes {
			r.Start, r.End, r.Length = ends[2*i], ends[2*i+1], Length{0, math.MaxInt32}
		}
		return router.Find(routes, taken)
	}
	for s := 0; s < w.stops.Len() && !ok && err == nil; s++ {
		to := w.stops.At(s)
		if w.distance(to.node, w.All, nil) == unreachable {
			continue
		}
		if to.meets&demand != 0 {
			ok, err = through(to.node, to.node)
		}
		for l := to.leg; l != none && !ok && err == nil; l = w.legs.At(l).next {
			if leg := w.legs.At(l); leg.meets&demand != 0 {
				ok, err = through(w.stops.At(leg.from).node, to.node, leg.edge)
			}
		}
	}
	return ok, err
}

func (w *Waypoints) reset() {
	w.stops.Clear()
	w.legs.Clear()
	w.stopOf, w.ways, w.cut = reuse.Map(w.stopOf), reuse.Slice(w.ways), false
	w.memory.release(w.Budget)
}
