package clause

import (
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// optional is OPTIONAL MATCH: it gives the rows of a match, or else one with nulls.
type optional struct {
	m     *machine
	match *pipeline
	nulls []int // the slots of its variables

	count   uint64 // 0 when there is no input
	matched bool
}

func (c *compiler) optional(clause *syntax.Match) (err error) {
	o, outer, first := &optional{m: c.machine}, c.block, len(c.slots)
	o.match, err = c.nest(c.scope, func() error {
		_, err := c.pattern(clause, nil)
		outer.simulated = append(outer.simulated, c.simulated...)
		return err
	})
	for slot := first; slot < len(c.slots); slot++ {
		if c.slots[slot].neverNull {
			o.nulls, c.slots[slot].neverNull = append(o.nulls, slot), false
		}
	}
	c.add(o)
	return err
}

func (o *optional) settle(later demand) (demand, error) { return later, o.match.settle(later) }

func (o *optional) forecast(f *forecast, in flow) (flow, error) {
	rows, err := f.nested(o.match, in)
	return in.times(flow{max(1, rows.rows), max(1, rows.total), rows.measured}), err
}

func (o *optional) describe(e *explainer) error { return e.around("optional", o.match) }
func (o *optional) end() error                  { return nil }

func (o *optional) accept(count uint64) error {
	o.count, o.matched = count, false
	return nil
}

func (o *optional) next() (uint64, error) {
	count := o.count
	if count == 0 {
		return 0, nil
	}
	found, err := o.match.next()
	if found > 0 || err != nil {
		o.matched = true
		return saturate.Mul(count, found), err
	}
	if o.reset(); o.matched {
		return 0, nil
	}
	for _, slot := range o.nulls {
		o.m.row[slot] = schema.Value{}
	}
	return count, nil
}

func (o *optional) reset() {
	o.match.reset()
	o.count = 0
}
