package match

// This is the part of [bulk] that binds a node for all the rows of a batch at once.

// shortList is the length up to which probing for each entry of a list beats intersecting it.
const shortList = 4

// leadingAnchor returns the anchor whose lists give the candidates, if the rest of the step is a few probes.
func (s *step) leadingAnchor() (leading *anchor) {
	for i := range s.anchors {
		if a := &s.anchors[i]; leading == nil || a.fanOut < leading.fanOut {
			leading = a
		}
	}
	if leading == nil || len(s.loops)+len(s.rivalry) > 0 || s.probes() && leading.fanOut > shortList {
		return nil
	}
	return leading
}

func (s *step) probes() bool { return len(s.anchors)+len(s.absent) > 1 }

// follow adds a row for each entry of the leading anchor's lists.
func (b *bulk) follow(s *step, out *batch) {
	a, g := s.leadingAnchor(), &out.gathering
	owners := out.before.column(a.from)
	for first := 0; first < len(owners); first += len(g.lists) {
		if g.gather(&a.arc, owners[first:]); b.Meter.Stop(len(g.lists) + g.entries) {
			return
		}
		if g.longest > shortList*shortList || len(g.weights) > 0 || len(s.counted) == 0 && g.entries > shortList*len(g.lists) {
			b.takeUnusual(s, out, first)
		}
		b.pushAll(s, out, g.lists, first)
	}
}

func (b *bulk) pushAll(s *step, out *batch, lists [][]uint32, first int) {
	for rest := out.pushLists(lists, first); out.isFull() && !b.Meter.Stop(BatchRows); rest = out.pushLists(rest, first+len(lists)-len(rest)) {
		b.complete(s, out)
	}
}

// takeUnusual deals with the gathered lists that have weights or are long, and empties them.
func (b *bulk) takeUnusual(s *step, out *batch, first int) {
	in, g := out.before, &out.gathering
	var list, kept []uint32
	for i, ids := range g.lists {
		switch r, weighted := first+i, len(g.weights) > 0 && g.weights[i] != nil; {
		case s.probes() && len(ids) > shortList*shortList, weighted && !s.leadingAnchor().counts:
			b.enter(in, r)
			in.sums[r] = b.count(s)
		case weighted:
			for k, v := range ids {
				if out.push(v, r, uint64(g.weights[i][k])); out.isFull() {
					b.complete(s, out)
				}
			}
		case len(ids) > shortList && len(s.counted) == 0 && !s.probes():
			if len(ids) != len(list) || &ids[0] != &list[0] {
				list, kept = ids, b.members[s.node].Keep(&s.room, ids)
			}
			for _, u := range s.distinct {
				b.Nodes[u] = in.column(u)[r]
			}
			in.sums[r] = countApart(kept, b.Nodes, s.distinct)
		default:
			continue
		}
		g.lists[i] = nil
	}
}

// sift applies the rest of a step to the rows that its leading anchor gave.
func (b *bulk) sift(s *step, rows *batch) {
	rows.keepMembers(b.members[s.node])
	for _, u := range s.distinct {
		rows.keepApart(u)
	}
	leading := s.leadingAnchor()
	for i := range s.anchors {
		if a := &s.anchors[i]; a != leading {
			b.probe(s, a, rows, false)
		}
	}
	for i := range s.absent {
		b.probe(s, &s.absent[i], rows, true)
	}
}

// probe weighs the rows by the edges of an anchor or, if it is absent, drops those that have any.
func (b *bulk) probe(s *step, a *anchor, rows *batch, absent bool) {
	rows.dropDead()
	owners := rows.column(a.from)
	b.Meter.Stop(len(owners))
	for r, v := range owners {
		a.prefetchAt(owners, r)
		switch weight := a.out.Weight(v, rows.ids[r]); {
		case absent:
			rows.ways[r] &= uint64((int64(weight) - 1) >> 63)
		case weight > 1 && !a.counts:
			b.countAlone(s, rows, r)
		default:
			rows.ways[r] = b.multiply(rows.ways[r], uint64(weight))
		}
	}
}

// countAlone takes a row out of its batch, and counts it afresh as the join would.
func (b *bulk) countAlone(s *step, rows *batch, r int) {
	b.enter(rows, r)
	s.given = true
	sum := &rows.before.sums[rows.parents[r]]
	*sum, rows.ways[r], s.given = b.add(*sum, b.count(s)), 0, false
}

// gathering is the lists of some consecutive rows.
type gathering struct {
	lists, weights   [][]uint32 // weights is empty if every entry is one edge
	entries, longest int
}

// gather reads the lists of the first few owners.
func (g *gathering) gather(a *arc, owners []uint32) {
	const groupRows = 4 * aheadNodes
	owners = owners[:min(len(owners), groupRows)]
	if g.lists == nil {
		g.lists, g.weights = make([][]uint32, groupRows), make([][]uint32, groupRows)
	}
	g.lists, g.weights, g.entries, g.longest = g.lists[:len(owners)], g.weights[:0], 0, 0
	slabs := slabsOf(a.out)
	if slabs != nil {
		slabs.Gather(g.lists, owners)
	} else {
		g.weights = g.weights[:len(owners)]
		for i, v := range owners {
			g.lists[i], g.weights[i] = a.out.Weighted(v)
		}
	}
	for _, list := range g.lists {
		g.entries, g.longest = g.entries+len(list), max(g.longest, len(list))
	}
	if slabs != nil {
		slabs.Scanned(g.entries)
	}
}
