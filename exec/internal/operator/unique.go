package operator

import (
	"iter"
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// unique hands on the rows in which some slots, and the lists in them, hold no element twice.
type unique struct {
	rowwise
	x        *execution
	slots    []int
	elements []schema.Value
}

func (u *unique) accept(count uint64) error {
	u.elements = slices.AppendSeq(u.elements[:0], elementsIn(u.x.row, u.slots))
	slices.SortFunc(u.elements, schema.Order)
	for i := 1; i < len(u.elements); i++ {
		if schema.Order(u.elements[i-1], u.elements[i]) == 0 {
			count = 0
		}
	}
	u.pending = count
	return u.x.work(len(u.elements))
}

// elementsIn yields the values in some slots, with the items of a list in place of the list.
func elementsIn(row []schema.Value, slots []int) iter.Seq[schema.Value] {
	return func(yield func(schema.Value) bool) {
		for _, slot := range slots {
			items := row[slot : slot+1]
			if row[slot].Kind() == schema.KindList {
				items = row[slot].List()
			}
			for _, item := range items {
				if !yield(item) {
					return
				}
			}
		}
	}
}
