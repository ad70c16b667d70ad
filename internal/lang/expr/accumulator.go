package expr

import (
	"encoding/binary"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
)

// aggregateState is the state of an aggregate for one group.
type aggregateState interface {
	// add takes a value that is not null, count times over.
	add(env *Env, a *Accumulator, v schema.Value, count uint64) error
	result(env *Env) (schema.Value, error)
}

// mergingState is one that can take in another of its kind, as the order of the rows does not matter to it.
type mergingState interface {
	merge(env *Env, a *Accumulator, other aggregateState) error
}

// stateList has the states of the groups, side by side.
type stateList interface {
	addGroup()
	of(group int) aggregateState
	Empty(keepRoom bool)
}

type statePointer[S any] interface {
	*S
	aggregateState
}

type states[S any, P statePointer[S]] struct {
	reuse.List[S]
	initial S
}

func startAt[S any, P statePointer[S]](initial S) func() stateList {
	return func() stateList { return &states[S, P]{initial: initial} }
}

func (s *states[S, P]) addGroup()                   { s.Add(s.initial) }
func (s *states[S, P]) of(group int) aggregateState { return P(s.At(group)) }

// Accumulator computes an aggregate for some groups, which are numbered from 0.
type Accumulator struct {
	of     *Aggregate
	states stateList
	// Under DISTINCT, the nodes and the other values that each group has had.
	seenNodes vector.Table
	seen      map[string]struct{}
	fraction  float64 // the second argument of a percentile, in the row at hand
	kept      int64   // bytes charged
	room      vector.Vector
}

// GroupBytes is the most that a new group takes in an [Accumulator]. The caller charges it.
const GroupBytes = 64

// Start returns an accumulator that has no group.
func (a *Aggregate) Start() *Accumulator { return &Accumulator{of: a, states: a.kind.start()} }

// AddGroup adds a group that has seen no row.
func (a *Accumulator) AddGroup() { a.states.addGroup() }

// Add takes count equal rows into a group.
func (a *Accumulator) Add(env *Env, group int, row []schema.Value, count uint64) error {
	if count == 0 {
		return nil
	}
	v, err := a.of.args[0].Eval(env, row)
	if err == nil && !v.IsNull() && len(a.of.args) > 1 {
		err = withPosition(a.of.at, a.readFraction(env, row))
	}
	if err != nil {
		return err
	}
	return a.addValue(env, group, v, count)
}

func (a *Accumulator) addValue(env *Env, group int, v schema.Value, count uint64) error {
	if v.IsNull() {
		return nil
	}
	if a.of.distinct {
		if isNew, err := a.addDistinct(env, group, v); err != nil || !isNew {
			return err
		}
		count = 1
	}
	err := a.states.of(group).add(env, a, v, count)
	if env.err != nil {
		return env.err
	}
	return withPosition(a.of.at, err)
}

// Merges reports whether the rows of a call of an aggregate may be shared among accumulators, which are then merged.
func Merges(call *syntax.Call) bool {
	kind := aggregates[call.Name]
	probe := kind.start()
	probe.addGroup()
	_, merges := probe.of(0).(mergingState)
	return merges && (!call.Distinct || kind.ignoresRepeats)
}

// Merge takes into a group one of another accumulator of the same aggregate.
func (a *Accumulator) Merge(env *Env, group int, other *Accumulator, otherGroup int) error {
	state, _ := a.states.of(group).(mergingState)
	return withPosition(a.of.at, state.merge(env, a, other.states.of(otherGroup)))
}

// Result returns the aggregate of a group's rows so far.
func (a *Accumulator) Result(env *Env, group int) (schema.Value, error) {
	return a.states.of(group).result(env)
}

// Release drops all groups, and gives back the memory that Add charged. It may keep some room for the next.
func (a *Accumulator) Release(env *Env, keepRoom bool) {
	a.states.Empty(keepRoom)
	a.seenNodes.Clear()
	env.Budget.Release(a.kept)
	a.kept, a.seen = 0, nil
}

func (a *Accumulator) keep(env *Env, bytes int64) error {
	err := env.charge(bytes)
	if err == nil {
		a.kept += bytes
	}
	return err
}

func (a *Accumulator) addDistinct(env *Env, group int, v schema.Value) (isNew bool, err error) {
	if before := a.seenNodes.Len(); v.Kind() == schema.KindNode {
		if a.seenNodes.Number(uint64(group)<<32|uint64(v.Node()), 0); a.seenNodes.Len() == before {
			return false, nil
		}
		return true, a.keep(env, vector.EntryBytes)
	}
	env.key = env.AppendKey(binary.AppendUvarint(env.key[:0], uint64(group)), v)
	if _, ok := a.seen[string(env.key)]; ok {
		return false, env.err
	}
	if err := a.keep(env, entryBytes+int64(len(env.key))); err != nil {
		return false, err
	}
	if a.seen == nil {
		a.seen = map[string]struct{}{}
	}
	a.seen[string(env.key)] = struct{}{}
	return true, nil
}

func (a *Accumulator) readFraction(env *Env, row []schema.Value) error {
	v, err := a.of.args[1].Eval(env, row)
	if err != nil {
		return err
	}
	if a.fraction = v.Float(); v.IsNumber() && 0 <= a.fraction && a.fraction <= 1 {
		return nil
	}
	return failf(ErrArgument, "a percentile must be from 0 to 1, not %s", v)
}
