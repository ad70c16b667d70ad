package treecount

import (
	"sync/atomic"

	"github.com/gstore-db/gstore/internal/match"
)

// Tree is a pattern node with the subtrees under it. Nothing but its edges constrains them.
type Tree struct {
	Node     int
	Domain   match.Domain
	Children []Child
	// Optional holds the counts of other trees at this node. Each multiplies its matches, unless it is 0.
	Optional []*Counts
}

// Find returns the subtree of a node, or nil.
func (t *Tree) Find(node int) *Tree {
	if t.Node == node {
		return t
	}
	for i := range t.Children {
		if found := t.Children[i].Find(node); found != nil {
			return found
		}
	}
	return nil
}

func (t *Tree) isLeaf() bool { return len(t.Children)+len(t.Optional) == 0 }

// Child is a subtree, with the arc that leads to it from its parent.
type Child struct {
	Arc match.Arc
	Tree
}

// isAnyNode reports whether the child is a leaf that every entry of its lists matches.
func (c *Child) isAnyNode(p *match.Problem) bool { return c.isLeaf() && c.Arc.InDomain(p) }

// Cost estimates the work of counting the tree.
func (t *Tree) Cost() float64 {
	cost, size := match.ReadCost(t.Domain)
	for i := range t.Children {
		child := &t.Children[i]
		if a := &child.Arc; match.UnweightedSlabs(a.Out) != nil {
			cost += child.Cost() + 2*max(size, a.Owners/8)*(match.SlabNodeCost+match.SlabEntryCost*a.FanOut)
		} else {
			cost += child.Cost() + size*2*(match.SeekCost+a.FanOut)
		}
	}
	return cost
}

// Total returns the number of matches of the tree. It reports false if some node has more than 32 bits can count.
func (t *Tree) Total(p *match.Problem) (total uint64, ok bool) {
	var sum atomic.Uint64
	ok = t.count(p, t.Domain.All(), func(_ uint32, counts []uint64) {
		var subtotal uint64
		for _, n := range counts {
			subtotal += n
		}
		sum.Add(subtotal)
	})
	return sum.Load(), ok
}

// Counts is the number of matches of a tree for each value of its root.
type Counts struct {
	members *match.Set
	counts  []uint32 // by position, with a zero at span; nil if each member has one
}

// anyNode gives one match to every node, so that only the lengths of lists matter.
var anyNode = &Counts{members: match.Range(0, match.End)}

// Of returns the count for one value of the root.
func (c *Counts) Of(id uint32) uint64 {
	switch position := c.members.Position(id); {
	case c.counts != nil:
		return uint64(c.counts[min(position, c.members.Span())])
	case c.members.HasAt(position):
		return 1
	}
	return 0
}

// ByRoot returns the counts of the tree, or nil if some node has more matches than 32 bits can count.
func (t *Tree) ByRoot(p *match.Problem) *Counts {
	c := &Counts{members: t.Domain.All()}
	if t.isLeaf() {
		return c
	}
	c.counts = make([]uint32, uint64(c.members.Span())+1)
	if !t.count(p, c.members, func(from uint32, counts []uint64) {
		for k, n := range counts {
			c.counts[int(from)+k] = uint32(n)
		}
	}) {
		return nil
	}
	return c
}

// count hands the counts for runs of positions to use, which must be safe for many goroutines.
func (t *Tree) count(p *match.Problem, members *match.Set, use func(from uint32, counts []uint64)) bool {
	below := make([]*Counts, len(t.Children))
	for i := range t.Children {
		if child := &t.Children[i]; child.isAnyNode(p) {
			below[i] = anyNode
		} else if below[i] = child.ByRoot(p); below[i] == nil {
			return false
		}
	}
	var overflowed atomic.Bool
	p.Parallel(members.Span(), 1, float64(members.Len()*len(below))*match.SeekCost, func(p *match.Problem, ranges match.Ranges) {
		w := scanner{meter: p.Meter, members: members}
		for start, end := range ranges {
			for from := members.NextMember(start, end); from < end && !p.Meter.Stop(1); from = members.NextMember(from+uint32(len(w.counts)), end) {
				w.begin(from, end)
				for i := range t.Children {
					w.multiply(t.Children[i].Arc.In(p).Out, below[i])
				}
				for _, optional := range t.Optional {
					w.multiplyOptional(optional)
				}
				use(from, w.counts)
				p.Meter.Step(members.CountBetween(from, from+uint32(len(w.counts))))
			}
		}
		if w.all>>32 != 0 {
			overflowed.Store(true)
		}
	})
	return !overflowed.Load()
}
