package operator

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/vector"
)

// distinct hands on the first of the rows that agree in some slots.
type distinct struct {
	batchwise
	seen   keySet
	firsts []uint32
	out    vector.Batch
}

func (b *builder) distinct(step *plan.Distinct) {
	if b.pipeline == b.main && len(b.steps) > 0 && slices.Contains(b.sinks, len(b.steps)) {
		b.aggregate(&plan.Aggregate{Keys: step.Keys}) // which can be shared among the cores
	} else {
		b.add(&distinct{batchwise: batchwise{x: b.execution}, seen: b.keySet(step.Keys)})
	}
}

func (d *distinct) accept(uint64) error {
	_, isNew, err := d.seen.number()
	if isNew {
		d.pending = 1
	}
	return err
}

func (d *distinct) acceptBatch(b *vector.Batch) (bool, error) {
	fresh := d.seen.len()
	numbers, _, err := d.seen.numberAll(b)
	d.firsts = appendFirsts(d.firsts[:0], numbers, fresh)
	d.out.Take(b, d.firsts)
	vector.Fill(d.out.Counts, 1)
	d.batch = &d.out
	return true, err
}

// appendFirsts appends the rows that are the first with their number, given the first number that is new.
func appendFirsts(rows, numbers []uint32, fresh int) []uint32 {
	for row, n := range numbers {
		if int(n) == fresh {
			rows, fresh = append(rows, uint32(row)), fresh+1
		}
	}
	return rows
}

func (d *distinct) reset() {
	d.batchwise.reset()
	d.seen.empty()
	d.out.Release()
}
