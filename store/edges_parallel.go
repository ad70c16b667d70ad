package store

import (
	"encoding/binary"
	"iter"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// ParallelPairs yields the pairs that have, or had, several edges, in order from one on, with the number of their edges.
func (e *Edges) ParallelPairs(from Pair) iter.Seq2[Pair, int] {
	return func(yield func(Pair, int) bool) {
		if e.stats().ParallelPairs == 0 {
			return
		}
		for entry := range e.parallelTable().From(pairKey(from)) {
			if !yield(Pair(binary.BigEndian.Uint64(entry.Key)), int(e.decodeOrdinals(entry.Value).GetCardinality())) {
				return
			}
		}
	}
}

// Surplus returns how many more edges than neighbours a node has in a direction, Outgoing or Incoming. It also
// returns how many parallel pairs it looked at, which is at most all of them, and at most the node's neighbours.
// It gives up if stop, which it calls for each, says so.
func (e *Edges) Surplus(node uint32, direction schema.Direction, stop func() bool) (edges, looked int64) {
	if direction == schema.Outgoing {
		for p, count := range e.ParallelPairs(NewPair(node, 0)) {
			if p.Owner() != node || stop() {
				break
			}
			edges, looked = edges+int64(count-1), looked+1
		}
		return edges, looked
	}
	// The pairs are sorted by source, so they and the node's sources each skip to where the other stands.
	var buf []uint32
	for from := uint32(0); from != match.End && !stop(); {
		sources, _ := e.Lists(schema.Incoming).Scan(&buf, node, from, 1)
		if len(sources) == 0 {
			break
		}
		from = match.End
		for p, count := range e.ParallelPairs(NewPair(sources[0], node)) {
			if looked, from = looked+1, p.Owner(); p.ID() >= node {
				from++
			}
			if p.ID() == node {
				edges += int64(count - 1)
			}
			break
		}
	}
	return edges, looked
}
