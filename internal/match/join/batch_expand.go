package join

import "github.com/gstore-db/gstore/internal/match"

// This is the part of [batchCounter] that binds a node for all the rows of a batch at once.

// shortList is the length up to which probing for each entry of a list beats intersecting it.
const shortList = 4

// expansionEdge returns the back edge whose lists give the candidates, if the rest of the step is a few probes.
func (s *step) expansionEdge() (shortest *backEdge) {
	for i := range s.backEdges {
		if a := &s.backEdges[i]; shortest == nil || a.FanOut < shortest.FanOut {
			shortest = a
		}
	}
	if shortest == nil || len(s.loops)+len(s.edgeGroups) > 0 || s.probes() && shortest.FanOut > shortList {
		return nil
	}
	return shortest
}

func (s *step) probes() bool { return len(s.backEdges)+len(s.absent) > 1 }

// expand adds a row for each entry of the expansion edge's lists.
func (b *batchCounter) expand(s *step, out *batch) {
	a, g := s.expansionEdge(), &out.listGroup
	owners := out.before.column(a.From)
	for first := 0; first < len(owners); first += len(g.lists) {
		if g.gather(&a.Arc, owners[first:]); b.stop(len(g.lists) + g.entries) {
			return
		}
		if g.longest > shortList*shortList || len(g.weights) > 0 || len(s.counted) == 0 && g.entries > shortList*len(g.lists) {
			b.countLongOrWeighted(s, out, first)
		}
		b.pushAll(s, out, g.lists, first)
	}
}

func (b *batchCounter) pushAll(s *step, out *batch, lists [][]uint32, first int) {
	for rest := out.pushLists(lists, first); out.isFull() && !b.stop(BatchRows); rest = out.pushLists(rest, first+len(lists)-len(rest)) {
		b.complete(s, out)
	}
}

// countLongOrWeighted deals with the gathered lists that have weights or are long, and empties them.
func (b *batchCounter) countLongOrWeighted(s *step, out *batch, first int) {
	in, g := out.before, &out.listGroup
	var list, kept []uint32
	for i, ids := range g.lists {
		switch r, weighted := first+i, len(g.weights) > 0 && g.weights[i] != nil; {
		case s.probes() && len(ids) > shortList*shortList, weighted && !s.expansionEdge().counts:
			b.bindRow(in, r)
			in.sums[r] = b.count(s)
		case weighted:
			for k, v := range ids {
				if out.push(v, r, uint64(g.weights[i][k])); out.isFull() {
					b.complete(s, out)
				}
			}
		case len(ids) > shortList && len(s.counted) == 0 && !s.probes():
			if len(ids) != len(list) || &ids[0] != &list[0] {
				list, kept = ids, b.members[s.node].Keep(&s.buf, ids)
			}
			for _, u := range s.distinct {
				b.Nodes[u] = in.column(u)[r]
			}
			in.sums[r] = countDistinctFrom(kept, b.Nodes, s.distinct)
		default:
			continue
		}
		g.lists[i] = nil
	}
}

// filter applies the rest of a step to the rows that its expansion edge gave.
func (b *batchCounter) filter(s *step, rows *batch) {
	b.members[s.node].ZeroNonMembers(rows.counts, rows.ids)
	for _, u := range s.distinct {
		rows.zeroEqual(u)
	}
	shortest := s.expansionEdge()
	for i := range s.backEdges {
		if a := &s.backEdges[i]; a != shortest {
			b.probe(s, a, rows, false)
		}
	}
	for i := range s.absent {
		b.probe(s, &s.absent[i], rows, true)
	}
}

// probe weighs the rows by the edges of a back edge or, if it is absent, drops those that have any.
func (b *batchCounter) probe(s *step, a *backEdge, rows *batch, absent bool) {
	rows.dropZeros()
	owners := rows.column(a.From)
	b.stop(len(owners))
	for r, v := range owners {
		a.PrefetchAt(owners, r)
		switch weight := a.Out.Weight(v, rows.ids[r]); {
		case absent:
			rows.counts[r] &= uint64((int64(weight) - 1) >> 63)
		case weight > 1 && !a.counts:
			b.countRowDepthFirst(s, rows, r)
		default:
			rows.counts[r] = b.multiply(rows.counts[r], uint64(weight))
		}
	}
}

// countRowDepthFirst takes a row out of its batch, and counts it depth first.
func (b *batchCounter) countRowDepthFirst(s *step, rows *batch, r int) {
	b.bindRow(rows, r)
	s.given = true
	sum := &rows.before.sums[rows.parents[r]]
	*sum, rows.counts[r], s.given = b.add(*sum, b.count(s)), 0, false
}

// listGroup is the lists of some consecutive rows.
type listGroup struct {
	lists, weights   [][]uint32 // weights is empty if every entry is one edge
	entries, longest int
}

// gather reads the lists of the first few owners.
func (g *listGroup) gather(a *match.Arc, owners []uint32) {
	const groupRows = 4 * match.PrefetchNodes
	owners = owners[:min(len(owners), groupRows)]
	if g.lists == nil {
		g.lists, g.weights = make([][]uint32, groupRows), make([][]uint32, groupRows)
	}
	g.lists, g.weights, g.entries, g.longest = g.lists[:len(owners)], g.weights[:0], 0, 0
	slabs := match.UnweightedSlabs(a.Out)
	if slabs != nil {
		slabs.Gather(g.lists, owners)
	} else {
		g.weights = g.weights[:len(owners)]
		for i, v := range owners {
			g.lists[i], g.weights[i] = a.Out.Weighted(v)
		}
	}
	for _, list := range g.lists {
		g.entries, g.longest = g.entries+len(list), max(g.longest, len(list))
	}
	if slabs != nil {
		slabs.CountReads(g.entries)
	}
}
