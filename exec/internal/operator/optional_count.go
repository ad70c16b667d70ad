package operator

import (
	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/internal/saturate"
)

// optionalCount multiplies each row by the count of a pattern and the optional ones after it.
type optionalCount struct {
	rowwise
	x    *execution
	step *physical.OptionalCount
}

func (b *builder) optionalCount(step *physical.OptionalCount) {
	b.closers = append(b.closers, step.Required.Matcher.Close)
	b.add(&optionalCount{x: b.execution, step: step})
}

func (c *optionalCount) accept(count uint64) error {
	c.pending = saturate.Mul(count, c.step.Required.Matcher.CountWithOptional(c.step.Optional))
	return c.x.Err()
}
