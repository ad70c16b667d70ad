package match

import (
	"math/bits"
	"slices"
)

// Builder collects ids in any order, with repeats. The zero value is empty.
type Builder struct {
	ids   []uint32
	top   uint32   // the greatest of ids
	words []uint64 // a bit for each id; it replaces ids once that is cheaper than sorting
}

// worthBitmap reports whether a bit for each id up to top is cheaper than sorting n ids.
func worthBitmap(n int, top uint32) bool {
	const least, wordsPerSortedID = 64, 32
	return n >= least && n*wordsPerSortedID >= int(top/64)
}

// Add adds sorted ids.
func (b *Builder) Add(ids []uint32) {
	if len(ids) > 0 {
		b.add(ids, ids[len(ids)-1])
	}
}

// AddUnsorted adds ids in any order.
func (b *Builder) AddUnsorted(ids []uint32) {
	if len(ids) > 0 {
		b.add(ids, slices.Max(ids))
	}
}

func (b *Builder) add(ids []uint32, last uint32) {
	if b.words == nil {
		b.ids, b.top = append(b.ids, ids...), max(b.top, last)
		if !worthBitmap(len(b.ids), b.top) {
			return
		}
		ids, last, b.ids = b.ids, b.top, nil
	}
	b.reach(last)
	words := b.words
	for _, id := range ids {
		words[id/64] |= 1 << (id % 64)
	}
}

func (b *Builder) reach(id uint32) {
	if missing := int(id/64) + 1 - len(b.words); missing > 0 {
		if missing > cap(b.words)-len(b.words) {
			b.words = slices.Grow(b.words, max(missing, len(b.words)))
		}
		b.words = b.words[:len(b.words)+missing]
	}
}

// Expect makes room for about n ids up to top.
func (b *Builder) Expect(n int, top uint32) {
	if worthBitmap(n, top) {
		b.words = make([]uint64, 0, top/64+2)
	}
}

// AddRange adds the ids in [start, end).
func (b *Builder) AddRange(start, end uint32) {
	for ; start < end && b.words == nil; start++ {
		b.Add([]uint32{start})
	}
	if start < end {
		b.reach(end - 1)
	}
	for start < end {
		n := min(64-start%64, end-start)
		b.words[start/64] |= (1<<n - 1) << (start % 64)
		start += n
	}
}

// Set returns what was collected. The builder must not be used again.
func (b *Builder) Set() *Set {
	if b.words == nil {
		return SetOf(slices.Compact(sortRuns(b.ids, make([]uint32, len(b.ids)))))
	}
	first := slices.IndexFunc(b.words, func(word uint64) bool { return word != 0 })
	s := &Set{base: uint32(first) * 64, present: b.words[first:]}
	s.span = uint32(len(s.present)-1)*64 + uint32(bits.Len64(s.present[len(s.present)-1]))
	s.present = append(s.present, 0)[:s.span/64+1]
	for _, word := range s.present {
		s.size += bits.OnesCount64(word)
	}
	return s
}

// Merge adds all that other has collected.
func (b *Builder) Merge(other *Builder) {
	if b.words == nil {
		*b, *other = *other, *b
	}
	if b.AddUnsorted(other.ids); other.words != nil {
		b.reach(uint32(len(other.words)-1) * 64)
	}
	for i, word := range other.words {
		b.words[i] |= word
	}
}

// Intersection returns the members of d that are in s.
func Intersection(s *Set, d Domain) *Set {
	var buf []uint32
	return SetOf(d.Keep(&buf, s.IDs()))
}
