package match

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// assignment enumerates the ways to give stored edges to some pattern edges, whose
// ends are bound, so that no two rivals get the same one.
type assignment struct {
	edges   []int
	options [][]schema.EdgeID
	tried   []int // how many options each edge has been through
	chosen  []schema.EdgeID
	depth   int
}

// start takes chosen to hold each way, by pattern edge.
func (a *assignment) start(j *Join, edges []int, chosen []schema.EdgeID) {
	a.edges, a.chosen, a.depth = edges, chosen, 0
	for len(a.options) < len(edges) {
		a.options, a.tried = append(a.options, nil), append(a.tried, 0)
	}
	for i, e := range edges {
		edge := &j.Edges[e]
		a.options[i], a.tried[i] = edge.Between(a.options[i][:0], j.Nodes[edge.Left], j.Nodes[edge.Right]), 0
	}
}

func (a *assignment) next(j *Join) bool {
	if len(a.edges) == 0 {
		a.depth--
		return a.depth == -1
	}
	for a.depth >= 0 && !j.Meter.Stop(1) {
		i := a.depth
		if a.tried[i] == len(a.options[i]) {
			a.tried[i], a.depth = 0, i-1
			continue
		}
		e := a.edges[i]
		a.chosen[e] = a.options[i][a.tried[i]]
		a.tried[i]++
		switch {
		case slices.ContainsFunc(a.edges[:i], func(f int) bool { return a.chosen[f] == a.chosen[e] && j.areRivals(f, e) }):
		case i == len(a.edges)-1:
			return true
		default:
			a.depth++
		}
	}
	return false
}

func (j *Join) areRivals(e, f int) bool {
	return slices.Contains(j.Rivals, [2]int{e, f}) || slices.Contains(j.Rivals, [2]int{f, e})
}

// weighRivals returns the factor that a group of rivals gives the row at this step.
// Rivals can be the same edge only where they join the same two nodes, which is rare.
func (j *Join) weighRivals(r *rivalry) uint64 {
	var clashing []int
	for _, pair := range r.pairs {
		e, f := &j.Edges[pair[0]], &j.Edges[pair[1]]
		a, b, c, d := j.Nodes[e.Left], j.Nodes[e.Right], j.Nodes[f.Left], j.Nodes[f.Right]
		if a == c && b == d || a == d && b == c {
			if clashing == nil {
				clashing = j.spare.edges[:0]
			}
			clashing = append(clashing, pair[0], pair[1])
		}
	}
	weight := uint64(1)
	if clashing != nil {
		slices.Sort(clashing)
		clashing, j.clashed = slices.Compact(clashing), true
		if j.spare.chosen == nil {
			j.spare.chosen = make([]schema.EdgeID, len(j.Edges))
		}
		j.spare.start(j, clashing, j.spare.chosen)
		for weight = 0; (weight == 0 || r.counts && !j.want.Existence) && j.spare.next(j); {
			weight++
		}
	}
	for _, e := range r.edges {
		if r.counts && j.weights[e] != 1 && !slices.Contains(clashing, e) {
			weight = j.multiply(weight, uint64(j.weights[e]))
		}
	}
	return weight
}
