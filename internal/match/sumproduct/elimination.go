package sumproduct

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// elimination counts terms, one after another. It keeps its factors for the later ones.
type elimination[N number] struct {
	*Counter
	counts []N // of the terms so far

	loaded  map[string]*factor[N]
	results map[string]result[N] // by the name of a bag
	factors int
	bytes   int64
}

// result is the sum of a bag: a factor, or if it keeps no node a count.
type result[N number] struct {
	factor *factor[N]
	count  N
}

// run reports whether all the terms have been counted.
func (x *elimination[N]) run() bool {
	for len(x.counts) < len(x.terms) {
		if x.results == nil || x.bytes > x.room/2 {
			x.loaded, x.results, x.bytes = map[string]*factor[N]{}, map[string]result[N]{}, 0
		}
		count, ok := x.count(x.atomsOf(&x.terms[len(x.counts)].quotient))
		if !ok || x.Meter.Stop(1) {
			return false
		}
		x.counts = append(x.counts, count)
	}
	return true
}

func (x *elimination[N]) adopt(f *factor[N]) *factor[N] {
	x.factors++
	f.id, x.bytes = x.factors, x.bytes+f.tries[0].bytes()
	return f
}

func (x *elimination[N]) once(name string, build func() *factor[N]) *factor[N] {
	if x.loaded[name] == nil {
		x.loaded[name] = x.adopt(build())
	}
	return x.loaded[name]
}

// atomsOf returns the factors whose product a quotient is.
func (x *elimination[N]) atomsOf(q *quotient) (atoms []atom[N]) {
	type membership struct {
		node   uint8
		domain *coding
	}
	var tested []membership
	add := func(e *edge) {
		atoms = append(atoms, x.atomOf(e, int(q.node[e.From]), int(q.node[e.To])))
		tested = append(tested, membership{q.node[e.From], x.codings[e.From]}, membership{q.node[e.To], x.codings[e.To]})
	}
	for e := range x.edges {
		if int(q.edge[e]) == e {
			add(&x.edges[e])
		}
	}
	for e := range x.absent {
		if q.present>>e&1 != 0 {
			add(&x.absent[e])
		}
	}
	for u, c := range x.codings {
		if !slices.Contains(tested, membership{q.node[u], c}) {
			members := x.once(fmt.Sprint(slices.Index(x.codings, c)), func() *factor[N] { return membersOf[N](c) })
			atoms = append(atoms, atom[N]{members, []int{int(q.node[u])}})
		}
	}
	return atoms
}

func (x *elimination[N]) atomOf(e *edge, from, to int) atom[N] {
	name := fmt.Sprint(e.types, e.undirected, slices.Index(x.codings, x.codings[e.From]), slices.Index(x.codings, x.codings[e.To]))
	if !e.whole {
		name = fmt.Sprint(name, " edge ", e.Edge, e.absent)
	}
	if present := x.loaded[name]; e.absent && (present == nil || present.tries[0].values != nil) {
		name += " without weights"
	}
	f := x.once(name, func() *factor[N] { return load[N](x.Problem, e, x.codings[e.From], x.codings[e.To]) })
	if from == to {
		return atom[N]{x.once(name+" loops", func() *factor[N] { return loopsOf(f) }), []int{from}}
	}
	return atom[N]{f, []int{from, to}}.renamed(func(u int) int { return u })
}

// count returns the sum of the product of some atoms. It reports false if it gives up.
func (x *elimination[N]) count(atoms []atom[N]) (count N, ok bool) {
	for count = 1; len(atoms) > 0 && count != 0; {
		if slices.ContainsFunc(atoms, func(a atom[N]) bool { return a.len() == 0 }) {
			return 0, true
		}
		slices.SortFunc(atoms, compareAtoms)
		atoms = slices.CompactFunc(atoms, func(a, b atom[N]) bool { return compareAtoms(a, b) == 0 && a.tries[0].values == nil })
		b := x.cheapestBag(atoms)
		r, known := x.results[b.name()]
		if !known {
			if r, ok = x.sum(b); !ok {
				return 0, false
			}
			x.results[b.name()] = r
		}
		if atoms = b.rest; r.factor != nil {
			atoms = append(atoms, atom[N]{r.factor, b.kept})
		} else {
			count *= r.count
		}
	}
	return count, true
}

func (x *elimination[N]) cheapestBag(atoms []atom[N]) (best *bag[N]) {
	var nodes schema.NodeSet
	for _, a := range atoms {
		nodes |= a.scope()
	}
	bags, least := make([]*bag[N], maxNodes), math.Inf(1)
	for u := range nodes.All() {
		b := bagAround(atoms, u)
		// A leaf takes one pass, and leaves nothing larger than there was.
		if _, known := x.results[b.name()]; b.nodes.Len() <= 2 || known && len(b.kept) <= 2 {
			b.estimate(u)
			return b
		}
		bags[u] = b
	}
	for u := range nodes.All() {
		b := bags[u]
		if b.estimate(u); best == nil || b.cost() < least {
			best, least = b, b.cost()
		}
	}
	return best
}

// sum multiplies the factors of a bag, on all cores. It reports false if that would pass the budget, or the room.
func (x *elimination[N]) sum(b *bag[N]) (r result[N], ok bool) {
	if x.hopeless = math.IsInf(b.cost(), 1) || x.bytes > x.room; x.hopeless || b.cost() > x.budget {
		return r, false
	}
	order, cost := b.order(), b.cost()
	for _, a := range b.atoms {
		if columns := a.columnsIn(order); a.find(columns) == nil {
			x.bytes += a.reorder(columns).bytes()
			x.budget -= float64(a.len())
			x.Meter.Step(a.len())
		}
		cost += float64(a.len())
	}
	var walkers []*walker[N]
	var adding sync.Mutex
	allowed := int64(min(x.budget, math.MaxInt64/2))
	x.Parallel(b.sizes[order[0]], 1, cost, func(p *match.Problem, ranges match.Ranges) {
		w := newWalker(b, order, p.Meter)
		w.left, w.room = allowed, (x.room-x.bytes)/2
		var count N
		for w.from, w.to = range ranges {
			if count += w.sum(0, 0, 1); w.left < 0 {
				break
			}
		}
		adding.Lock()
		defer adding.Unlock()
		walkers, r.count = append(walkers, w), r.count+count
	})
	ok = x.Meter.Err() == nil
	for _, w := range walkers {
		x.budget, x.hopeless, ok = x.budget-float64(allowed-w.left), x.hopeless || w.room < 0, ok && w.left >= 0
	}
	if ok && len(b.kept) > 0 {
		for _, w := range walkers[1:] {
			walkers[0].out.addAll(w.out)
		}
		r.factor = x.adopt(walkers[0].out.factor())
	}
	return r, ok
}
