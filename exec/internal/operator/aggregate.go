package operator

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// grouping makes one row of all those that agree in their keys. With no keys it makes one row even of none.
type grouping struct {
	x          *execution
	keys       keySet
	aggregates []aggregate
	at         syntax.Pos
	// countsRepeats says that some aggregate depends on how often a row occurs.
	countsRepeats bool

	values       reuse.List[schema.Value]      // the keys of each group
	accumulators reuse.List[*expr.Accumulator] // the aggregates of each group
	groups, sent int
	ended        bool
	memory       account
}

type aggregate struct {
	*expr.Aggregate
	slot int
}

func (b *builder) aggregate(step *plan.Aggregate) {
	g := &grouping{x: b.execution, keys: b.keySet(step.Keys), at: step.Totals[0].Value.Position(), countsRepeats: step.CountsRepeats()}
	for _, total := range step.Totals {
		call, _ := total.Value.(*syntax.Call)
		compiled, err := b.compiler().Aggregate(call)
		b.fail(err)
		g.aggregates = append(g.aggregates, aggregate{compiled, b.define(total.Variable)})
	}
	b.add(g)
}

func (g *grouping) accept(count uint64) (err error) {
	if count >= saturate.Max && g.countsRepeats {
		return tooManyRows(g.at)
	}
	n, isNew := 0, g.groups == 0
	if len(g.keys.slots) > 0 {
		n, isNew, err = g.keys.number()
	}
	if err == nil && isNew {
		err = g.open()
	}
	for i := 0; i < len(g.aggregates) && err == nil; i++ {
		err = g.accumulator(n, i).Add(&g.x.Env, g.x.row, count)
	}
	return err
}

func (g *grouping) accumulator(n, i int) *expr.Accumulator {
	return *g.accumulators.At(n*len(g.aggregates) + i)
}

func (g *grouping) open() error {
	bytes := int64(len(g.aggregates)) * expr.AccumulatorBytes
	for _, slot := range g.keys.slots {
		g.values.Add(g.x.row[slot])
		bytes += g.x.Env.Size(g.x.row[slot])
	}
	for _, a := range g.aggregates {
		g.accumulators.Add(a.Start())
	}
	g.groups++
	return g.memory.charge(g.x, bytes)
}

func (g *grouping) end() error {
	if g.ended = true; g.groups == 0 && len(g.keys.slots) == 0 {
		return g.open()
	}
	g.keys.empty()
	return nil
}

func (g *grouping) next() (_ uint64, err error) {
	if !g.ended || g.sent == g.groups {
		return 0, nil
	}
	for i, slot := range g.keys.slots {
		g.x.row[slot] = *g.values.At(g.sent*len(g.keys.slots) + i)
	}
	for i, a := range g.aggregates {
		if g.x.row[a.slot], err = g.accumulator(g.sent, i).Result(&g.x.Env); err != nil {
			return 0, err
		}
	}
	g.sent++
	return 1, nil
}

func (g *grouping) reset() {
	for i := range g.accumulators.Len() {
		(*g.accumulators.At(i)).Release(&g.x.Env)
	}
	g.keys.empty()
	g.values.Clear()
	g.accumulators.Clear()
	g.groups, g.sent, g.ended = 0, 0, false
	g.memory.releaseAll(g.x)
}
