package join

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// edgeAssignment enumerates the ways to give stored edges to some pattern edges, whose
// ends are bound, so that no two that must differ get the same one.
type edgeAssignment struct {
	edges   []int
	options [][]schema.EdgeID
	tried   []int // how many options each edge has been through
	chosen  []schema.EdgeID
	depth   int
}

// start takes chosen to hold each assignment, by pattern edge.
func (a *edgeAssignment) start(j *Join, edges []int, chosen []schema.EdgeID) {
	a.edges, a.chosen, a.depth = edges, chosen, 0
	for len(a.options) < len(edges) {
		a.options, a.tried = append(a.options, nil), append(a.tried, 0)
	}
	for i, e := range edges {
		edge := &j.Edges[e]
		a.options[i], a.tried[i] = edge.Between(a.options[i][:0], j.Nodes[edge.Left], j.Nodes[edge.Right]), 0
	}
}

func (a *edgeAssignment) next(j *Join) bool {
	if len(a.edges) == 0 {
		a.depth--
		return a.depth == -1
	}
	for a.depth >= 0 {
		i := a.depth
		if a.tried[i] == len(a.options[i]) {
			a.tried[i], a.depth = 0, i-1
			continue
		}
		if len(a.options[i]) > 1 && j.step(1) { // a pair with one edge has been counted as its row
			break
		}
		e := a.edges[i]
		a.chosen[e] = a.options[i][a.tried[i]]
		a.tried[i]++
		switch {
		case slices.ContainsFunc(a.edges[:i], func(f int) bool { return a.chosen[f] == a.chosen[e] && j.mustDiffer(f, e) }):
		case i == len(a.edges)-1:
			return true
		default:
			a.depth++
		}
	}
	return false
}

func (j *Join) mustDiffer(e, f int) bool {
	return slices.Contains(j.DistinctEdges, [2]int{e, f}) || slices.Contains(j.DistinctEdges, [2]int{f, e})
}

// weighEdgeGroup returns the factor that a group of distinct edges gives the row at this step.
// Two of them can be the same edge only where they join the same two nodes, which is rare.
func (j *Join) weighEdgeGroup(r *edgeGroup) uint64 {
	var colliding []int
	for _, pair := range r.pairs {
		e, f := &j.Edges[pair[0]], &j.Edges[pair[1]]
		a, b, c, d := j.Nodes[e.Left], j.Nodes[e.Right], j.Nodes[f.Left], j.Nodes[f.Right]
		if a == c && b == d || a == d && b == c {
			if colliding == nil {
				colliding = j.counting.edges[:0]
			}
			colliding = append(colliding, pair[0], pair[1])
		}
	}
	weight := uint64(1)
	if colliding != nil {
		slices.Sort(colliding)
		colliding, j.collided = slices.Compact(colliding), true
		if j.counting.chosen == nil {
			j.counting.chosen = make([]schema.EdgeID, len(j.Edges))
		}
		j.counting.start(j, colliding, j.counting.chosen)
		for weight = 0; (weight == 0 || r.counts && !j.demand.Existence) && j.counting.next(j); {
			weight++
		}
	}
	for _, e := range r.edges {
		if r.counts && j.weights[e] != 1 && !slices.Contains(colliding, e) {
			weight = j.multiply(weight, uint64(j.weights[e]))
		}
	}
	return weight
}
