package match

import (
	"math/bits"
	"sync/atomic"
)

// A sweep counts a tree of steps from its leaves up, with one pass in order over the lists of
// each edge. Where most nodes take part, that beats following them one by one.

// sweepCost estimates a sweep of s, and reports false if s is no tree of plain edges.
func (j *Join) sweepCost(s *step) (cost float64, ok bool) {
	if len(s.loops)+len(s.absent)+len(s.distinct)+len(s.filters)+len(s.rivalry) > 0 {
		return 0, false
	}
	return j.sweepCostUnder(s)
}

// sweepCostUnder is sweepCost with no regard to what ties s to the steps before it.
func (j *Join) sweepCostUnder(s *step) (cost float64, ok bool) {
	cost, size := readCost(s.domain)
	for _, child := range s.counted {
		below, ok := j.sweepCost(child)
		if !ok || len(child.anchors) != 1 || child.anchors[0].from != s.node {
			return 0, false
		}
		a := &child.anchors[0]
		if slabsOf(a.out) != nil {
			cost += below + 2*max(size, a.owners/8)*(slabNodeCost+slabEntryCost*a.fanOut)
		} else {
			cost += below + size*2*(seekCost+a.fanOut)
		}
	}
	return cost, true
}

// slabsOf returns nil unless lists has slabs, in which each entry is one edge.
func slabsOf(lists Lists) Slabs {
	if slabs, ok := lists.(Slabs); ok && slabs.Unweighted() {
		return slabs
	}
	return nil
}

// tallies is, for each member of a set, the ways to bind the steps under it.
type tallies struct {
	members *Set
	ways    []uint32 // by position, with a zero at span; nil if each member has one
}

func (t *tallies) of(id uint32) uint64 {
	switch position := t.members.position(id); {
	case t.ways != nil:
		return uint64(t.ways[min(position, t.members.span)])
	case t.members.isAlive(position):
		return 1
	}
	return 0
}

// sweep returns the number of ways to bind s and all under it. It reports false if
// some node has more than 32 bits can count.
func (j *Join) sweep(s *step) (total uint64, ok bool) {
	var sum atomic.Uint64
	ok = j.sweepInto(s, s.domain.All(), func(_ uint32, ways []uint64) {
		var part uint64
		for _, n := range ways {
			part += n
		}
		sum.Add(part)
	})
	if !ok {
		return 0, false
	}
	return j.add(0, sum.Load()), true
}

// tabulate returns the tallies of s, or nil if some member has more ways than 32 bits can count.
func (j *Join) tabulate(s *step) *tallies {
	t := &tallies{members: s.domain.All()}
	if len(s.counted) == 0 {
		return t
	}
	t.ways = make([]uint32, uint64(t.members.span)+1)
	if !j.sweepInto(s, t.members, func(from uint32, ways []uint64) {
		for k, n := range ways {
			t.ways[int(from)+k] = uint32(n)
		}
	}) {
		return nil
	}
	return t
}

// sweepInto hands the ways for runs of positions to use, which must be safe for many goroutines.
func (j *Join) sweepInto(s *step, members *Set, use func(from uint32, ways []uint64)) bool {
	below := make([]*tallies, len(s.counted))
	for i, child := range s.counted {
		if below[i] = j.tabulate(child); below[i] == nil {
			return false
		}
	}
	var overflowed atomic.Bool
	j.share(members.span, 1, float64(members.size*len(below))*seekCost, func(p *Problem, parts ranges) {
		w := sweeper{meter: p.Meter, members: members}
		for start, end := range parts {
			for from := members.nextAlive(start, end); from < end && !p.Meter.Stop(1); from = members.nextAlive(from+uint32(len(w.ways)), end) {
				w.begin(from, end)
				for i, child := range s.counted {
					w.multiply(child.anchors[0].in(p).out, below[i])
				}
				use(from, w.ways)
			}
		}
		if w.all>>32 != 0 {
			overflowed.Store(true)
		}
	})
	return !overflowed.Load()
}

// sweeper works out the ways for a run of positions in members.
type sweeper struct {
	meter   *Meter
	members *Set
	from    uint32
	ways    []uint64
	all     uint64 // the union of the bits of all factors and products

	sums []uint64 // by entry of a slab, the ways of those before it
	hits []uint16
}

func (w *sweeper) begin(from, end uint32) {
	const longestRun = 4096
	w.from, w.ways = from, w.ways[:0]
	for i := range min(end-from, longestRun) {
		var n uint64
		if w.members.isAlive(from + i) {
			n = 1
		}
		w.ways = append(w.ways, n)
	}
}

func (w *sweeper) scale(i uint32, factor uint64) {
	w.ways[i] *= factor
	w.all |= factor | w.ways[i]
}

// multiply scales each node's ways by the sum of its neighbours'.
func (w *sweeper) multiply(lists Lists, below *tallies) {
	slabs, n := slabsOf(lists), uint32(len(w.ways))
	for i := uint32(0); i < n; {
		if w.ways[i] == 0 {
			i++
		} else if v := w.members.at(w.from + i); slabs == nil || w.members.ids != nil || below.members.ids != nil {
			w.scale(i, w.sumOfList(lists, v, below))
			i++
		} else {
			slab := slabs.Slab(v)
			count := min(n-i-1, slab.Last-v) + 1
			w.multiplySlab(lists, slab.between(v, v+count), i, i+count, below)
			i += count
		}
	}
}

func (w *sweeper) sumOfList(lists Lists, v uint32, below *tallies) (sum uint64) {
	ids, weights := lists.Weighted(v)
	for i, id := range ids {
		n := below.of(id)
		if weights != nil {
			n *= uint64(weights[i])
			w.all |= n
		}
		sum += n
	}
	w.meter.Stop(1 + len(ids))
	return sum
}

// multiplySlab deals with the ways [from, to), whose lists are all in slab.
func (w *sweeper) multiplySlab(lists Lists, slab Slab, from, to uint32, below *tallies) {
	if len(slab.Ends) < 2 {
		clear(w.ways[from:to])
		return
	}
	start, ends, origin := slab.Ends[0]&^Elsewhere, slab.Ends[1:], w.members.at(w.from)
	ids := slab.IDs[start : ends[len(ends)-1]&^Elsewhere]
	sums := w.accumulate(ids, below)
	lists.(Slabs).Scanned(len(ids))
	w.meter.Stop(len(ids) + len(ends))
	var before uint64
	for k, end := range ends {
		i := slab.First + uint32(k) - origin
		if slab.Owners != nil {
			i = slab.Owners[k] - origin
		}
		for ; from < i; from++ {
			w.ways[from] = 0
		}
		after := sums[end&^Elsewhere-start]
		if end < Elsewhere {
			w.scale(i, after-before)
		} else if w.ways[i] != 0 {
			w.scale(i, w.sumOfList(lists, origin+i, below))
		}
		before, from = after, i+1
	}
	clear(w.ways[from:to])
}

// accumulate returns, for each length, the sum of the ways of so many of ids.
func (w *sweeper) accumulate(ids []uint32, below *tallies) []uint64 {
	if len(w.sums) <= len(ids) {
		w.sums, w.hits = make([]uint64, 1<<bits.Len(uint(len(ids)))), make([]uint16, 2*len(ids))
	}
	sums := w.sums[1:][:len(ids)]
	if below.ways == nil {
		below.members.tally(w.hits, ids)
		for i := range sums {
			sums[i] = uint64(w.hits[i])
		}
		return w.sums
	}
	var sum uint64
	for i, id := range ids {
		sum += uint64(below.ways[clamp(id-below.members.base, below.members.span)])
		sums[i] = sum
	}
	return w.sums
}
