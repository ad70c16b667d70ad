package views

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/image"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/match/simulation"
	"github.com/gstore-db/gstore/store"
)

// updateJoin updates a connected plain or isomorphic view.
//
// A pair can leave only if a stored match ran through a change, and enter only if a new
// one does. Dual simulation from the changes, over the extension and over the graph, finds
// all such pairs. Each is then given a search for one witness.
func (u *incrementalUpdate) updateJoin(t partChanges) {
	graph, stored := u.withoutDeleted(u.graph), u.storedProblem()
	affected := make([][]store.Pair, len(graph.Edges))
	for x, ids := range t.nodes {
		valid := slices.Clone(graph.Domains[x].Keep(new([]uint32), ids))
		entered := match.Subtract(new([]uint32), valid, u.sets[0][x].Keep(new([]uint32), valid))
		u.addAffected(affected, graph, stored, map[int][]uint32{x: entered})
		u.addAffected(affected, stored, nil, map[int][]uint32{x: match.Subtract(new([]uint32), ids, valid)})
	}
	for e, pairs := range t.pairs {
		edge := &graph.Edges[e]
		gained, lost := map[int][]uint32{}, map[int][]uint32{}
		pin := func(pins map[int][]uint32, p store.Pair) {
			pins[edge.Left] = append(pins[edge.Left], p.Owner())
			pins[edge.Right] = append(pins[edge.Right], p.ID())
		}
		for _, p := range pairs {
			if affected[e] = append(affected[e], p.Pair); p.gained {
				pin(gained, p.Pair)
			}
			if p.lost && stored.Edges[e].Forward.Weight(p.Owner(), p.ID()) > 0 {
				pin(lost, p.Pair)
			}
		}
		u.addAffected(affected, graph, stored, gained)
		u.addAffected(affected, stored, nil, lost)
	}
	for e, pairs := range affected {
		if len(pairs) > 0 {
			u.syncWitnessed(e, graph, pairs)
		}
	}
	u.syncNodeSets(affected)
}

// storedProblem returns the pattern over the extension, which knows nothing of the changes.
func (u *incrementalUpdate) storedProblem() *match.Problem {
	bare := *u.Pattern
	bare.Edges = slices.Clone(bare.Edges)
	for e := range bare.Edges {
		bare.Edges[e].Conditions = nil
	}
	b := u.binding.Bind(&bare)
	problem := &match.Problem{Domains: u.sets[0], Meter: &u.run.Meter}
	for e := range bare.Edges {
		problem.Edges = append(problem.Edges, b.Edge(e, u.stored(e)))
	}
	return problem
}

// addAffected adds the pairs that may be in a match of problem through the pinned nodes,
// leaving out those that known has.
func (u *incrementalUpdate) addAffected(affected [][]store.Pair, problem, known *match.Problem, pins map[int][]uint32) {
	pinned := *problem
	pinned.Domains = slices.Clone(problem.Domains)
	for x, ids := range pins {
		set := match.Intersection(match.SetOf(match.SortIDs(ids)), problem.Domains[x])
		if pinned.Domains[x] = set; set.Len() == 0 {
			return
		}
	}
	if len(pins) == 0 {
		return
	}
	sets := simulation.Matches(&pinned, true)
	var buf []uint32
	for e := 0; sets != nil && e < len(affected); e++ {
		for left, rights := range image.OfSets(&pinned, sets).Pairs(e) {
			if known != nil {
				rights = match.Subtract(&buf, rights, known.Edges[e].Forward.List(left))
			}
			for _, right := range rights {
				affected[e] = append(affected[e], store.NewPair(left, right))
			}
		}
	}
}

func (u *incrementalUpdate) syncWitnessed(e int, graph *match.Problem, pairs []store.Pair) {
	edge := &u.Pattern.Edges[e]
	j := join.New(graph, join.Demand{Given: edge.Ends(), Existence: true})
	u.syncPairs(e, pairs, func(left, right uint32) bool {
		j.Nodes[edge.Left], j.Nodes[edge.Right] = left, right
		return (edge.Left != edge.Right || left == right) && j.Exists()
	})
}

// syncNodeSets makes each node's set the nodes that have a pair.
func (u *incrementalUpdate) syncNodeSets(affected [][]store.Pair) {
	n := len(u.Pattern.Nodes)
	added, removed := make([][]uint32, n), make([][]uint32, n)
	for e, pairs := range affected {
		edge, stored := &u.Pattern.Edges[e], u.stored(e)
		syncNode := func(x int, v uint32, atLeft bool) {
			paired := false
			for link := range u.binding.Links[e] {
				paired = paired || stored.Open(link, atLeft).Len(v) > 0
			}
			if member := has(u.sets[0][x], v); paired && !member {
				added[x] = append(added[x], v)
			} else if member && !paired {
				removed[x] = append(removed[x], v)
			}
		}
		for _, p := range pairs {
			syncNode(edge.Left, p.Owner(), true)
			syncNode(edge.Right, p.ID(), false)
		}
	}
	for x := range n {
		added[x], removed[x] = match.SortIDs(added[x]), match.SortIDs(removed[x])
	}
	u.applySets(0, added, removed)
}
