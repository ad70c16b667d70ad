package expr

import (
	"math"

	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
)

// TakesBatches reports whether [Accumulator.AddBatch] may be used.
func (a *Aggregate) TakesBatches() bool { return len(a.args) == 1 }

// AddBatch takes in the values of the argument for some rows, each with its group and with how often it occurs.
func (a *Accumulator) AddBatch(env *Env, groups []uint32, values *vector.Vector, counts []uint64) error {
	row := 0
	if !a.of.distinct {
		row = a.addTyped(groups, values, counts)
	}
	for ; row < len(groups); row++ {
		if err := a.addValue(env, int(groups[row]), values.At(row), counts[row]); err != nil {
			return err
		}
	}
	return nil
}

// addTyped takes in rows until one needs more than a plain addition, and returns how many.
func (a *Accumulator) addTyped(groups []uint32, values *vector.Vector, counts []uint64) (rows int) {
	if all, ok := a.states.(*states[countState, *countState]); ok {
		return countAll(all, groups, values, counts)
	}
	if values = values.Numbers(&a.room, len(groups)); values == nil {
		return 0
	}
	switch all := a.states.(type) {
	case *states[sumState, *sumState]:
		return sumAll(all, groups, values, counts)
	case *states[avgState, *avgState]:
		for row, group := range groups {
			if !values.IsNull(row) {
				all.At(int(group)).addFloat(values.At(row).Float(), counts[row])
			}
		}
		return len(groups)
	}
	return 0
}

// stateOf is At, and quicker given what Flat has returned.
func stateOf[S any, P statePointer[S]](all *states[S, P], flat []S, group uint32) *S {
	if int(group) < len(flat) {
		return &flat[group]
	}
	return all.At(int(group))
}

func countAll(all *states[countState, *countState], groups []uint32, values *vector.Vector, counts []uint64) (rows int) {
	neverNull := values.Form == vector.Nodes || values.Form == vector.Edges || values.Form == vector.Constant && !values.Constant.IsNull()
	flat := all.Flat()
	for row, group := range groups {
		if state := stateOf(all, flat, group); counts[row] > uint64(math.MaxInt64-state.rows) {
			return row
		} else if neverNull || !values.At(row).IsNull() {
			state.rows += int64(counts[row])
		}
	}
	return len(groups)
}

func sumAll(all *states[sumState, *sumState], groups []uint32, numbers *vector.Vector, counts []uint64) (rows int) {
	if numbers.Form == vector.Floats {
		for row, group := range groups {
			if state := all.At(int(group)); !numbers.IsNull(row) {
				state.set(schema.FloatValue(state.value().Float() + numbers.Floats[row]*float64(counts[row])))
			}
		}
		return len(groups)
	}
	flat, ints := all.Flat(), numbers.Ints[:len(groups)]
	for row, group := range groups {
		state, x, count := stateOf(all, flat, group), ints[row], counts[row]
		sum := state.integer + x*int64(count)
		if state.isFloat || count != 1 && (count > math.MaxInt32 || x != int64(int32(x))) || (sum^state.integer)&(sum^x) < 0 {
			return row
		}
		state.integer = sum
	}
	return len(groups)
}
