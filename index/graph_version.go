package index

import (
	"cmp"
	"slices"

	"github.com/gstore-db/gstore/internal/stoppable"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// graphVersion reads the graph as it is, or as it was before some changes.
type graphVersion struct {
	tx     *store.Tx
	undone *undoneChanges // nil for the present
}

type undoneChanges struct {
	nodes []store.NodeChange
	edges []store.EdgeChange
	// The pairs that came or went, by direction: the owner is the source, or the target.
	pairs [2][]store.PairChange
}

func comparePairs(a, b store.PairChange) int {
	return cmp.Or(cmp.Compare(a.Type, b.Type), cmp.Compare(a.Pair, b.Pair))
}

func graphBefore(tx *store.Tx, changes store.Changes) graphVersion {
	u := &undoneChanges{nodes: changes.Nodes, edges: changes.Edges}
	for _, c := range changes.Pairs {
		if c.Before != c.After {
			u.pairs[schema.Outgoing] = append(u.pairs[schema.Outgoing], c)
			c.Pair = c.Pair.Reverse()
			u.pairs[schema.Incoming] = append(u.pairs[schema.Incoming], c)
		}
	}
	stoppable.Sort(u.pairs[schema.Incoming], tx, comparePairs)
	return graphVersion{tx, u}
}

// at returns the changes to the list of v.
func (u *undoneChanges) at(edgeType uint32, direction schema.Direction, v uint32) []store.PairChange {
	if u == nil {
		return nil
	}
	pairs := u.pairs[direction]
	start, _ := slices.BinarySearchFunc(pairs, store.PairChange{Type: edgeType, Pair: store.NewPair(v, 0)}, comparePairs)
	end, _ := slices.BinarySearchFunc(pairs, store.PairChange{Type: edgeType, Pair: store.NewPair(v+1, 0)}, comparePairs)
	return pairs[start:end]
}

func findChange(changes []store.PairChange, w uint32) (int, bool) {
	return slices.BinarySearchFunc(changes, w, func(c store.PairChange, w uint32) int { return cmp.Compare(c.Pair.ID(), w) })
}

func (u *undoneChanges) node(v uint32) (before store.Node, changed bool) {
	if u != nil {
		if i, found := slices.BinarySearchFunc(u.nodes, v, func(c store.NodeChange, v uint32) int { return cmp.Compare(c.ID, v) }); found {
			return u.nodes[i].Before, true
		}
	}
	return store.Node{}, false
}

func (u *undoneChanges) edge(id schema.EdgeID) (c store.EdgeChange, changed bool) {
	if u != nil {
		if i, found := slices.BinarySearchFunc(u.edges, id, func(c store.EdgeChange, id schema.EdgeID) int { return c.ID.Compare(id) }); found {
			return u.edges[i], true
		}
	}
	return c, false
}

func (g graphVersion) node(v uint32) store.Node {
	if before, changed := g.undone.node(v); changed {
		return before
	}
	return g.tx.Node(v)
}

func (g graphVersion) edgeProperties(id schema.EdgeID) store.Properties {
	if c, changed := g.undone.edge(id); changed {
		return c.Before
	}
	return g.tx.EdgeProperties(id)
}

func (g graphVersion) hasLabel(v uint32, label nameID) bool {
	if !label.known {
		return false
	}
	if before, changed := g.undone.node(v); changed {
		return before.HasLabel(label.id)
	}
	return g.tx.HasLabel(v, label.id)
}

var bothDirections = []schema.Direction{schema.Outgoing, schema.Incoming}

func directionsOf(d schema.Direction) []schema.Direction {
	if d == schema.Either {
		return bothDirections
	}
	return bothDirections[d : d+1]
}

// neighbours returns the distinct nodes with a label that edges of some types join to v, in buffer.
func (g graphVersion) neighbours(buffer []uint32, v uint32, types []uint32, direction schema.Direction, label nameID) []uint32 {
	buffer, sortedRuns := buffer[:0], 0
	for _, edgeType := range types {
		for _, d := range directionsOf(direction) {
			start, changes := len(buffer), g.undone.at(edgeType, d, v)
			for _, w := range g.tx.Edges(edgeType).Lists(d).List(v) {
				if _, added := findChange(changes, w); !added && g.hasLabel(w, label) {
					buffer = append(buffer, w)
				}
			}
			for _, c := range changes {
				if c.Before && g.hasLabel(c.Pair.ID(), label) {
					buffer, sortedRuns = append(buffer, c.Pair.ID()), sortedRuns+1
				}
			}
			sortedRuns += min(1, len(buffer)-start)
		}
	}
	if sortedRuns > 1 {
		slices.Sort(buffer)
		return slices.Compact(buffer)
	}
	return buffer
}

// joined reports whether an edge of some types joins v to w.
func (g graphVersion) joined(v, w uint32, types []uint32, direction schema.Direction) bool {
	for _, edgeType := range types {
		for _, d := range directionsOf(direction) {
			changes := g.undone.at(edgeType, d, v)
			if i, changed := findChange(changes, w); changed && changes[i].Before || !changed && g.tx.Edges(edgeType).Lists(d).Has(v, w) {
				return true
			}
		}
	}
	return false
}

// degree returns the length of one list of the adjacency.
func (g graphVersion) degree(v uint32, types []uint32, direction schema.Direction) (n int) {
	for _, edgeType := range types {
		n += g.tx.Edges(edgeType).Lists(direction).Len(v)
		for _, c := range g.undone.at(edgeType, direction, v) {
			if c.Before {
				n++
			} else {
				n--
			}
		}
	}
	return n
}

// rowOf returns the row of the one member's node s.
func (x *Index) rowOf(g graphVersion, buffer []uint32, s uint32) []uint32 {
	m := &x.members[0]
	return g.neighbours(buffer, s, m.types, m.direction.Reverse(), x.label)
}

// places returns, for each member, the nodes that can fill its place around the counted node v.
func (x *Index) places(g graphVersion, buffer [][]uint32, v uint32) [][]uint32 {
	counted := g.hasLabel(v, x.label)
	buffer = slices.Grow(buffer[:0], len(x.members))[:len(x.members)]
	for i, m := range x.members {
		if buffer[i] = buffer[i][:0]; counted {
			buffer[i] = g.neighbours(buffer[i], v, m.types, m.direction, m.label)
			counted = len(buffer[i]) > 0
		}
	}
	return buffer
}

// eachTuple calls visit for each way to pick one node from each place, until it returns false.
func eachTuple(places [][]uint32, visit func(tuple []uint32) bool) {
	var tuple [schema.MaxMembers]uint32
	var fill func(i int) bool
	fill = func(i int) bool {
		if i == len(places) {
			return visit(tuple[:i])
		}
		for _, tuple[i] = range places[i] {
			if !fill(i + 1) {
				return false
			}
		}
		return true
	}
	if !slices.ContainsFunc(places, func(place []uint32) bool { return len(place) == 0 }) {
		fill(0)
	}
}
