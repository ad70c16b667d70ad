package join

import (
	"slices"
	"sync"

	"github.com/gstore-db/gstore/internal/match"
)

// batchCounter counts a large component of a join for a batch of rows at a time. A step that only expands
// and probes short lists then takes a few loops with no branch. Any other goes row by row.
//
// A batch has no place for the weight of an edge, which matters if it must differ from another. So a row stays in one
// only while each such edge stands for a single stored edge.
type batchCounter struct {
	*Join
	members []*match.Set // by node, the domain of each step that follows lists; the goroutines share it
	batches []*batch     // by node; nil until needed
}

// countInBatches divides the candidates of an independent step among all cores.
func (j *Join) countInBatches(i int, cost float64) (total uint64) {
	first, members := j.independent[i].domain.All(), make([]*match.Set, len(j.Domains))
	j.readMembers(members, j.independent[i].counted, cost)
	var adding sync.Mutex
	var sums []uint64
	patience := j.patience
	j.Parallel(first.Span(), 1, cost, func(p *match.Problem, ranges match.Ranges) {
		b := &batchCounter{newJoin(p, j.demand, j.plan), members, make([]*batch, len(j.Domains))}
		b.patience = patience
		sum := b.countFirstStep(b.independent[i], first, ranges)
		adding.Lock()
		defer adding.Unlock()
		sums, j.patience = append(sums, sum), min(j.patience, b.patience)
	})
	for _, sum := range sums {
		total = j.add(total, sum)
	}
	return total
}

// readMembers reads the domains that some steps, and those under them, can use and that cost less than the count.
func (j *Join) readMembers(members []*match.Set, steps []*step, cost float64) {
	for _, s := range steps {
		if s.memoized || s.needsBacktracking() {
			continue
		}
		j.readMembers(members, s.counted, cost)
		if a := s.expansionEdge(); a != nil && a.InDomain(j.Problem) {
			members[s.node] = match.Range(0, match.End)
		} else if reading, _ := match.ReadCost(s.domain); a != nil && reading < cost {
			members[s.node] = s.domain.All()
		}
	}
}

// needsBacktracking reports whether many nodes from s on must differ. Failing sets then spare more than batches do.
func (s *step) needsBacktracking() bool {
	return len(s.distinct) > 2 || slices.ContainsFunc(s.counted, (*step).needsBacktracking)
}

func (b *batchCounter) countFirstStep(s *step, first *match.Set, ranges match.Ranges) uint64 {
	root := &batch{node: -1, ids: []uint32{0}, sums: []uint64{0}}
	out := b.batchOf(s, root)
	for from, to := range ranges {
		for from < to && !b.stop(1) {
			s.buf, from = first.AppendChunk(s.buf[:0], from, to, BatchRows)
			s.candidates, s.resume = s.buf, match.End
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

func (b *batchCounter) batchOf(s *step, before *batch) *batch {
	if b.batches[s.node] == nil {
		b.batches[s.node] = newBatch(s.node, len(b.Domains), before)
	}
	return b.batches[s.node]
}

// bindRow makes a row the join's own, so that any step can go on from it.
func (b *batchCounter) bindRow(rows *batch, r int) {
	for ; rows.before != nil; rows, r = rows.before, int(rows.parents[r]) {
		b.Nodes[rows.node] = rows.ids[r]
	}
	for _, pair := range b.DistinctEdges {
		b.weights[pair[0]], b.weights[pair[1]] = 1, 1
	}
}

// countComponent sets the sum of each row to the count of s.
func (b *batchCounter) countComponent(s *step, in *batch) {
	sums := in.sums[:len(in.ids)]
	switch {
	case s.memoized:
		for r := range sums {
			b.bindRow(in, r)
			sums[r] = b.countMemoized(s)
		}
	case b.endsInAnyNode(s) && b.countDegrees(s, in):
	default:
		out := b.batchOf(s, in)
		if clear(sums); b.members[s.node] != nil {
			b.expand(s, out)
		} else {
			b.extendEachRow(s, out)
		}
		b.complete(s, out)
	}
}

// countDegrees is countComponent by stored lengths. It reports false if there are none.
func (b *batchCounter) countDegrees(s *step, in *batch) (ok bool) {
	a := &s.backEdges[0]
	owners := in.column(a.From)
	for r, v := range owners {
		if a.PrefetchAt(owners, r); len(s.compared) == 0 {
			in.sums[r], ok = a.lazy.Degree(v)
		} else {
			b.bindRow(in, r)
			in.sums[r], ok = b.countByDegree(s)
		}
		if !ok {
			break
		}
	}
	return ok
}

// extendEachRow finds the candidates for one row at a time.
func (b *batchCounter) extendEachRow(s *step, out *batch) {
	in, whole := out.before, len(s.counted) == 0 || s.needsBacktracking()
	for r := 0; r < len(in.ids) && !b.stop(1); r++ {
		for i := 0; r%match.PrefetchNodes == 0 && i < len(s.backEdges); i++ {
			s.backEdges[i].PrefetchGroup(in.column(s.backEdges[i].From)[r:])
		}
		if b.bindRow(in, r); whole {
			in.sums[r] = b.count(s)
		} else {
			b.open(s)
			b.extend(s, out, r)
		}
	}
}

// extend adds a row for each candidate of s that passes.
func (b *batchCounter) extend(s *step, out *batch, r int) {
	isParallel := func(a backEdge) bool { return !a.counts && b.weights[a.Edge] != 1 }
	for ; (len(s.candidates) > 0 || b.refill(s)) && !b.stop(1); s.candidates = s.candidates[1:] {
		switch weight := b.weighStep(s, s.candidates[0]); {
		case weight == 0:
			b.step(1)
		case (s.weighted || len(s.loops) > 0) && (slices.ContainsFunc(s.backEdges, isParallel) || slices.ContainsFunc(s.loops, isParallel)):
			b.step(1)
			out.before.sums[r] = b.add(out.before.sums[r], b.countAll(s.counted, weight))
		default:
			if out.push(s.candidates[0], r, weight); out.isFull() {
				b.complete(s, out)
				b.bindRow(out.before, r)
			}
		}
	}
}

// complete counts what is left of the rows of s, and adds that to the sums of their parents.
func (b *batchCounter) complete(s *step, rows *batch) {
	if b.step(len(rows.ids)); b.members[s.node] != nil {
		b.filter(s, rows)
	}
	for _, component := range s.counted {
		if rows.dropZeros(); len(rows.ids) == 0 || b.stop(len(rows.ids)) {
			break
		}
		b.countComponent(component, rows)
		for r, counts := range rows.counts {
			rows.counts[r] = b.multiply(counts, rows.sums[r])
		}
	}
	sums := rows.before.sums
	for r, parent := range rows.parents {
		sums[parent] = b.add(sums[parent], rows.counts[r])
	}
	rows.resize(0)
}
