package views

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/image"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Upkeep keeps the views exact through one transaction. The zero value is ready at its start.
type Upkeep struct{ mark store.Mark }

// Update applies the changes made since the last call. A deferred view that they concern becomes stale.
func (u *Upkeep) Update(ctx context.Context, tx *store.Tx, all []*View) error {
	var changes store.Changes
	if changes, u.mark = tx.ChangesSince(u.mark); len(changes.Nodes)+len(changes.Pairs) == 0 {
		return tx.Err()
	}
	var again []*View
	for _, v := range all {
		if v.Stale {
			continue
		}
		touches, count := touchesOf(tx, v.Pattern, changes)
		switch {
		case count == 0:
		case v.Deferred:
			v.markStale(tx)
		default:
			done, err := v.update(source.NewRun(ctx, tx), touches, count)
			if err != nil {
				return fmt.Errorf("%s: %w", v.Title(), err)
			}
			if !done {
				again = append(again, v)
			}
		}
	}
	return Refresh(ctx, tx, again, nil)
}

func (v *View) markStale(tx *store.Tx) {
	s := v.state(tx)
	s.stale = true
	tx.Define(v.id, v.String(), s.encode())
}

// touches is the changes that concern one part of a view.
type touches struct {
	nodes [][]uint32      // by node: those that may have entered or left its domain
	pairs [][]touchedPair // by edge
}

type touchedPair struct {
	store.Pair      // left, then right
	gained     bool // it may have a matching edge that it did not have
	lost       bool
}

func touchesOf(tx *store.Tx, p *schema.Pattern, changes store.Changes) (parts []touches, count int) {
	for _, part := range partsOf(p) {
		t := touches{make([][]uint32, len(part.Nodes)), make([][]touchedPair, len(part.Edges))}
		for u := range part.Nodes {
			for _, c := range changes.Nodes {
				if concerns(tx, &part.Nodes[u], c) {
					t.nodes[u], count = append(t.nodes[u], c.ID), count+1
				}
			}
		}
		for e := 0; len(changes.Pairs) > 0 && e < len(part.Edges); e++ {
			t.pairs[e] = touchedPairs(tx, part, e, changes)
			count += len(t.pairs[e])
		}
		parts = append(parts, t)
	}
	return parts, count
}

func hasLabels(tx *store.Tx, labels []string, has func(label uint32) bool) bool {
	return has(store.EveryNode) && !slices.ContainsFunc(labels, func(name string) bool {
		id, known := tx.Labels().ID(name)
		return !known || !has(id)
	})
}

func concerns(tx *store.Tx, node *schema.PatternNode, c store.NodeChange) bool {
	had, has := hasLabels(tx, node.Labels, c.Before.HasLabel), hasLabels(tx, node.Labels, c.After.HasLabel)
	return had != has || has && slices.ContainsFunc(node.Conditions, func(condition schema.Condition) bool {
		return condition.Expression != "" || schema.Order(c.Before.Properties().Get(condition.Property), c.After.Properties().Get(condition.Property)) != 0
	})
}

func touchedPairs(tx *store.Tx, p *schema.Pattern, e int, changes store.Changes) (pairs []touchedPair) {
	edge := &p.Edges[e]
	mayMatch := func(u int, v uint32) bool {
		if i, changed := slices.BinarySearchFunc(changes.Nodes, v, func(c store.NodeChange, v uint32) int { return cmp.Compare(c.ID, v) }); changed &&
			hasLabels(tx, p.Nodes[u].Labels, changes.Nodes[i].Before.HasLabel) {
			return true
		}
		return hasLabels(tx, p.Nodes[u].Labels, func(label uint32) bool { return tx.HasLabel(v, label) })
	}
	for _, link := range source.LinksOf(tx, edge) {
		for _, c := range changes.Pairs {
			// Only conditions and the rule against using an edge twice can tell parallel edges apart.
			if c.Type != link.Type || c.Before == c.After && len(edge.Conditions) == 0 && p.Mode.Simulates() {
				continue
			}
			if left, right := link.Stored(c.Pair.Owner(), c.Pair.ID()); mayMatch(edge.Left, left) && mayMatch(edge.Right, right) {
				pairs = append(pairs, touchedPair{store.NewPair(left, right), c.After, c.Before})
			}
		}
	}
	return pairs
}

// update is one incremental update of one view.
type update struct {
	*View
	run     *source.Run
	binding *source.Binding
	graph   *match.Problem // the core over the graph
	sets    [][]match.Domain
	state   *state
	changed bool
	limit   int
}

// update reports false, perhaps after some writes, if the view is better computed again.
func (v *View) update(run *source.Run, parts []touches, count int) (done bool, err error) {
	u := &update{View: v, run: run, binding: source.Bind(run, v.Pattern), state: v.state(run.Tx)}
	for part, p := range partsOf(v.Pattern) {
		u.sets = append(u.sets, make([]match.Domain, len(p.Nodes)))
		for x := range p.Nodes {
			u.sets[part][x] = v.set(u.binding, part, x)
		}
	}
	u.graph = overGraph(u.binding, func(predicate int) source.NodeFilter {
		return source.NodeFilterFunc(func(id uint32) bool {
			return !slices.Contains(u.state.nodes[1+predicate], 0) && has(u.sets[1+predicate][0], id)
		})
	})
	// A step of an update costs some tens of a recomputation's, which reads in order.
	const leastLimit, stepsPerChange = 1 << 14, 8
	u.limit = leastLimit
	for _, e := range u.graph.Edges {
		u.limit += int(e.Pairs) / 8
	}
	if count*stepsPerChange > u.limit {
		return false, nil
	}
	if v.Pattern.Mode.Simulates() || image.NeedsNoJoin(u.graph) && connected(v.Pattern) {
		done = u.repairSimulation(parts)
	} else if done = connected(v.Pattern); done {
		u.repairJoin(parts[0])
	}
	if done && u.changed {
		u.save()
	}
	return done, run.Err()
}

func connected(p *schema.Pattern) bool { return !slices.Contains(p.Depths(), -1) }

func has(s source.NodeFilter, id uint32) bool { return len(s.Keep(new([]uint32), []uint32{id})) > 0 }

func (u *update) save() { u.run.Tx.SetState(u.id, u.state.encode()) }

// applySets changes the sets of a part. What readers have cached of them is dropped.
func (u *update) applySets(part int, added, removed [][]uint32) {
	var edits []store.SetEdit
	for x := range added {
		if len(added[x])+len(removed[x]) > 0 {
			edits = append(edits, store.SetEdit{Key: setKey(part, x), Add: added[x], Remove: removed[x]})
		}
	}
	if len(edits) == 0 {
		return
	}
	u.View.sets(u.run.Tx).Apply(edits)
	for _, e := range edits {
		u.state.nodes[part][e.Key[len(e.Key)-1]] = int64(e.After)
	}
	u.save()
	u.binding.Reset()
}

// settlePairs stores each of some pairs of an edge if it belongs, and removes it if not.
func (u *update) settlePairs(e int, pairs []store.Pair, belongs func(left, right uint32) bool) {
	tx, links, edge := u.run.Tx, u.binding.Links[e], &u.graph.Edges[e]
	splitter := linkSplitter{edge: edge, links: links}
	add, remove := make([][]store.Pair, len(links)), make([][]store.Pair, len(links))
	stored := u.stored(e)
	store.SortPairs(pairs)
	for _, p := range slices.Compact(pairs) {
		var present []int
		if belongs(p.Owner(), p.ID()) && edge.Forward.Weight(p.Owner(), p.ID()) > 0 {
			present = splitter.linksOf(p.Owner(), p.ID())
		}
		for i := range links {
			switch was, is := stored.Open(i, true).Has(p.Owner(), p.ID()), slices.Contains(present, i); {
			case is && !was:
				add[i] = append(add[i], p)
			case was && !is:
				remove[i] = append(remove[i], p)
			}
		}
		if u.run.Meter.Stop(16) {
			return
		}
	}
	for i, link := range links {
		u.changed = u.changed || len(add[i])+len(remove[i]) > 0
		u.state.pairs[e] += u.applyPairs(tx, e, link, add[i], remove[i])
	}
}

func (u *update) stored(e int) source.EdgeSource {
	return edgeRef{view: u.View, edge: e}.source(u.binding, e)
}
