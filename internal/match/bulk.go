package match

import (
	"slices"
	"sync"
)

// bulk counts a large part of a join for a batch of rows at a time. A step that only follows
// and probes short lists then takes a few loops with no branch. Any other goes row by row.
//
// A batch has no place for the weight of an edge, which its rivals need. So a row stays in one
// only while each such edge stands for a single stored edge.
type bulk struct {
	*Join
	*groundwork
	batches []*batch // by node; nil until needed
}

// groundwork is what the goroutines of a count share, by node.
type groundwork struct {
	members []*Set     // the domain of each step that follows lists
	tallies []*tallies // the counts of each step that has been swept, by its boundary
}

// countInBulk divides the candidates of a leading step among all cores.
func (j *Join) countInBulk(i int, cost float64) (total uint64) {
	first, shared := j.lead[i].domain.All(), &groundwork{make([]*Set, len(j.Domains)), make([]*tallies, len(j.Domains))}
	shared.lay(j, j.lead[i].counted, cost)
	var adding sync.Mutex
	var sums []uint64
	j.share(first.span, 1, cost, func(p *Problem, parts ranges) {
		b := &bulk{newJoin(p, j.want, j.plan), shared, make([]*batch, len(j.Domains))}
		sum := b.countLeading(b.lead[i], first, parts)
		adding.Lock()
		defer adding.Unlock()
		sums = append(sums, sum)
	})
	for _, sum := range sums {
		total = j.add(total, sum)
	}
	return total
}

// lay reads whatever some steps, and those under them, can use and that costs less than the count.
func (g *groundwork) lay(j *Join, steps []*step, cost float64) {
	for _, s := range steps {
		if s.remembers && s.boundary >= 0 {
			above := &step{node: s.boundary, domain: j.Domains[s.boundary], counted: []*step{s}}
			if sweeping, ok := j.sweepCost(above); ok && sweeping < cost {
				g.tallies[s.node] = j.tabulate(above)
			}
		}
		if s.remembers || s.isSearch() {
			continue
		}
		g.lay(j, s.counted, cost)
		if a := s.leadingAnchor(); a != nil && j.confines(a) {
			g.members[s.node] = Range(0, End)
		} else if reading, _ := readCost(s.domain); a != nil && reading < cost {
			g.members[s.node] = s.domain.All()
		}
	}
}

// isSearch reports whether many nodes from s on must differ. Failing sets then spare more than batches do.
func (s *step) isSearch() bool {
	return len(s.distinct) > 2 || slices.ContainsFunc(s.counted, (*step).isSearch)
}

func (b *bulk) countLeading(s *step, first *Set, parts ranges) uint64 {
	root := &batch{node: -1, ids: []uint32{0}, sums: []uint64{0}}
	out := b.batchOf(s, root)
	for from, to := range parts {
		for from < to && !b.Meter.Stop(1) {
			s.room, from = first.batch(s.room[:0], from, to, BatchRows)
			s.candidates, s.resume = s.room, End
			if b.dropAbsent(s); len(s.loops) > 0 {
				b.extend(s, out, 0)
			} else {
				b.pushAll(s, out, [][]uint32{s.candidates}, 0)
			}
		}
		b.complete(s, out)
	}
	return root.sums[0]
}

func (b *bulk) batchOf(s *step, before *batch) *batch {
	if b.batches[s.node] == nil {
		b.batches[s.node] = newBatch(s.node, len(b.Domains), before)
	}
	return b.batches[s.node]
}

// enter makes a row the join's own, so that any step can go on from it.
func (b *bulk) enter(rows *batch, r int) {
	for ; rows.before != nil; rows, r = rows.before, int(rows.parents[r]) {
		b.Nodes[rows.node] = rows.ids[r]
	}
	for _, pair := range b.Rivals {
		b.weights[pair[0]], b.weights[pair[1]] = 1, 1
	}
}

// countPart sets the sum of each row to the count of s.
func (b *bulk) countPart(s *step, in *batch) {
	sums := in.sums[:len(in.ids)]
	switch t := b.tallies[s.node]; {
	case t != nil:
		for r, v := range in.column(s.boundary) {
			sums[r] = t.of(v)
		}
	case s.remembers:
		for r := range sums {
			b.enter(in, r)
			sums[r] = b.recall(s)
		}
	default:
		out := b.batchOf(s, in)
		if clear(sums); b.members[s.node] != nil {
			b.follow(s, out)
		} else {
			b.intersect(s, out)
		}
		b.complete(s, out)
	}
}

// intersect finds the candidates for one row at a time.
func (b *bulk) intersect(s *step, out *batch) {
	in, whole := out.before, len(s.counted) == 0 || s.isSearch()
	for r := 0; r < len(in.ids) && !b.Meter.Stop(1); r++ {
		for i := 0; r%aheadNodes == 0 && i < len(s.anchors); i++ {
			s.anchors[i].prefetchGroup(in.column(s.anchors[i].from)[r:])
		}
		if b.enter(in, r); whole {
			in.sums[r] = b.count(s)
		} else {
			b.open(s)
			b.extend(s, out, r)
		}
	}
}

// extend adds a row for each candidate of s that passes.
func (b *bulk) extend(s *step, out *batch, r int) {
	isHeavyRival := func(a anchor) bool { return !a.counts && b.weights[a.edge] != 1 }
	for ; (len(s.candidates) > 0 || b.refill(s)) && !b.Meter.Stop(1); s.candidates = s.candidates[1:] {
		switch weight := b.weighStep(s, s.candidates[0]); {
		case weight == 0:
		case (s.weighted || len(s.loops) > 0) && (slices.ContainsFunc(s.anchors, isHeavyRival) || slices.ContainsFunc(s.loops, isHeavyRival)):
			out.before.sums[r] = b.add(out.before.sums[r], b.countAll(s.counted, weight))
		default:
			if out.push(s.candidates[0], r, weight); out.isFull() {
				b.complete(s, out)
				b.enter(out.before, r)
			}
		}
	}
}

// complete counts what is left of the rows of s, and adds that to the sums of their parents.
func (b *bulk) complete(s *step, rows *batch) {
	if b.members[s.node] != nil {
		b.sift(s, rows)
	}
	for _, part := range s.counted {
		if rows.dropDead(); len(rows.ids) == 0 || b.Meter.Stop(len(rows.ids)) {
			break
		}
		b.countPart(part, rows)
		for r, ways := range rows.ways {
			rows.ways[r] = b.multiply(ways, rows.sums[r])
		}
	}
	sums := rows.before.sums
	for r, parent := range rows.parents {
		sums[parent] = b.add(sums[parent], rows.ways[r])
	}
	rows.resize(0)
}
