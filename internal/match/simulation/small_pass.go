package simulation

import "github.com/gstore-db/gstore/internal/match"

// A large pattern over small sets makes many passes of a few lists each. Those merge no lists, and share their buffers.

type smallPass struct {
	members, ids []uint32
	parts        [][]uint32
}

// isSmall reports whether the lists of a set's members, which are about so long, are few.
func isSmall(set *match.Set, length float64) bool {
	const smallCost = 3000
	return float64(set.Len())*(match.SeekCost+length) < min(smallCost, match.LargeCost)
}

func (s *smallPass) membersOf(set *match.Set) []uint32 {
	s.members, _ = set.AppendChunk(match.Buffer(&s.members, set.Len())[:0], 0, set.Span(), set.Len())
	return s.members
}

// partsOf returns lists whose union is the list of v.
func (s *smallPass) partsOf(lists match.Lists, v uint32) [][]uint32 {
	if united, ok := lists.(match.UnitedLists); ok {
		s.parts = united.AppendParts(s.parts[:0], v)
	} else {
		s.parts = append(s.parts[:0], lists.List(v))
	}
	return s.parts
}

// keepFewNeighbours is keepNeighbours for a small pass.
func (f *fixpoint) keepFewNeighbours(o *requirement, targets *match.Set) {
	s, sources := &f.small, f.sets[o.From]
	var mask []uint64
	if s.ids = s.ids[:0]; sources != nil {
		mask = sources.NewMask()
	}
	f.Meter.Step(targets.Len())
	members, back := s.membersOf(targets), o.Reverse()
	for i, v := range members {
		back.PrefetchAt(members, i)
		for _, part := range s.partsOf(o.Back, v) {
			if f.Meter.Stop(1 + len(part)) {
				return
			}
			if sources != nil {
				sources.Mark(mask, part)
			} else {
				s.ids = append(s.ids, part...)
			}
		}
	}
	if sources != nil {
		f.retain(o.From, mask)
		return
	}
	kept := f.Domains[o.From].Keep(&s.ids, match.SortIDs(s.ids))
	f.start(o.From, match.SetOf(append([]uint32(nil), kept...)))
}

// markFewSatisfying is satisfying for a small pass, in which one neighbour is enough.
func (f *fixpoint) markFewSatisfying(o *requirement, candidates *match.Set, passed []uint64) {
	members := f.small.membersOf(candidates)
	for i, v := range members {
		o.PrefetchAt(members, i)
		for _, part := range f.small.partsOf(o.Out, v) {
			if f.Meter.Stop(1 + len(part)) {
				return
			}
			if f.sets[o.To].CountMembers(part, 1) > 0 {
				candidates.Mark(passed, members[i:i+1])
				break
			}
		}
	}
}
