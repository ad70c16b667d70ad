package image

import "github.com/gstore-db/gstore/internal/match"

// restrictedLists is lists with only the members of a set. A search for witnesses comes to a hub
// again and again, and this way reads and filters its list only once. It has no use for weights.
type restrictedLists struct {
	match.Lists
	members   *match.Set
	reads     *int64
	positions match.IDMap // by owner, its position in cached
	cached    [][]uint32
}

// restrict returns lists with only the members of a set. It keeps what was read for as large a set.
func restrict(lists match.Lists, members *match.Set, reads *int64) match.Lists {
	if earlier, ok := lists.(*restrictedLists); ok {
		if earlier.members.Len() == members.Len() {
			return earlier
		}
		lists = earlier.Lists
	}
	return &restrictedLists{Lists: lists, members: members, reads: reads}
}

// restrictTo makes p a problem within sets, which lie within those of any earlier call.
func restrictTo(p *match.Problem, sets []*match.Set) {
	for u, set := range sets {
		p.Domains[u] = set
	}
	for i := range p.Edges {
		e := &p.Edges[i]
		e.Forward, e.Backward = restrict(e.Forward, sets[e.Right], e.Reads), restrict(e.Backward, sets[e.Left], e.Reads)
		e.LeftWithin, e.RightWithin = sets[e.Left], sets[e.Right]
	}
}

func (c *restrictedLists) Weighted(v uint32) (ids, weights []uint32) {
	if i, ok := c.positions.Get(v); ok {
		*c.reads++
		return c.cached[i], nil
	}
	all, _ := c.Lists.Weighted(v)
	ids = c.members.Keep(new([]uint32), all)
	c.positions.Put(v, uint64(len(c.cached)))
	c.cached = append(c.cached, ids)
	return ids, nil
}

func (c *restrictedLists) Weight(v, w uint32) uint32 {
	i, ok := c.positions.Get(v)
	if !ok {
		return c.Lists.Weight(v, w)
	}
	if *c.reads++; match.Contains(c.cached[i], w) {
		return 1
	}
	return 0
}

func (c *restrictedLists) Len(v uint32) int {
	if i, ok := c.positions.Get(v); ok {
		return len(c.cached[i])
	}
	return c.Lists.Len(v)
}
