package views

import (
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
		parts, count := relevantChanges(tx, v.Pattern, changes)
		switch {
		case count == 0:
		case v.Deferred:
			v.markStale(tx)
		default:
			done, err := v.update(source.NewRun(ctx, tx), parts, count)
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

// incrementalUpdate is one incremental update of one view.
type incrementalUpdate struct {
	*View
	run     *source.Run
	binding *source.Binding
	graph   *match.Problem // the core over the graph
	sets    [][]match.Domain
	state   *state
	changed bool
	limit   int
	failed  failedElements
}

// update reports false, perhaps after some writes, if the view is better computed again.
func (v *View) update(run *source.Run, parts []partChanges, count int) (done bool, err error) {
	if slices.ContainsFunc(partsOf(v.Pattern), source.PatternMayFail) && v.sets(run.Tx).Has(failingKey, 0) {
		return false, nil
	}
	u := &incrementalUpdate{View: v, run: run, binding: bindLeniently(run, v.Pattern), state: v.state(run.Tx)}
	u.binding.OnFailure(u.failed.add)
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
		done = u.updateSimulation(parts)
	} else if done = connected(v.Pattern); done {
		u.updateJoin(parts[0])
	}
	if done && u.changed {
		u.save()
	}
	return done && !u.mayHaveStoredFailure(), run.Err()
}

func connected(p *schema.Pattern) bool { return !slices.Contains(p.Depths(), -1) }

func has(s source.NodeFilter, id uint32) bool { return len(s.Keep(new([]uint32), []uint32{id})) > 0 }

func (u *incrementalUpdate) save() { u.run.Tx.SetState(u.id, u.state.encode()) }

// applySets changes the sets of a part. What readers have cached of them is dropped.
func (u *incrementalUpdate) applySets(part int, added, removed [][]uint32) {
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

// syncPairs stores each of some pairs of an edge if it belongs, and removes it if not.
func (u *incrementalUpdate) syncPairs(e int, pairs []store.Pair, belongs func(left, right uint32) bool) {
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

func (u *incrementalUpdate) stored(e int) source.EdgeSource {
	return edgeRef{view: u.View, edge: e}.source(u.binding, e)
}
