package operator

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/saturate"
)

// union gives, for each row, the rows of each of its parts in turn.
type union struct {
	streaming
	x       *execution
	parts   []*pipeline
	sources [][]int // for each part, where it has each column
	slots   []int

	count   uint64
	current int
}

func (b *builder) union(step *plan.Union) {
	u := &union{x: b.execution}
	for i, sources := range step.Sources {
		u.parts, u.sources = append(u.parts, b.inner(i)), append(u.sources, b.read(sources...))
	}
	for _, column := range step.Columns {
		u.slots = append(u.slots, b.define(column))
	}
	u.current = len(u.parts)
	b.add(u)
}

func (u *union) accept(count uint64) error {
	u.count, u.current = count, 0
	return nil
}

func (u *union) next() (uint64, error) {
	for ; u.current < len(u.parts); u.current++ {
		count, err := u.parts[u.current].next()
		if count > 0 || err != nil {
			for i, source := range u.sources[u.current] {
				u.x.row[u.slots[i]] = u.x.row[source]
			}
			return saturate.Mul(u.count, count), err
		}
		u.parts[u.current].reset()
	}
	return 0, nil
}

func (u *union) reset() {
	for _, p := range u.parts {
		p.reset()
	}
	u.current = len(u.parts)
}
