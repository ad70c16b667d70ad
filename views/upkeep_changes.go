package views

import (
	"cmp"
	"slices"

	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// partChanges is the changes that concern one part of a view.
type partChanges struct {
	nodes [][]uint32      // by node: those that may have entered or left its domain
	pairs [][]changedPair // by edge
}

type changedPair struct {
	store.Pair      // left, then right
	gained     bool // it may have a matching edge that it did not have
	lost       bool
}

// relevantChanges returns the changes that may alter the extension of p, and their number.
func relevantChanges(tx *store.Tx, p *schema.Pattern, changes store.Changes) (parts []partChanges, count int) {
	for _, part := range partsOf(p) {
		t := partChanges{make([][]uint32, len(part.Nodes)), make([][]changedPair, len(part.Edges))}
		for u := range part.Nodes {
			for _, c := range changes.Nodes {
				if affects(tx, &part.Nodes[u], c) {
					t.nodes[u], count = append(t.nodes[u], c.ID), count+1
				}
			}
		}
		for e := 0; len(changes.Pairs) > 0 && e < len(part.Edges); e++ {
			t.pairs[e] = changedPairs(tx, part, e, changes)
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

func affects(tx *store.Tx, node *schema.PatternNode, c store.NodeChange) bool {
	had, has := hasLabels(tx, node.Labels, c.Before.HasLabel), hasLabels(tx, node.Labels, c.After.HasLabel)
	return had != has || has && slices.ContainsFunc(node.Conditions, func(condition schema.Condition) bool {
		return condition.Expression != "" || schema.Order(c.Before.Properties().Get(condition.Property), c.After.Properties().Get(condition.Property)) != 0
	})
}

func changedPairs(tx *store.Tx, p *schema.Pattern, e int, changes store.Changes) (pairs []changedPair) {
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
				pairs = append(pairs, changedPair{store.NewPair(left, right), c.After, c.Before})
			}
		}
	}
	return pairs
}
