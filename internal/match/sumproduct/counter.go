package sumproduct

import (
	"math"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// Counter counts the matches of one component of a problem.
type Counter struct {
	*pattern
	codings []*coding // by node; nil until the first count
	terms   []term

	budget   float64 // the work that it may still do
	room     int64   // in bytes
	hopeless bool

	rough elimination[float64]
	exact elimination[uint64]
}

// New returns nil if the method does not suit the nodes, which nothing may tie to any others. It reads nothing.
func New(problem *match.Problem, nodes schema.NodeSet) *Counter {
	p := patternOf(problem, nodes)
	if p == nil {
		return nil
	}
	c := &Counter{pattern: p}
	c.rough.Counter, c.exact.Counter = c, c
	return c
}

// Hopeless reports whether no budget would let Count finish.
func (c *Counter) Hopeless() bool { return c.hopeless }

// Count returns the number of matches, or [math.MaxUint64] for one beyond 63 bits. It reports false
// if that takes more than about so much work. Another call then goes on from where this one stopped.
func (c *Counter) Count(budget float64) (total uint64, ok bool) {
	if c.codings == nil && !c.hopeless {
		c.prepare()
	}
	if c.budget = budget; c.hopeless || !c.rough.run() {
		return 0, false
	}
	// A part that adds to a term is no larger than the term, so a small term is exact.
	const exactBelow, roundingError = 1 << 53, 1e-6
	var sum, magnitude float64
	for i, count := range c.rough.counts {
		n := c.terms[i].coefficient
		total, sum, magnitude = total+uint64(n)*uint64(min(count, exactBelow)), sum+float64(n)*count, magnitude+math.Abs(float64(n))*count
	}
	switch doubt := magnitude * roundingError; {
	case sum-doubt > math.MaxInt64:
		return math.MaxUint64, true
	case !(sum+doubt < math.MaxUint64):
		c.hopeless = true
		return 0, false
	case !slices.ContainsFunc(c.rough.counts, func(count float64) bool { return count >= exactBelow }):
		return saturated(total), true
	}
	c.rough.loaded, c.rough.results = nil, nil
	if !c.exact.run() {
		return 0, false
	}
	total = 0
	for i, count := range c.exact.counts {
		total += uint64(c.terms[i].coefficient) * count
	}
	return saturated(total), true
}

func saturated(total uint64) uint64 {
	if total > math.MaxInt64 {
		return math.MaxUint64
	}
	return total
}

// prepare reads the domains, and finds the terms. It leaves none if a domain is empty.
func (c *Counter) prepare() {
	const mostRoom = 1 << 30
	for c.room = mostRoom; c.room > 0 && c.Afford != nil && c.Afford(c.room) != nil; {
		c.room /= 2
	}
	if c.hopeless = c.LeastCost() > float64(c.room); c.hopeless { // a unit of that work keeps about a byte
		return
	}
	sets := make([]*match.Set, len(c.domains))
	for u, d := range c.domains {
		if first := slices.Index(c.domains, d); first < u {
			sets[u] = sets[first]
		} else if sets[u] = d.All(); sets[u].Len() == 0 {
			c.codings = []*coding{}
			return
		}
	}
	codings, overlaps := codingsOf(sets)
	terms, ok := c.expand(overlaps)
	c.codings, c.terms, c.hopeless = codings, terms, !ok
}
