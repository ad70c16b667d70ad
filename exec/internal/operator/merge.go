package operator

import (
	"cmp"

	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/schema"
)

// merge matches a path for each row, or else makes it. It sees what it made for earlier rows.
type merge struct {
	x *execution
	streaming
	step  *physical.Merge
	match *pipeline
	// fromTable is the other pipeline that matches, if there is a table.
	fromTable         *pipeline
	table             *mergeTable
	creation          []effect
	onCreate, onMatch []effect
	// Each new variable has a slot that the match fills, and one that the creation does.
	slots, created []int

	// The matches of one row are all read before any is written to.
	values  reuse.List[schema.Value]
	counts  reuse.List[uint64]
	current int
	made    bool
	memory  account
}

func (b *builder) merge(step *physical.Merge) {
	o := &merge{x: b.execution, step: step, match: b.inner(0)}
	if step.Table != nil {
		o.table = b.newMergeTable(step.Table)
		b.mergeTable = o.table
		o.fromTable = b.inner(1)
	}
	o.creation, o.created = b.creation(step.Create, "MERGE"), b.read(step.Created...)
	for _, variable := range step.Matched {
		o.slots = append(o.slots, b.define(variable))
	}
	o.onCreate, o.onMatch = b.update(step.OnCreate, false), b.update(step.OnMatch, false)
	b.add(o)
}

// apply makes some writes, and files the nodes that they make or change.
func (o *merge) apply(effects []effect) error {
	if o.table != nil && o.table.state == built {
		o.x.written = o.table.file
		defer func() { o.x.written = nil }()
	}
	return o.x.applyAll(effects)
}

// findMatches reads the matches of the row by the cheaper pipeline.
func (o *merge) findMatches() error {
	t := o.table
	if t == nil {
		return o.readMatches(o.match)
	}
	if served, err := t.serves(); served || err != nil {
		o.x.warn(t.warning)
		return cmp.Or(err, o.readMatches(o.fromTable))
	}
	const longScan = 1000
	before := o.x.Work()
	err := o.readMatches(o.match)
	if t.rows, t.spent = t.rows+1, t.spent+o.x.Work()-before; o.step.Scans && (t.rows == 2 || t.rows == 1 && t.spent > longScan) {
		o.x.warn(t.warning)
	}
	return err
}

func (o *merge) accept(uint64) error {
	o.reset()
	if err := o.findMatches(); err != nil || o.counts.Len() > 0 {
		return err
	}
	if err := o.apply(o.creation); err != nil {
		return err
	}
	for i, slot := range o.slots {
		o.x.row[slot] = o.x.row[o.created[i]]
	}
	o.made = true
	return o.apply(o.onCreate)
}

func (o *merge) readMatches(match *pipeline) error {
	defer match.reset()
	for {
		count, err := match.next()
		if count == 0 {
			return o.x.cause(err)
		}
		bytes := int64(keptRowBytes)
		for _, slot := range o.slots {
			o.values.Add(o.x.row[slot])
			bytes += o.x.Env.Size(o.x.row[slot])
		}
		o.counts.Add(count)
		if err := o.memory.charge(o.x, bytes); err != nil {
			return err
		}
	}
}

func (o *merge) next() (uint64, error) {
	if o.made {
		o.made = false
		return 1, nil
	}
	if o.current == o.counts.Len() {
		return 0, nil
	}
	for i, slot := range o.slots {
		o.x.row[slot] = *o.values.At(o.current*len(o.slots) + i)
	}
	left := o.counts.At(o.current)
	if *left--; *left == 0 {
		o.current++
	}
	return 1, o.apply(o.onMatch)
}

func (o *merge) reset() {
	o.values.Clear()
	o.counts.Clear()
	o.current, o.made = 0, false
	o.memory.releaseAll(o.x)
}
