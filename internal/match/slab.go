package match

// Slab is the lists of neighbouring nodes, end to end, as they are stored.
type Slab struct {
	// Its nodes are Owners or, if that is nil, those from First on. Any other node from the one
	// that was asked for up to Last has an empty list.
	Owners      []uint32
	First, Last uint32
	// Ends is empty, or is a zero and then where each node's list ends in IDs.
	Ends []uint16
	IDs  []uint32
}

// LongList is the bit of an end that marks a list which the slab does not hold.
const LongList = 1 << 15

// Slabs is implemented by [Lists] that can give many lists at once.
type Slabs interface {
	// Slab returns the slab around v. It counts no read.
	Slab(v uint32) Slab
	// Gather sets the list of each owner. What lies beyond the end of one may be read. It counts no read.
	Gather(lists [][]uint32, owners []uint32)
	// CountReads counts entries that were read by those two.
	CountReads(entries int)
	// Unweighted reports whether each entry stands for just one edge.
	Unweighted() bool
}

// Between returns the slab with only its nodes in [from, to). Its first end need not be zero.
func (s Slab) Between(from, to uint32) Slab {
	n := uint32(max(1, len(s.Ends)) - 1)
	i, j := min(n, max(from, s.First)-s.First), min(n, max(to, s.First)-s.First)
	if s.Owners != nil {
		i, j = uint32(LowerBound(s.Owners, from)), uint32(LowerBound(s.Owners, to))
		s.Owners = s.Owners[i:j]
	}
	if s.First += i; n > 0 {
		s.Ends = s.Ends[i : j+1]
	}
	return s
}

// UnweightedSlabs returns nil unless lists has slabs, in which each entry is one edge.
func UnweightedSlabs(lists Lists) Slabs {
	if slabs, ok := lists.(Slabs); ok && slabs.Unweighted() {
		return slabs
	}
	return nil
}
