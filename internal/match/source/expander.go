package source

import (
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/paths"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Expander reads the graph's edges at one node at a time, for a pattern edge with no conditions.
// The node is the left end of the pattern edge or, if backward, the right one.
type Expander struct {
	links *edgeLinks
	buf   []uint32
}

// Expander returns the reader of an edge.
func (b *Binding) Expander(e int) *Expander {
	return &Expander{links: b.edgeLinks(e, b.GraphSource(e))}
}

func (x *Expander) lists(link int, backward bool) *store.Lists {
	lists, _ := x.links.adjacency(link, !backward).(*store.Lists)
	return lists
}

// Append appends the edges to at most limit neighbours of v, from a position on, and returns the next position.
func (x *Expander) Append(dst []schema.EdgeID, v uint32, backward bool, at paths.Position, limit int) ([]schema.EdgeID, paths.Position) {
	l := x.links
	for link, from := int(at>>32), uint32(at); link < len(l.links); link, from = link+1, 0 {
		if limit == 0 {
			return dst, paths.Position(link) << 32
		}
		ids, next := x.lists(link, backward).Scan(&x.buf, v, from, limit)
		*l.from.Reads, limit = *l.from.Reads+int64(len(ids)), limit-len(ids)
		for _, w := range ids {
			if left, right := ends(v, w, !backward); !l.repeatsLoop(link, left, right) {
				dst = l.appendMatching(dst, link, left, right)
			}
		}
		if next != match.End {
			return dst, paths.Position(link)<<32 | paths.Position(next)
		}
	}
	return dst, paths.Done
}

// Entries returns the stored lengths of the lists of v together. It counts no read.
func (x *Expander) Entries(v uint32, backward bool) (n int) {
	for link := range x.links.links {
		n += x.lists(link, backward).Len(v)
	}
	return n
}

// Degree returns the number of edges at v, with parallel ones counted once unless repeats is set. It takes one read for each
// type and direction, one to see whether a loop is in both directions, and one for each parallel pair that it looks at.
func (x *Expander) Degree(v uint32, repeats bool) uint64 {
	l := x.links
	for link := range l.links {
		if *l.from.Reads++; l.repeatsLoop(link, v, v) {
			*l.from.Reads++
		}
	}
	if !repeats {
		return l.pairs(v, true)
	}
	return l.pairs(v, true) + l.surplus(v, true)
}
