package index

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"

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
	x := newIndex(tx, 0, a)
	entries, err := x.newScan(ctx, tx, "sizing", progress).starEntries()
	if err != nil {
		return err
	}
	if entries > maxStarEntries && !force {
		return fmt.Errorf("%w: %s would hold %d entries, and more than %d need FORCE at the end of the statement",
			schema.ErrRefused, x.Title(), entries, maxStarEntries)
	}
	if x.id, err = tx.Reserve(); err != nil {
		return err
	}
	return x.build(ctx, tx, progress)
}

// Rebuild computes the table again, without reading its rows.
func (x *Index) Rebuild(ctx context.Context, tx *store.Tx, progress schema.ProgressFunc) error {
	tx.DropRows(x.id)
	return x.build(ctx, tx, progress)
}

func (x *Index) build(ctx context.Context, tx *store.Tx, progress schema.ProgressFunc) error {
	const batchBytes = 1 << 20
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
	tx.SetState(x.id, s.state.encode())
	if err := x.enforce(tx, [][]byte{s.longestKey}, x.text == ""); err != nil {
		return err
	}
	tx.Define(x.id, x.String(), s.state.encode())
	return tx.Err()
}

type rowBatch struct {
	sets       []store.SetEdit
	pairs      []store.Pair
	exceptions []uint32
	bytes      int
}

func (b *rowBatch) add(x *Index, key []byte, ids []uint32) {
	const overhead = 32
	b.bytes += overhead + len(key) + 4*len(ids)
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

// Check reports a [schema.ErrDamaged] unless the table equals a rebuild and keeps its limit.
func (x *Index) Check(ctx context.Context, tx *store.Tx, progress schema.ProgressFunc) error {
	if err := tx.CheckRows(ctx, x.id); err != nil {
		return fmt.Errorf("%s: %w", x.Title(), err)
	}
	wrong := fmt.Errorf("%w: %s differs from a rebuild", schema.ErrDamaged, x.Title())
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
		for _, n := range x.sets(tx).Keys(nil) {
			entries -= n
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

// row returns the stored row under a key, in buffer.
func (x *Index) row(tx *store.Tx, buffer []uint32, key []byte) []uint32 {
	if x.layout() != neighbourLayout {
		return x.sets(tx).Append(buffer[:0], key)
	}
	r := x.neighbourRows(tx)
	return append(buffer[:0], r.list(binary.BigEndian.Uint32(key))...)
}

// neighbourRows reads a table with one member.
type neighbourRows struct {
	stored     *store.Lists
	adjacency  *store.Lists // nil if all rows are stored
	exceptions *store.Sets  // nil if there are none
}

func (x *Index) neighbourRows(tx *store.Tx) (r neighbourRows) {
	if m := &x.members[0]; x.followsAdjacency() && len(m.types) > 0 {
		if r.adjacency = tx.Edges(m.types[0]).Lists(m.direction.Reverse()); x.summary(tx).irregular == 0 {
			return r
		}
		r.exceptions = x.sets(tx)
	}
	r.stored = x.lists(tx)
	return r
}

// listsOf returns where the row of v is, which must have the member's label.
func (r *neighbourRows) listsOf(v uint32) *store.Lists {
	if r.adjacency == nil || r.exceptions != nil && r.exceptions.Has(exceptionsKey, v) {
		return r.stored
	}
	return r.adjacency
}

func (r *neighbourRows) list(v uint32) []uint32 { return r.listsOf(v).List(v) }
