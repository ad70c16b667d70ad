package operator

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// optional is OPTIONAL MATCH: it gives the rows of a match, or else one with nulls.
type optional struct {
	streaming
	x     *execution
	match *pipeline
	nulls []int // the slots of its variables

	count   uint64 // 0 when there is no input
	matched bool
}

func (b *builder) optional(step *plan.Optional) {
	o := &optional{x: b.execution, match: b.inner(0)}
	for _, variable := range step.Defines {
		o.nulls = append(o.nulls, b.slot(variable))
	}
	b.add(o)
}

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
		o.x.row[slot] = schema.Value{}
	}
	return count, nil
}

func (o *optional) reset() {
	o.match.reset()
	o.count = 0
}
