package clause

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// apart hands on the rows in which some slots, and the lists in them, hold no element twice.
// It keeps a clause's uniqueness across the operators that the clause was cut into.
type apart struct {
	relay
	m        *machine
	slots    []int
	what     string
	elements []schema.Value
}

func (c *compiler) addApart(slots []int, what string) {
	if len(slots) > 1 {
		c.read(slots...)
		c.add(&apart{m: c.machine, slots: slots, what: what})
	}
}

func (a *apart) describe(e *explainer) error { return e.say("keep the %s distinct", a.what) }

func (a *apart) accept(count uint64) error {
	a.elements = appendElements(a.elements[:0], a.m.row, a.slots)
	slices.SortFunc(a.elements, schema.Order)
	for i := 1; i < len(a.elements); i++ {
		if schema.Order(a.elements[i-1], a.elements[i]) == 0 {
			count = 0
		}
	}
	a.pending = count
	return a.m.Tick(len(a.elements))
}

// appendElements appends the values in some slots, with the items of a list in place of the list.
func appendElements(dst, row []schema.Value, slots []int) []schema.Value {
	for _, slot := range slots {
		if v := row[slot]; v.Kind() == schema.KindList {
			dst = append(dst, v.List()...)
		} else {
			dst = append(dst, v)
		}
	}
	return dst
}
