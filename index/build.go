package index

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// maxStarEntries is the most entries that a table with several members is built with
// unless forced. Around a hub their number is a product of degrees.
const maxStarEntries = 100_000_000

// Create builds a constraint or index. If the graph breaks the constraint, the error is
// a [*ConstraintError]. Unless force is set, a table estimated to be huge is refused.
func Create(ctx context.Context, tx *store.Tx, a schema.Access, force bool, progress schema.ProgressFunc) error {
	if len(a.Members) > schema.MaxMembers {
		return fmt.Errorf("%w: S may have %d members", schema.ErrLimit, schema.MaxMembers)
	}
	if len(a.Properties)+len(a.OrderBy) > 0 || a.Type != "" || a.OrderByEdge {
		// The parser knows which of these fields go together.
		stored, err := syntax.Parse(a.String())
		if create, ok := stored.(*syntax.CreateAccess); !ok || !(&Index{Access: a}).sameTable(create.Access) {
			return cmp.Or(err, fmt.Errorf("%w: the fields of the definition do not go together; %s would be another", schema.ErrSyntax, a))
		}
	}
	x := newIndex(tx, 0, a)
	entries, err := x.newScan(ctx, tx, "sizing", progress).starEntries()
	if err != nil {
		return err
	}
	if entries > maxStarEntries && !force {
		return fmt.Errorf("%w: %s would hold %d entries, and more than %d need FORCE at the end of the statement",
			schema.ErrRefused, x.Title(), entries, maxStarEntries)
	}
	id, err := tx.Reserve()
	if err != nil {
		return err
	}
	x = newIndex(tx, id, a)
	x.supplemented = x.layout() == propertyLayout
	return x.build(ctx, tx, progress)
}

// Rebuild computes the table again, without reading its rows.
func (x *Index) Rebuild(ctx context.Context, tx *store.Tx, progress schema.ProgressFunc) error {
	tx.DropRows(x.id)
	return x.build(ctx, tx, progress)
}

// A build writes about batchBytes at a time. Each key counts for batchOverhead beside its length.
const batchBytes, batchOverhead = 1 << 20, 32

func (x *Index) build(ctx context.Context, tx *store.Tx, progress schema.ProgressFunc) error {
	s := x.newScan(ctx, tx, "building", progress)
	var batch rowBatch
	err := s.rows(func(key []byte, ids []uint32) error {
		if batch.add(x, key, ids); batch.bytes < batchBytes {
			return nil
		}
		batch.write(x, tx)
		return tx.Checkpoint()
	})
	if err != nil {
		return err
	}
	batch.write(x, tx)
	if err := s.buildOrder(); err != nil {
		return err
	}
	tx.SetState(x.id, s.state.encode())
	if err := x.enforce(tx, [][]byte{s.longestKey}, x.text == ""); err != nil {
		return err
	}
	definition := x.String()
	if x.supplemented {
		definition += ordered.SupplementMark
	}
	tx.Define(x.id, definition, s.state.encode())
	tx.NeedFormat(x.id, x.neededFormat(tx))
	return tx.Err()
}

type rowBatch struct {
	sets       []store.SetEdit
	pairs      []store.Pair
	exceptions []uint32
	bytes      int
}

func (b *rowBatch) add(x *Index, key []byte, ids []uint32) {
	b.bytes += batchOverhead + len(key) + 4*len(ids)
	if x.layout() != neighbourLayout {
		b.sets = append(b.sets, store.SetEdit{Key: slices.Clone(key), Add: slices.Clone(ids)})
		return
	}
	owner := binary.BigEndian.Uint32(key)
	for _, id := range ids {
		b.pairs = append(b.pairs, store.NewPair(owner, id))
	}
	if x.followsAdjacency() {
		b.exceptions = append(b.exceptions, owner)
	}
}

func (b *rowBatch) write(x *Index, tx *store.Tx) {
	if len(b.exceptions) > 0 {
		b.sets = []store.SetEdit{{Key: exceptionsKey, Add: b.exceptions}}
	}
	x.sets(tx).Apply(b.sets)
	x.lists(tx).Apply(b.pairs, nil)
	*b = rowBatch{}
}
