package clause

import (
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// write compiles the first of some clauses, which changes the graph, with those that can
// join it. A buffer before it ends all reading, and one after it all writing.
func (c *compiler) write(clauses []syntax.Clause) (taken int, err error) {
	deletes := leading[*syntax.Delete](clauses)
	if len(deletes) == 0 && c.readsGraph {
		c.addBuffer()
	}
	if len(deletes) == 0 || expr.UsesOf(deletes[0]).Random {
		c.add(&repeat{})
	}
	c.writes, c.readsGraph, taken = c.writes+1, true, 1
	switch clause := clauses[0].(type) {
	case *syntax.Create:
		creates := leading[*syntax.Create](clauses)
		taken, err = len(creates), c.create(creates)
	case *syntax.Delete:
		taken, err = len(deletes), c.delete(deletes)
	case *syntax.Merge:
		err = c.merge(clause)
	case *syntax.Set:
		err = c.update(clause, clause.Changes, false)
	case *syntax.Remove:
		err = c.update(clause, clause.Changes, true)
	}
	if taken < len(clauses) {
		c.addBuffer()
	}
	return taken, err
}

// effect is one write that is made for a row.
type effect interface {
	apply(m *machine) error
}

// writeSteps is about what a write costs, in steps of reading.
const writeSteps = 64

// tickFor counts the work of storing some properties, which may be large.
func (m *machine) tickFor(fields schema.Fields) error {
	return m.Tick(int(m.Env.Size(schema.MapValue(fields)) / bytesPerStep))
}

func (m *machine) applyAll(effects []effect) error {
	for _, e := range effects {
		if err := m.Tick(writeSteps); err != nil {
			return err
		}
		if err := e.apply(m); err != nil {
			return err
		}
	}
	return nil
}

// writer makes some writes for each row. It is CREATE, SET and REMOVE.
type writer struct {
	relay
	m       *machine
	effects []effect
	written []syntax.Clause
}

func (w *writer) settle(demand) (demand, error) { return demand{}, nil }
func (w *writer) describe(e *explainer) error   { return e.say("%s", listed(" ", w.written...)) }

func (w *writer) accept(count uint64) error {
	w.pending = count
	return w.m.applyAll(w.effects)
}
