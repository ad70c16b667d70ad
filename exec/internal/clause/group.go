package clause

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// group makes one row of all those that agree in their keys. With no keys it makes one row even of none.
type group struct {
	m          *machine
	keys       keySet
	aggregates []aggregate
	written    []*syntax.Call
	// countsRepeats says that some aggregate depends on how often a row occurs.
	countsRepeats bool

	values       paged[schema.Value]      // the keys of each group
	accumulators paged[*expr.Accumulator] // the aggregates of each group
	groups, sent int
	ended        bool
	memory       account
}

type aggregate struct {
	*expr.Aggregate
	slot int
}

func (g *group) settle(demand) (demand, error) { return demand{existence: !g.countsRepeats}, nil }

func (g *group) forecast(_ *forecast, in flow) (flow, error) {
	if len(g.keys.slots) == 0 {
		return oneRow, nil
	}
	return in.withoutRepeats(), nil
}

func (g *group) describe(e *explainer) error {
	if len(g.keys.slots) == 0 {
		return e.say("aggregate %s", listed(", ", g.written...))
	}
	return e.say("group, and aggregate %s", listed(", ", g.written...))
}

func (g *group) accept(count uint64) (err error) {
	if count >= saturate.Max && g.countsRepeats {
		return tooManyRows(g.written[0].Pos)
	}
	n, isNew := 0, g.groups == 0
	if len(g.keys.slots) > 0 {
		n, isNew, err = g.keys.number()
	}
	if err == nil && isNew {
		err = g.open()
	}
	for i := 0; i < len(g.aggregates) && err == nil; i++ {
		err = g.accumulator(n, i).Add(&g.m.Env, g.m.row, count)
	}
	return err
}

func (g *group) accumulator(n, i int) *expr.Accumulator {
	return *g.accumulators.at(n*len(g.aggregates) + i)
}

func (g *group) open() error {
	bytes := int64(len(g.aggregates)) * expr.AccumulatorBytes
	for _, slot := range g.keys.slots {
		g.values.add(g.m.row[slot])
		bytes += g.m.Env.Size(g.m.row[slot])
	}
	for _, a := range g.aggregates {
		g.accumulators.add(a.Start())
	}
	g.groups++
	return g.memory.charge(g.m, bytes)
}

func (g *group) end() error {
	if g.ended = true; g.groups == 0 && len(g.keys.slots) == 0 {
		return g.open()
	}
	g.keys.empty()
	return nil
}

func (g *group) next() (_ uint64, err error) {
	if !g.ended || g.sent == g.groups {
		return 0, nil
	}
	for i, slot := range g.keys.slots {
		g.m.row[slot] = *g.values.at(g.sent*len(g.keys.slots) + i)
	}
	for i, a := range g.aggregates {
		if g.m.row[a.slot], err = g.accumulator(g.sent, i).Result(&g.m.Env); err != nil {
			return 0, err
		}
	}
	g.sent++
	return 1, nil
}

func (g *group) reset() {
	for i := range g.accumulators.length {
		(*g.accumulators.at(i)).Release(&g.m.Env)
	}
	g.keys.empty()
	g.values.empty()
	g.accumulators.empty()
	g.groups, g.sent, g.ended = 0, 0, false
	g.memory.releaseAll(g.m)
}

// addGroup adds the operator for the aggregates in some items, and returns their variables by their text.
func (c *compiler) addGroup(keys []int, items []*syntax.Item) (scope, error) {
	g := &group{m: c.machine, keys: c.newKeySet(keys)}
	results := scope{}
	for _, call := range aggregatesIn(items) {
		text := syntax.Print(call)
		if _, done := results[text]; done {
			continue
		}
		compiled, err := c.expressions(c.scope).Aggregate(c.simplified(call))
		if err != nil {
			return nil, err
		}
		results[text] = expr.Variable{Slot: c.newSlot(), Type: compiled.Type}
		g.aggregates, g.written = append(g.aggregates, aggregate{compiled, results[text].Slot}), append(g.written, call)
		g.countsRepeats = g.countsRepeats || !call.Distinct && !slices.Contains([]string{"min", "max"}, call.Name)
	}
	c.add(g)
	return results, nil
}

func aggregatesIn(items []*syntax.Item) (calls []*syntax.Call) {
	for _, item := range items {
		syntax.Inspect(item, func(n syntax.Node) bool {
			if call, ok := n.(*syntax.Call); ok && expr.IsAggregate(call) {
				calls = append(calls, call)
				return false
			}
			switch n.(type) {
			case *syntax.Subquery, *syntax.PatternComprehension:
				return false
			}
			return true
		})
	}
	return calls
}

// simplified returns count(*) for the count of a variable that cannot be null, which then need not be enumerated.
func (c *compiler) simplified(call *syntax.Call) *syntax.Call {
	if call.Name != "count" || call.Distinct || len(call.Args) != 1 {
		return call
	}
	if variable, ok := call.Args[0].(*syntax.Variable); ok {
		if v, ok := c.scope[variable.Name]; ok && c.slots[v.Slot].neverNull {
			c.slots[v.Slot].mentioned = true
			return &syntax.Call{Pos: call.Pos, Name: call.Name, Star: true}
		}
	}
	return call
}
