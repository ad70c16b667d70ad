package stoppable

import (
	"iter"
	"slices"
)

// Meter is told of work, and says when to give up.
type Meter interface{ Stop(units int) bool }

// stopped is the panic that leaves a sort. A comparison that merely found all items equal from then on
// would still cost a pass over them.
type stopped struct{}

// comparisonsPerCall keeps the meter off the hot path.
const comparisonsPerCall = 32

// Sort is [slices.SortFunc], with a unit of work for each comparison. If the meter stops it, the
// items are left in any order.
func Sort[T any](items []T, meter Meter, compare func(a, b T) int) {
	defer func() {
		if cause := recover(); cause != nil && cause != (stopped{}) {
			panic(cause)
		}
	}()
	compared := 0
	slices.SortFunc(items, func(a, b T) int {
		if compared++; compared%comparisonsPerCall == 0 && meter.Stop(comparisonsPerCall) {
			panic(stopped{})
		}
		return compare(a, b)
	})
	meter.Stop(compared % comparisonsPerCall)
}

// Sorted collects about count items and sorts them. If the meter stops it, it returns none.
func Sorted[T any](items iter.Seq[T], count int, meter Meter, compare func(a, b T) int) []T {
	all := make([]T, 0, count)
	for item := range items {
		if meter.Stop(1) {
			return nil
		}
		all = append(all, item)
	}
	if Sort(all, meter, compare); meter.Stop(0) {
		return nil
	}
	return all
}
