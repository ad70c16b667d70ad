package clause

import (
	"slices"
	"strings"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// union gives the rows of each of its parts in turn. It is the first operator of its pipeline.
type union struct {
	m       *machine
	parts   []*pipeline
	sources [][]int // for each part, where it has each column
	slots   []int
	current int
}

func (c *compiler) union(q *syntax.Query, imported scope) (columns []column, err error) {
	u := &union{m: c.machine}
	for i, clauses := range q.Parts {
		p, own, err := c.part(clauses, imported)
		if err != nil {
			return nil, err
		}
		if i == 0 {
			for _, first := range own {
				columns = append(columns, column{first.name, expr.Variable{Slot: c.newSlot(), Type: expr.Any}})
			}
		}
		sources, same := aligned(own, columns)
		if !same {
			return nil, syntax.Errorf(clauses[len(clauses)-1], "all parts of a UNION must have the same columns, and the first has %s", namesOf(columns))
		}
		u.parts, u.sources = append(u.parts, p), append(u.sources, sources)
	}
	u.slots = slotsOf(columns)
	if c.add(u); !q.UnionAll {
		c.addDistinct(u.slots)
	}
	return columns, nil
}

// aligned returns the slots of own in the order of the wanted names, if it has just those.
func aligned(own, wanted []column) (slots []int, same bool) {
	byName := map[string]int{}
	for _, column := range own {
		byName[column.name] = column.Slot
	}
	for _, column := range wanted {
		if slot, ok := byName[column.name]; ok {
			slots = append(slots, slot)
		}
	}
	return slots, len(slots) == len(wanted) && len(own) == len(wanted)
}

func namesOf(columns []column) string {
	var names []string
	for _, column := range columns {
		names = append(names, schema.QuoteVariable(column.name))
	}
	return syntax.Shorten(strings.Join(names, ", "))
}

func (u *union) settle(later demand) (demand, error) {
	for _, p := range slices.Backward(u.parts) {
		if err := p.settle(later); err != nil {
			return later, err
		}
	}
	return later, nil
}

func (u *union) forecast(f *forecast, in flow) (out flow, _ error) {
	for _, p := range u.parts {
		rows, err := f.nested(p, in)
		if err != nil {
			return out, err
		}
		out = out.plus(rows)
	}
	return out, nil
}

func (u *union) describe(e *explainer) error {
	for _, p := range u.parts {
		if err := e.around("part of a union", p); err != nil {
			return err
		}
	}
	return nil
}

func (u *union) accept(uint64) error { return nil }
func (u *union) end() error          { return nil }

func (u *union) next() (uint64, error) {
	for ; u.current < len(u.parts); u.current++ {
		count, err := u.parts[u.current].next()
		if count > 0 || err != nil {
			for i, source := range u.sources[u.current] {
				u.m.row[u.slots[i]] = u.m.row[source]
			}
			return count, err
		}
		u.parts[u.current].reset()
	}
	return 0, nil
}

func (u *union) reset() {
	for _, p := range u.parts {
		p.reset()
	}
	u.current = 0
}
