package views

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/simulation"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// updateSimulation updates the predicates, whose changes concern their foci, and then the core.
func (u *incrementalUpdate) updateSimulation(parts []partChanges) (done bool) {
	core := parts[0]
	for i, predicate := range u.Pattern.Predicates {
		wasEmpty := slices.Contains(u.state.nodes[1+i], 0)
		added, removed, ok := u.updatePart(1+i, u.binding.Bind(predicate.Pattern).Graph(nil), parts[1+i])
		if !ok || !connected(predicate.Pattern) && wasEmpty != slices.Contains(u.state.nodes[1+i], 0) {
			return false
		}
		core.nodes[predicate.Focus] = slices.Concat(core.nodes[predicate.Focus], added[0], removed[0])
	}
	added, removed, ok := u.updatePart(0, u.graph, core)
	for e := 0; ok && e < len(u.graph.Edges); e++ {
		edge := &u.graph.Edges[e]
		var pairs []store.Pair
		for _, p := range core.pairs[e] {
			pairs = append(pairs, p.Pair)
		}
		pairs = u.appendAround(pairs, e, true, added[edge.Left], removed[edge.Left])
		pairs = u.appendAround(pairs, e, false, added[edge.Right], removed[edge.Right])
		u.syncPairs(e, pairs, func(left, right uint32) bool {
			return has(u.sets[0][edge.Left], left) && has(u.sets[0][edge.Right], right)
		})
	}
	return ok
}

// undeleted keeps deleted nodes out of a domain that has no label to do so.
type undeleted struct {
	match.Domain
	tx *store.Tx
}

func (d undeleted) Keep(buf *[]uint32, ids []uint32) []uint32 {
	return d.Domain.Keep(buf, source.NodeFilterFunc(func(id uint32) bool { return !d.tx.DeletedNode(id) }).Keep(buf, ids))
}

func (u *incrementalUpdate) withoutDeleted(problem *match.Problem) *match.Problem {
	among := *problem
	among.Domains = slices.Clone(among.Domains)
	for x, d := range among.Domains {
		among.Domains[x] = undeleted{d, u.run.Tx}
	}
	return &among
}

func (u *incrementalUpdate) updatePart(part int, problem *match.Problem, t partChanges) (added, removed [][]uint32, ok bool) {
	before := u.sets[part]
	var gains, losses []simulation.Match
	for x, ids := range t.nodes {
		for _, id := range ids {
			gains, losses = append(gains, simulation.Match{Node: x, ID: id}), append(losses, simulation.Match{Node: x, ID: id})
		}
	}
	for e, pairs := range t.pairs {
		for _, p := range pairs {
			left, right := simulation.Match{Node: problem.Edges[e].Left, ID: p.Owner()}, simulation.Match{Node: problem.Edges[e].Right, ID: p.ID()}
			if p.gained {
				gains = append(gains, left, right)
			}
			if p.lost {
				losses = append(losses, left, right)
			}
		}
	}
	dual := part > 0 || u.Pattern.Mode != schema.Simulation
	if added, removed, ok = simulation.Update(u.withoutDeleted(problem), dual, before, gains, losses, u.limit); ok {
		u.applySets(part, added, removed)
	}
	return added, removed, ok
}

// appendAround appends the pairs of an edge at nodes that have entered or left the set at one of its ends.
func (u *incrementalUpdate) appendAround(pairs []store.Pair, e int, atLeft bool, added, removed []uint32) []store.Pair {
	edge := &u.graph.Edges[e]
	lists, others := edge.Forward, u.sets[0][edge.Right]
	if !atLeft {
		lists, others = edge.Backward, u.sets[0][edge.Left]
	}
	appendList := func(v uint32, list []uint32) {
		for _, w := range list {
			p := store.NewPair(v, w)
			if !atLeft {
				p = p.Reverse()
			}
			pairs = append(pairs, p)
		}
	}
	var buf []uint32
	for _, v := range added {
		appendList(v, others.Keep(&buf, lists.List(v)))
	}
	for _, link := range u.binding.Links[e] {
		for _, v := range removed {
			appendList(v, u.lists(u.run.Tx, e, link, atLeft).List(v))
		}
	}
	return pairs
}
