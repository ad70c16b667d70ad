package index

import (
	"slices"

	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/store"
)

// The sets of an index on one property of nodes leave out its nulls, and the order of its long
// values. Its supplement has them: a set under null's key, and a trie. Only format 2 has room
// for that, so the file moves to format 2 when a supplement first has an entry.
//
// Each of the two parts is either complete or empty. It stays empty while it misses entries,
// as it does after release 1 has written some; and always in an index that release 1 made, so
// that no ordinary write takes a file away from that release.

// neededFormat returns the least version of the format that holds the index as it is.
func (x *Index) neededFormat(tx *store.Tx) int {
	if x.order == nil || x.layout() == propertyLayout && x.sets(tx).Len(ordered.NullKey) == 0 && !x.order.HasTrie(tx) {
		return 1
	}
	return orderFormat
}

// isNull reports whether a node is one of the index's nulls.
func (x *Index) isNull(node store.Node) bool {
	return x.covers(node) && x.sortedBy[0].of(node).IsNull()
}

// nulls passes visit the nodes that lack the property, in order, some at a time.
func (s *tableScan) nulls(visit func(ids []uint32) error) error {
	var ids []uint32
	err := s.eachNode(s.label, func(v uint32) error {
		if s.isNull(s.tx.Node(v)) {
			ids = append(ids, v)
		}
		if 4*len(ids) < batchBytes {
			return nil
		}
		defer func() { ids = ids[:0] }()
		return visit(ids)
	})
	if err != nil {
		return err
	}
	return visit(ids)
}

func (s *tableScan) buildSupplement() error {
	if s.supplemented && s.order.HasLongValues(s.tx) {
		if err := s.buildTrie(); err != nil {
			return err
		}
	}
	if !s.supplemented || s.labelSize(s.tx) == int64(s.state.summary().entries) {
		return nil
	}
	return s.nulls(func(ids []uint32) error {
		s.sets(s.tx).Apply([]store.SetEdit{{Key: ordered.NullKey, Add: ids}})
		return s.tx.Checkpoint()
	})
}

func (s *tableScan) checkSupplement() (sound bool, err error) {
	if s.neededFormat(s.tx) == 1 {
		return true, s.err()
	}
	if sound = s.supplemented && s.tx.Format() >= orderFormat; sound && s.order.HasTrie(s.tx) {
		sound, err = s.checkTrie()
	}
	listed := s.sets(s.tx).Len(ordered.NullKey)
	if !sound || err != nil || listed == 0 {
		return sound, err
	}
	var stored store.SetCursor
	s.sets(s.tx).Open(&stored, ordered.NullKey, store.PastPrefix(slices.Clone(ordered.NullKey)), false)
	err = s.nulls(func(ids []uint32) error {
		for _, id := range ids {
			listed, sound = listed-1, sound && stored.Next() && stored.ID() == id
		}
		return nil
	})
	return sound && listed == 0 && !stored.Next(), err
}

// updateSupplement must precede the update of the sets and the state, from which it tells whether a part is complete.
func (e *tableUpdate) updateSupplement() {
	nulls := store.SetEdit{Key: ordered.NullKey}
	var long entryChanges
	was, is := entryMaker{Index: e.Index}, entryMaker{Index: e.Index}
	labelledBefore := e.labelSize(e.tx)
	for _, c := range e.before.undone.nodes {
		if e.tx.Stop(1) {
			return
		}
		labelledBefore += int64(boolToInt(e.covers(c.Before)) - boolToInt(e.covers(c.After)))
		if wasNull, isNull := e.isNull(c.Before), e.isNull(c.After); isNull && !wasNull {
			nulls.Add = append(nulls.Add, c.ID)
		} else if wasNull && !isNull {
			nulls.Remove = append(nulls.Remove, c.ID)
		}
		long.note(was.ofNode(c.ID, c.Before), is.ofNode(c.ID, c.After))
	}
	listsNulls := len(nulls.Add)+len(nulls.Remove) > 0 &&
		int64(e.sets(e.tx).Len(ordered.NullKey)) == labelledBefore-int64(e.summary(e.tx).entries)
	if listsNulls {
		e.sets(e.tx).Apply([]store.SetEdit{nulls})
	}
	sortsLong := !long.isEmpty() && (e.order.HasTrie(e.tx) || !e.order.HasLongValues(e.tx))
	if sortsLong {
		e.order.Trie(e.tx).Apply(long.add, long.remove)
	}
	if listsNulls || sortsLong {
		e.loadState() // saving it starts a new revision, for what has been remembered of the index
		e.tx.NeedFormat(e.id, e.neededFormat(e.tx))
	}
}
