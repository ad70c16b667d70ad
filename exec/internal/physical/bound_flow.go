package physical

import (
	"slices"

	"github.com/gstore-db/gstore/internal/saturate"
)

// Upper limits on the rows between steps, and on how their values repeat.

// unlimited is a number of rows that has no bound.
const unlimited = saturate.Max

// flow is the most rows that pass some point in a whole execution.
type flow struct {
	rows     uint64 // as operators hand them on
	total    uint64 // with their repeats
	growth   uint64 // the most of those that come of one start of the pipeline
	measured bool   // the numbers hold for the data as it is now
	// spreads is in the order in which the variables were bound. It is shared, and never changed in place.
	spreads []spread
}

// spread bounds how the rows of a flow, with their repeats, are spread over the values of a variable, or over the items of a list.
type spread struct {
	variable string
	values   uint64 // different ones
	repeats  uint64 // of any one but null
	// Each value of the parent, if there is one, goes with at most perParent values.
	parent    string
	perParent uint64

	isList   bool
	longest  uint64 // the items of one list
	items    uint64 // of all rows together
	measured bool
}

var oneRow = flow{rows: 1, total: 1, growth: 1}

// times returns the flow in which each row has become so many, and so many with their repeats.
func (f flow) times(rows, total uint64, measured bool) flow {
	f.rows, f.total, f.measured = saturate.Mul(f.rows, rows), saturate.Mul(f.total, total), f.measured || measured
	if total > 1 {
		f.growth, f.spreads = saturate.Mul(f.growth, total), slices.Clone(f.spreads)
		for i := range f.spreads {
			s := &f.spreads[i]
			s.repeats, s.items = saturate.Mul(s.repeats, total), saturate.Mul(s.items, total)
		}
	}
	return f
}

func (f flow) endless() flow {
	f = f.times(unlimited, unlimited, false)
	f.rows, f.total = unlimited, unlimited
	return f
}

// within returns the flow, given other bounds of its rows.
func (f flow) within(rows, total uint64) flow {
	f.total = min(f.total, total)
	f.rows = min(f.rows, rows, f.total)
	return f
}

// withoutRepeats returns the flow of the same rows, each occurring once.
func (f flow) withoutRepeats() flow {
	f.total = f.rows
	return f
}

// limited returns the flow that a limit leaves, in a pipeline with these starts.
func (f flow) limited(n uint64, starts flow) flow {
	most := starts.times(n, n, false)
	f.measured = f.measured && f.rows < most.rows || most.measured
	return f.within(most.rows, most.total)
}

func (f flow) with(s spread) flow {
	f.spreads = append(slices.Clip(f.spreads), s)
	return f
}

func (f flow) position(variable string) int {
	return slices.IndexFunc(f.spreads, func(s spread) bool { return s.variable == variable })
}

// spreadOf returns what is known of a variable that is no list.
func (f flow) spreadOf(variable string) spread {
	if i := f.position(variable); i >= 0 && !f.spreads[i].isList {
		return f.spreads[i]
	}
	return spread{variable: variable, values: unlimited, repeats: unlimited}
}

// unwind returns the flow that has a row for each item of a list.
func (f flow) unwind(list spread, variable string) flow {
	f = f.times(list.longest, list.longest, list.measured).within(list.items, list.items)
	if list.repeats == unlimited && list.values == unlimited {
		return f
	}
	return f.with(spread{variable: variable, values: list.values, repeats: list.repeats})
}

// grouped returns the flow that has one row for each combination of some variables.
func (f flow) grouped(keys []string) flow {
	before := f
	f.spreads = slices.Clone(f.spreads)
	for i, s := range f.spreads {
		if !s.isList && slices.Contains(keys, s.variable) {
			f.spreads[i].repeats = min(s.repeats, before.combinations(keys, s.variable))
		}
	}
	most := before.combinations(keys, "")
	return f.within(most, most)
}

// combinations returns how many combinations some variables have, for one value of the fixed one, if there is one.
func (f flow) combinations(variables []string, fixed string) uint64 {
	n := uint64(1)
	for _, variable := range variables {
		s := f.spreadOf(variable)
		if s.parent != "" && slices.Contains(variables, s.parent) {
			s.values = min(s.values, s.perParent)
		}
		if variable != fixed {
			n = saturate.Mul(n, s.values)
		}
	}
	return n
}

// orNull returns the flow in which the variables that were not in the input may be null too.
func (f flow) orNull(in flow) flow {
	f.spreads = slices.Clone(f.spreads)
	for i := range f.spreads {
		if s := &f.spreads[i]; in.position(s.variable) < 0 {
			s.values, s.perParent = saturate.Add(s.values, 1), saturate.Add(s.perParent, 1)
		}
	}
	return f
}
