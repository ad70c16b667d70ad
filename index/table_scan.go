package index

import (
	"context"
	"encoding/binary"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// tableScan computes a table from the graph, for building, measuring or checking it.
type tableScan struct {
	*Index
	tx       *store.Tx
	ctx      context.Context
	progress schema.ProgressFunc
	stage    string
	stride   uint64 // above 1, it visits only one node in so many

	state      *state
	longestKey []byte // of a longest row
}

func (x *Index) newScan(ctx context.Context, tx *store.Tx, verb string, progress schema.ProgressFunc) *tableScan {
	stage := verb + " " + x.Title()
	if x.Name == "" {
		stage = verb + " " + x.Definition()
	}
	return &tableScan{Index: x, tx: tx, ctx: ctx, progress: progress, stage: stage, state: x.newState()}
}

// eachNode visits the nodes of a label. It holds nothing of the file while it does.
func (s *tableScan) eachNode(label nameID, visit func(v uint32) error) error {
	if !label.known {
		return nil
	}
	var builder match.Builder
	for start, end := range s.tx.Labelled(label.id, 0) {
		builder.AddRange(start, end)
	}
	nodes, done := builder.Set(), 0
	for batch := range nodes.Chunks() {
		for _, v := range batch {
			if !isSampled(v, s.stride) {
				continue
			}
			if err := visit(v); err != nil {
				return err
			}
		}
		done += len(batch)
		s.progress.Report(s.stage, int64(done), int64(nodes.Len()))
		if err := s.err(); err != nil {
			return err
		}
	}
	return nil
}

func (s *tableScan) err() error {
	if err := s.tx.Err(); err != nil {
		return err
	}
	return context.Cause(s.ctx)
}

// rows passes each stored row to visit, in key order, and gathers the table's state.
// An exception's row may be empty. The slices are valid only during a call.
func (s *tableScan) rows(visit func(key []byte, ids []uint32) error) error {
	longest := 0
	measure := func(key []byte, ids []uint32) {
		if s.state.resize(0, len(ids)); len(ids) > longest {
			longest, s.longestKey = len(ids), append(s.longestKey[:0], key...)
		}
	}
	switch s.layout() {
	case labelLayout, tupleLayout:
		return nil
	case neighbourLayout:
		g, m := graphVersion{tx: s.tx}, &s.members[0]
		var row []uint32
		var key []byte
		return s.eachNode(m.label, func(v uint32) error {
			row, key = s.rowOf(g, row, v), binary.BigEndian.AppendUint32(key[:0], v)
			measure(key, row)
			isException := s.hasExceptions() && len(row) != g.degree(v, m.types, m.direction.Reverse())
			s.state.irregular += int64(boolToInt(isException))
			if s.followsAdjacency() && !isException || !s.followsAdjacency() && len(row) == 0 {
				return nil
			}
			return visit(key, row)
		})
	default:
		return s.tx.GroupByKey(s.entries, func(key []byte, ids []uint32) error {
			measure(key, ids)
			if err := s.ctx.Err(); err != nil {
				return s.err()
			}
			return visit(key, ids)
		})
	}
}

// entries adds every entry of a table of sets.
func (s *tableScan) entries(add func(key []byte, id uint32) error) error {
	var key []byte
	var places [][]uint32
	return s.eachNode(s.label, func(v uint32) (err error) {
		if s.layout() == starLayout {
			places = s.places(graphVersion{tx: s.tx}, places, v)
			eachTuple(places, func(tuple []uint32) bool {
				if key = appendTupleKey(key[:0], tuple); s.ctx.Err() != nil {
					err = s.err()
				} else {
					err = add(key, v)
				}
				return err == nil
			})
			return err
		}
		value := s.valueOf(s.tx.Node(v))
		if value.IsNull() {
			return nil
		}
		if isFraction(value) {
			s.state.irregular++
		}
		key = ordered.AppendSetKey(key[:0], value)
		return add(key, v)
	})
}

// starEntries counts the entries of a star's table without making them.
func (s *tableScan) starEntries() (entries uint64, err error) {
	if s.layout() != starLayout {
		return 0, nil
	}
	var places [][]uint32
	err = s.eachNode(s.label, func(v uint32) error {
		places = s.places(graphVersion{tx: s.tx}, places, v)
		tuples := uint64(1)
		for _, place := range places {
			tuples = saturate.Mul(tuples, uint64(len(place)))
		}
		entries = saturate.Add(entries, tuples)
		return nil
	})
	return entries, err
}
