package sumproduct

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// coding numbers the members of a domain from 0, in the order of their ids, so that arrays can be indexed
// by them. Domains that overlap are numbered together.
type coding struct {
	members *match.Set
	size    uint32   // all codes are less
	codes   []uint32 // by position; nil if the members are a range, whose codes start at first
	first   uint32
}

// codingsOf returns the coding of each set, and which sets overlap. Equal sets share a coding.
func codingsOf(sets []*match.Set) (codings []*coding, overlaps []schema.NodeSet) {
	codings, overlaps = make([]*coding, len(sets)), make([]schema.NodeSet, len(sets))
	group := make([]uint8, len(sets))
	for u := range sets {
		group[u] = uint8(u)
		for w := range u {
			if overlap(sets[u], sets[w]) {
				overlaps[u], overlaps[w] = overlaps[u].With(w), overlaps[w].With(u)
				replace(group[:u+1], group[u], group[w])
			}
		}
	}
	for u, set := range sets {
		if first := slices.Index(sets, set); first < u {
			codings[u] = codings[first]
			continue
		}
		all := set
		for w, other := range sets {
			if group[w] == group[u] && other != set {
				all = match.SetOf(match.Unite(new([]uint32), all.IDs(), other.IDs()))
			}
		}
		codings[u] = newCoding(set, all)
	}
	return codings, overlaps
}

func overlap(a, b *match.Set) bool {
	if a.Len() > b.Len() {
		a, b = b, a
	}
	var buf []uint32
	for chunk := range a.Chunks() {
		if len(b.Keep(&buf, chunk)) > 0 {
			return true
		}
	}
	return false
}

// newCoding gives each of members its rank in all.
func newCoding(members, all *match.Set) *coding {
	c := &coding{members: members, size: uint32(all.Len())}
	isRange := func(s *match.Set) bool { return s.IsDense() && int(s.Span()) == s.Len() }
	if isRange(members) && isRange(all) {
		c.first = all.Position(members.At(0))
		return c
	}
	c.codes = make([]uint32, members.Span())
	for code, id := range all.IDs() {
		if position := members.Position(id); position < members.Span() {
			c.codes[position] = uint32(code)
		}
	}
	return c
}

// appendCodes appends the codes of some members.
func (c *coding) appendCodes(dst, ids []uint32) []uint32 {
	dst = append(dst, ids...)
	added := dst[len(dst)-len(ids):]
	if c.codes == nil {
		shift := c.first - c.members.At(0)
		for i := range added {
			added[i] += shift
		}
		return dst
	}
	for i, id := range added {
		added[i] = c.codes[c.members.Position(id)]
	}
	return dst
}
