package index

import (
	"bytes"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/internal/stoppable"
	"github.com/gstore-db/gstore/store"
)

// Upkeep keeps the tables up to date through one transaction, looking only at the
// neighbourhood of each change. The zero value is ready at the transaction's start.
type Upkeep struct {
	mark      store.Mark
	overLimit map[uint32][][]byte // by table, the keys of rows that have passed its limit
}

// Update applies the changes made since the last call. It lets a constraint's N be passed.
func (u *Upkeep) Update(ctx context.Context, tx *store.Tx, all []*Index) error {
	var changes store.Changes
	if changes, u.mark = tx.ChangesSince(u.mark); len(all) == 0 || len(changes.Nodes)+len(changes.Pairs) == 0 {
		return tx.Err()
	}
	before := graphBefore(tx, changes)
	for _, x := range all {
		if tx.Stop(0) {
			break
		}
		e := tableUpdate{Index: x, ctx: ctx, tx: tx, before: before, now: graphVersion{tx: tx}}
		switch x.layout() {
		case labelLayout:
		case tupleLayout:
			e.updateTrie()
		case propertyLayout:
			if x.supplemented {
				e.updateSupplement()
			}
			e.updateProperties()
		case neighbourLayout:
			if e.updateNeighbours(); x.order != nil {
				e.updateTrie()
			}
		case starLayout:
			e.updateStars()
		}
		if err := context.Cause(ctx); err != nil {
			return err
		}
		if e.state != nil {
			tx.SetState(x.id, e.state.encode())
		}
		if len(e.overLimit) > 0 {
			if u.overLimit == nil {
				u.overLimit = map[uint32][][]byte{}
			}
			u.overLimit[x.id] = append(u.overLimit[x.id], e.overLimit...)
		}
	}
	return tx.Err()
}

// Enforce returns a [*ConstraintError] if, as of the last update, a constraint's N is passed.
func (u *Upkeep) Enforce(tx *store.Tx, all []*Index) error {
	for _, x := range all {
		if err := x.enforce(tx, u.overLimit[x.id], false); err != nil {
			return err
		}
	}
	return nil
}

// tableUpdate is one update of one table.
type tableUpdate struct {
	*Index
	ctx         context.Context
	tx          *store.Tx
	before, now graphVersion

	state      *state // nil while the table is untouched
	overLimit  [][]byte
	rows       map[string]*store.SetEdit
	tupleBytes int64 // of rows, in a star
}

func (e *tableUpdate) loadState() *state {
	if e.state == nil {
		e.state = e.decodeState(e.tx.State(e.id))
	}
	return e.state
}

func (e *tableUpdate) resize(key []byte, before, after int) {
	e.loadState().resize(before, after)
	if e.Declared && uint64(after) > e.Limit {
		e.overLimit = append(e.overLimit, key)
	}
}

// change notes that v enters or leaves a set. For each set, nodes must come in order.
func (e *tableUpdate) change(key []byte, v uint32, enters bool) {
	row := e.rows[string(key)]
	if row == nil {
		if e.rows == nil {
			e.rows = map[string]*store.SetEdit{}
		}
		row = &store.SetEdit{Key: slices.Clone(key)}
		e.rows[string(key)] = row
	}
	if enters {
		row.Add = append(row.Add, v)
	} else {
		row.Remove = append(row.Remove, v)
	}
}

func (e *tableUpdate) applySets() []store.SetEdit {
	if len(e.rows) == 0 {
		return nil
	}
	edits := make([]store.SetEdit, 0, len(e.rows))
	for _, key := range stoppable.Sorted(maps.Keys(e.rows), len(e.rows), e.tx, strings.Compare) {
		if e.tx.Stop(1) {
			break
		}
		edits = append(edits, *e.rows[key])
	}
	if e.sets(e.tx).Apply(edits); e.tx.Err() != nil {
		return nil
	}
	return edits
}

func (e *tableUpdate) applyRows() {
	for _, row := range e.applySets() {
		e.resize(row.Key, row.Before, row.After)
	}
}

func (e *tableUpdate) updateProperties() {
	var oldKey, newKey []byte
	for _, c := range e.before.undone.nodes {
		if e.tx.Stop(1) {
			break
		}
		oldValue, newValue := e.valueOf(c.Before), e.valueOf(c.After)
		oldKey, newKey = ordered.AppendSetKey(oldKey[:0], oldValue), ordered.AppendSetKey(newKey[:0], newValue)
		if isFraction(oldValue) != isFraction(newValue) {
			e.loadState().irregular += sign(isFraction(newValue))
		}
		if bytes.Equal(oldKey, newKey) {
			continue
		}
		if !oldValue.IsNull() {
			e.change(oldKey, c.ID, false)
		}
		if !newValue.IsNull() {
			e.change(newKey, c.ID, true)
		}
	}
	e.applyRows()
}

func sign(positive bool) int64 {
	if positive {
		return 1
	}
	return -1
}

func changesLabel(c store.NodeChange, label nameID) bool {
	return label.known && c.Before.HasLabel(label.id) != c.After.HasLabel(label.id)
}

// affected returns, sorted, the pairs (member's node, counted node) whose standing in a
// place may have changed.
func (e *tableUpdate) affected(m *member) (pairs []store.Pair) {
	for _, d := range directionsOf(m.direction.Reverse()) {
		for _, c := range e.before.undone.pairs[d] {
			if slices.Contains(m.types, c.Type) {
				pairs = append(pairs, c.Pair)
			}
		}
	}
	// Edges that have gone are among the above, so the present ones are enough here.
	everyNode := nameID{store.EveryNode, true}
	var buffer []uint32
	for _, c := range e.before.undone.nodes {
		if e.tx.Stop(1) {
			break
		}
		if changesLabel(c, m.label) {
			buffer = e.now.neighbours(buffer, c.ID, m.types, m.direction.Reverse(), everyNode)
			for _, v := range buffer {
				pairs = append(pairs, store.NewPair(c.ID, v))
			}
		}
		if changesLabel(c, e.label) {
			buffer = e.now.neighbours(buffer, c.ID, m.types, m.direction, everyNode)
			for _, s := range buffer {
				pairs = append(pairs, store.NewPair(s, c.ID))
			}
		}
	}
	store.SortPairs(pairs)
	return slices.Compact(pairs)
}

// fills reports whether p's owner fills the place m around p's other node.
func (e *tableUpdate) fills(g graphVersion, m *member, p store.Pair) bool {
	return g.hasLabel(p.Owner(), m.label) && g.hasLabel(p.ID(), e.label) && g.joined(p.Owner(), p.ID(), m.types, m.direction.Reverse())
}

func (e *tableUpdate) updateStars() {
	var counted match.Builder
	for i := range e.members {
		for _, p := range e.affected(&e.members[i]) {
			if e.tx.Stop(1) {
				return
			}
			if e.fills(e.before, &e.members[i], p) != e.fills(e.now, &e.members[i], p) {
				counted.Add([]uint32{p.ID()})
			}
		}
	}
	// One change may make many tuples, so the store's estimate does not cover them.
	defer func() { e.tx.AddWriteMemory(-e.tupleBytes) }()
	var was, is [][]uint32
	for v := range counted.Set().Each() {
		if e.tx.Stop(1) {
			return
		}
		was, is = e.places(e.before, was, v), e.places(e.now, is, v)
		e.changeTuples(v, is, was, true)
		e.changeTuples(v, was, is, false)
	}
	e.applyRows()
}

// changeTuples notes the tuples of places that are none of other. Each is made once, at
// the first place where it has a node that other lacks.
func (e *tableUpdate) changeTuples(v uint32, places, other [][]uint32, enters bool) {
	const rowBytes, memberBytes = 400, 12
	var key []byte
	mixed := slices.Clone(places)
	for i := range places {
		mixed[i] = match.Subtract(new([]uint32), places[i], other[i])
		eachTuple(mixed, func(tuple []uint32) bool {
			key = appendTupleKey(key[:0], tuple)
			rows, bytes := len(e.rows), int64(memberBytes)
			if e.change(key, v, enters); len(e.rows) > rows {
				bytes += rowBytes
			}
			e.tupleBytes += bytes
			e.tx.AddWriteMemory(bytes)
			return !e.tx.Stop(1) && e.ctx.Err() == nil
		})
		mixed[i] = match.Intersect(new([]uint32), places[i], other[i])
	}
}

// permanentException is the length from which a row that has become an exception stays one, so
// that a hub's row is not copied and dropped over and over.
const permanentException = 512

func (e *tableUpdate) updateNeighbours() {
	m := &e.members[0]
	var add, remove []store.Pair
	for pairs := e.affected(m); len(pairs) > 0; {
		s := pairs[0].Owner()
		added, removed := len(add), len(remove)
		for ; len(pairs) > 0 && pairs[0].Owner() == s; pairs = pairs[1:] {
			if e.tx.Stop(1) {
				return
			}
			switch was, is := e.fills(e.before, m, pairs[0]), e.fills(e.now, m, pairs[0]); {
			case is && !was:
				add = append(add, pairs[0])
			case was && !is:
				remove = append(remove, pairs[0])
			}
		}
		growth := len(add) - added - (len(remove) - removed)
		switch wasStored, isStored := e.resizeRow(s, growth); {
		case wasStored && isStored:
		case isStored:
			add, remove = appendPairs(add[:added], s, e.rowOf(e.now, nil, s)), remove[:removed]
		case wasStored:
			add, remove = add[:added], appendPairs(remove[:removed], s, e.lists(e.tx).List(s))
		default:
			add, remove = add[:added], remove[:removed]
		}
	}
	if len(add)+len(remove) > 0 {
		e.lists(e.tx).Apply(add, remove)
	}
	e.applySets()
}

// resizeRow accounts for a change to the row of s, and says whether it was and is stored.
func (e *tableUpdate) resizeRow(s uint32, growth int) (wasStored, isStored bool) {
	m := &e.members[0]
	direction, length := m.direction.Reverse(), 0
	wasStored = !e.followsAdjacency() || e.summary(e.tx).irregular > 0 && e.sets(e.tx).Has(exceptionsKey, s)
	if wasStored {
		length = e.lists(e.tx).Len(s)
	} else if e.before.hasLabel(s, m.label) {
		length = e.before.degree(s, m.types, direction)
	}
	if growth != 0 {
		e.resize(appendTupleKey(nil, []uint32{s}), length, length+growth)
	}
	if e.hasExceptions() && !e.followsAdjacency() {
		differs := func(g graphVersion, length int) int {
			return boolToInt(g.hasLabel(s, m.label) && length != g.degree(s, m.types, direction))
		}
		if by := differs(e.now, length+growth) - differs(e.before, length); by != 0 {
			e.loadState().irregular += int64(by)
		}
	}
	length += growth
	isStored = !e.followsAdjacency() ||
		e.now.hasLabel(s, m.label) && (wasStored && length >= permanentException || length != e.now.degree(s, m.types, direction))
	if isStored != wasStored {
		e.change(exceptionsKey, s, isStored)
		e.loadState().irregular += sign(isStored)
	}
	return wasStored, isStored
}

func appendPairs(pairs []store.Pair, owner uint32, ids []uint32) []store.Pair {
	for _, id := range ids {
		pairs = append(pairs, store.NewPair(owner, id))
	}
	return pairs
}
