package source

import "github.com/gstore-db/gstore/internal/match"

// slabLists is lists that are stored just as they are wanted.
type slabLists struct{ *lists }

// The kernels find these by a type assertion, which would fail silently.
var (
	_ match.Slabs      = slabLists{}
	_ match.Prefetcher = slabLists{}
)

func (l slabLists) Slab(v uint32) match.Slab { return l.stored(0).Slab(v) }

func (l slabLists) Gather(lists [][]uint32, owners []uint32) { l.stored(0).Gather(lists, owners) }

func (l slabLists) Prefetch(ids []uint32) { l.stored(0).Prefetch(ids) }

func (l slabLists) Peek(dst []uint32, v uint32) []uint32 { return l.stored(0).Peek(dst, v) }

func (l slabLists) CountReads(entries int) { *l.from.Reads += int64(entries) }
