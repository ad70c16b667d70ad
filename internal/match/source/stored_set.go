package source

import (
	"iter"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/store"
)

// StoredSet is a stored set as a [match.Domain]. It is probed where it lies until that
// has cost about as much as decoding it.
type StoredSet struct {
	reader            SetReader
	reads, probeReads *int64 // the counters of ids read from it, and of ids tested against it

	loaded *match.Set
	dense  match.Set
	probes int64
}

// SetReader reads a set of nodes in place.
type SetReader interface {
	// Extent returns the size of the set, and a range of ids that holds it.
	Extent() (size int64, first, last uint32)
	Has(id uint32) bool
	Runs(from uint32) iter.Seq2[uint32, uint32]
	Decode() *match.Set
}

// StoredSet returns the domain of a set.
func (b *Binding) StoredSet(reader SetReader, reads, probeReads *int64) *StoredSet {
	s := &StoredSet{reader: reader, reads: reads, probeReads: probeReads}
	b.OnReset(false, func() { s.loaded, s.probes = nil, 0 })
	return s
}

// Len returns the size of the set.
func (s *StoredSet) Len() int64 {
	size, _, _ := s.reader.Extent()
	return size
}

// Count implements [match.Sized].
func (s *StoredSet) Count() int64 {
	*s.reads++
	return s.Len()
}

// Estimate implements [match.Domain].
func (s *StoredSet) Estimate() (scan, size float64) { return float64(s.Len()), float64(s.Len()) }

// load returns the set if it is at hand, or worth decoding for so many more probes.
func (s *StoredSet) load(probes int64) *match.Set {
	const idsPerProbe = 64
	if s.loaded != nil {
		return s.loaded
	}
	size, first, last := s.reader.Extent()
	switch s.probes += probes; {
	case size == 0 || size == int64(last-first)+1:
		s.dense = *match.Range(first, first+uint32(size))
		s.loaded = &s.dense
	case s.probes*idsPerProbe >= size:
		s.loaded = s.reader.Decode()
	}
	return s.loaded
}

// All implements [match.Domain].
func (s *StoredSet) All() *match.Set {
	set := s.load(match.End)
	*s.reads += int64(set.Len())
	return set
}

// Scan implements [match.Domain].
func (s *StoredSet) Scan(dst []uint32, from uint32, limit int) (members []uint32, next uint32) {
	defer func(before int) { *s.reads += int64(len(members) - before) }(len(dst))
	if set := s.load(int64(limit)); set != nil {
		return set.Scan(dst, from, limit)
	}
	return match.AppendRuns(dst, s.reader.Runs(from), limit)
}

// Keep implements [match.Domain].
func (s *StoredSet) Keep(buf *[]uint32, ids []uint32) []uint32 {
	*s.probeReads += int64(len(ids))
	if set := s.load(int64(len(ids))); set != nil {
		return set.Keep(buf, ids)
	}
	return NodeFilterFunc(s.reader.Has).Keep(buf, ids)
}

type labelReader struct {
	run   *Run
	label uint32
}

func (l labelReader) Extent() (size int64, first, last uint32) {
	s := l.run.Tx.LabelStats(l.label)
	return s.Nodes, s.First, s.Last
}

func (l labelReader) Has(id uint32) bool { return l.run.Tx.HasLabel(id, l.label) }

func (l labelReader) Runs(from uint32) iter.Seq2[uint32, uint32] {
	return l.run.Tx.Labelled(l.label, from)
}

func (l labelReader) Decode() *match.Set { return l.run.Tx.DecodeLabel(l.label) }

func (b *Binding) label(id uint32) *StoredSet {
	if b.shared.labels[id] == nil {
		b.shared.labels[id] = b.StoredSet(labelReader{b.Run, id}, &b.Run.Meter.Nodes, &b.Run.Meter.Records)
	}
	return b.shared.labels[id]
}

// everyNode is the origin of a node with no label. Whatever a list holds is a node.
type everyNode struct{ *StoredSet }

func (everyNode) Keep(_ *[]uint32, ids []uint32) []uint32 { return ids }

// Labelled returns the nodes that have the rarest label of u.
func (b *Binding) Labelled(u int) match.Domain {
	switch label := b.labels[u][0]; {
	case b.unknownLabel.Has(u):
		return match.SetOf(nil)
	case label == store.EveryNode:
		return everyNode{b.label(label)}
	default:
		return b.label(label)
	}
}
