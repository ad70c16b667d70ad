package clause

import (
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// merge matches a path for each row, or else makes it. It sees what it made for earlier rows.
type merge struct {
	m                 *machine
	written           *syntax.Merge
	match             *pipeline
	creation          []effect
	onCreate, onMatch []effect
	// Each new variable has a slot that the match fills, and one that the creation does.
	slots, created []int

	// The matches of one row are all read before any is written to.
	values  paged[schema.Value]
	counts  paged[uint64]
	current int
	made    bool
	memory  account
}

func (c *compiler) merge(clause *syntax.Merge) (err error) {
	op, first := &merge{m: c.machine, written: clause}, len(c.slots)
	if op.creation, err = c.creation(clause.Path, "MERGE"); err != nil {
		return err
	}
	var names []string
	for _, name := range expr.UsesOf(clause.Path).Variables {
		if v, ok := c.scope[name]; ok && v.Slot >= first {
			names, op.created = append(names, name), append(op.created, v.Slot)
			delete(c.scope, name)
		}
	}
	op.match, err = c.nest(c.scope, func() error {
		_, err := c.pattern(&syntax.Match{Pos: clause.Pos, Mode: schema.Plain, Paths: []*syntax.Path{clause.Path}}, nil)
		return err
	})
	if err != nil {
		return err
	}
	for _, name := range names {
		op.slots = append(op.slots, c.scope[name].Slot)
	}
	if op.onCreate, err = c.changesOf(clause.OnCreate, false); err == nil {
		op.onMatch, err = c.changesOf(clause.OnMatch, false)
	}
	c.pipeline.stages = append(c.pipeline.stages, stage{op, c.takeLoopingSubqueries()})
	return err
}

func (o *merge) settle(demand) (demand, error) { return demand{}, o.match.settle(demand{}) }

func (o *merge) forecast(f *forecast, in flow) (flow, error) {
	rows, err := f.nested(o.match, in)
	return in.times(flow{max(1, rows.total), max(1, rows.total), rows.measured}), err
}

func (o *merge) describe(e *explainer) error { return e.around(listed("", o.written), o.match) }
func (o *merge) end() error                  { return nil }

func (o *merge) accept(uint64) error {
	o.reset()
	if err := o.readMatches(); err != nil || o.counts.length > 0 {
		return err
	}
	if err := o.m.applyAll(o.creation); err != nil {
		return err
	}
	for i, slot := range o.slots {
		o.m.row[slot] = o.m.row[o.created[i]]
	}
	o.made = true
	return o.m.applyAll(o.onCreate)
}

func (o *merge) readMatches() error {
	defer o.match.reset()
	for {
		count, err := o.match.next()
		if count == 0 {
			return o.m.explain(err)
		}
		bytes := int64(keptRowBytes)
		for _, slot := range o.slots {
			o.values.add(o.m.row[slot])
			bytes += o.m.Env.Size(o.m.row[slot])
		}
		o.counts.add(count)
		if err := o.memory.charge(o.m, bytes); err != nil {
			return err
		}
	}
}

func (o *merge) next() (uint64, error) {
	if o.made {
		o.made = false
		return 1, nil
	}
	if o.current == o.counts.length {
		return 0, nil
	}
	for i, slot := range o.slots {
		o.m.row[slot] = *o.values.at(o.current*len(o.slots) + i)
	}
	left := o.counts.at(o.current)
	if *left--; *left == 0 {
		o.current++
	}
	return 1, o.m.applyAll(o.onMatch)
}

func (o *merge) reset() {
	o.values.empty()
	o.counts.empty()
	o.current, o.made = 0, false
	o.memory.releaseAll(o.m)
}
