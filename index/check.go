package index

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

func (x *Index) differsFromRebuild() error {
	return fmt.Errorf("%w: %s differs from a rebuild", schema.ErrDamaged, x.Title())
}

// Check reports a [schema.ErrDamaged] unless the table equals a rebuild and keeps its limit.
func (x *Index) Check(ctx context.Context, tx *store.Tx, progress schema.ProgressFunc) error {
	if err := tx.CheckRows(ctx, x.id); err != nil {
		return fmt.Errorf("%s: %w", x.Title(), err)
	}
	wrong := x.differsFromRebuild()
	s := x.newScan(ctx, tx, "checking", progress)
	var row []uint32
	var entries int
	err := s.rows(func(key []byte, ids []uint32) error {
		row, entries = x.row(tx, row, key), entries+len(ids)
		if !slices.Equal(row, ids) {
			return wrong
		}
		return nil
	})
	if err != nil {
		return err
	}
	if sound, err := s.checkOrder(); err != nil || !sound {
		return cmp.Or(err, wrong)
	}
	// Every row that should be there is. Now make sure that nothing else is.
	if x.followsAdjacency() {
		g := graphVersion{tx: tx}
		entries, s.state.irregular = 0, 0
		for _, v := range x.sets(tx).Append(nil, exceptionsKey) {
			row = x.rowOf(g, row, v)
			if !g.hasLabel(v, x.members[0].label) || !slices.Equal(row, x.lists(tx).List(v)) {
				return wrong
			}
			entries, s.state.irregular = entries+len(row), s.state.irregular+1
		}
	} else {
		for key, n := range x.sets(tx).Keys(nil) {
			if x.layout() != propertyLayout || !bytes.Equal(key, ordered.NullKey) {
				entries -= n
			}
		}
	}
	for _, ids := range x.lists(tx).All() {
		entries -= len(ids)
	}
	if entries != 0 || !slices.Equal(s.state.encode(), tx.State(x.id)) || x.Declared && x.summary(tx).longest > x.Limit {
		return wrong
	}
	return tx.Err()
}
