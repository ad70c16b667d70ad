package match

// confined is lists with only the members of a set. A search for witnesses comes to a hub
// again and again, and this way reads and filters its list only once. It has no use for weights.
type confined struct {
	Lists
	members *Set
	reads   *int64
	places  Memo // by owner, its position in kept
	kept    [][]uint32
}

// confine returns lists with only the members of a set. It keeps what was read for as large a set.
func confine(lists Lists, members *Set, reads *int64) Lists {
	if earlier, ok := lists.(*confined); ok {
		if earlier.members.size == members.size {
			return earlier
		}
		lists = earlier.Lists
	}
	return &confined{Lists: lists, members: members, reads: reads}
}

// confineTo makes p a problem within sets, which lie within those of any earlier call.
func (p *Problem) confineTo(sets []*Set) {
	for u, set := range sets {
		p.Domains[u] = set
	}
	for i := range p.Edges {
		e := &p.Edges[i]
		e.Forward, e.Backward = confine(e.Forward, sets[e.Right], e.Reads), confine(e.Backward, sets[e.Left], e.Reads)
		e.LeftConfines, e.RightConfines = true, true
	}
}

func (c *confined) Weighted(v uint32) (ids, weights []uint32) {
	if i, ok := c.places.Get(v); ok {
		*c.reads++
		return c.kept[i], nil
	}
	all, _ := c.Lists.Weighted(v)
	ids = c.members.Keep(new([]uint32), all)
	c.places.Put(v, uint64(len(c.kept)))
	c.kept = append(c.kept, ids)
	return ids, nil
}

func (c *confined) Weight(v, w uint32) uint32 {
	i, ok := c.places.Get(v)
	if !ok {
		return c.Lists.Weight(v, w)
	}
	if *c.reads++; Contains(c.kept[i], w) {
		return 1
	}
	return 0
}

func (c *confined) Len(v uint32) int {
	if i, ok := c.places.Get(v); ok {
		return len(c.kept[i])
	}
	return c.Lists.Len(v)
}
