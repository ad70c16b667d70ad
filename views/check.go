package views

import (
	"context"
	"fmt"
	"slices"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Check reports a [schema.ErrDamaged] unless the extension equals a recomputation. Of
// a stale view it checks only the checksums.
func (v *View) Check(ctx context.Context, tx *store.Tx) error {
	if err := tx.CheckRows(ctx, v.id); err != nil {
		return fmt.Errorf("%s: %w", v.Title(), err)
	}
	if v.Stale {
		return nil
	}
	x, err := compute(ctx, tx, v.Pattern)
	if err != nil {
		return fmt.Errorf("%s: %w", v.Title(), err)
	}
	same := slices.Equal(x.state().encode(), tx.State(v.id)) && (!x.failing || v.sets(tx).Has(failingKey, 0))
	for part, sets := range x.sets {
		for u, set := range sets {
			same = same && slices.Equal(set.IDs(), v.sets(tx).Append(nil, setKey(part, u)))
		}
	}
	for e, byLink := range x.pairs {
		for i, pairs := range byLink {
			same = same && holdsExactly(v.lists(tx, e, x.links[e][i], true), pairs) &&
				holdsExactly(v.lists(tx, e, x.links[e][i], false), reverse(pairs))
		}
	}
	if !same && tx.Err() == nil {
		return fmt.Errorf("%w: %s differs from a recomputation", schema.ErrDamaged, v.Title())
	}
	return tx.Err()
}

func holdsExactly(lists *store.Lists, pairs []store.Pair) bool {
	for v, ids := range lists.All() {
		for _, w := range ids {
			if len(pairs) == 0 || pairs[0] != store.NewPair(v, w) {
				return false
			}
			pairs = pairs[1:]
		}
	}
	return len(pairs) == 0
}
