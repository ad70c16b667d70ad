package operator

import (
	"cmp"
	"slices"

	kernel "github.com/gstore-db/gstore/internal/match/join"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
)

// grouping makes one row of all those that agree in their keys. With no keys it makes one row even of none.
type grouping struct {
	x          *execution
	keys       keySet
	aggregates []aggregate
	arguments  *batchExpressions // nil if some aggregate takes no batches
	at         syntax.Pos
	// countsRepeats says that some aggregate depends on how often a row occurs.
	countsRepeats bool
	emitsBatches  bool

	values       reuse.List[schema.Value] // the keys of each group
	groups, sent int
	ended        bool
	firsts       []uint32
	out          vector.Batch
	memory       account
}

type aggregate struct {
	*expr.Accumulator
	slot int
}

func (b *builder) aggregate(step *plan.Aggregate) {
	g := &grouping{x: b.execution, keys: b.keySet(step.Keys), countsRepeats: step.CountsRepeats(), emitsBatches: b.emitsBatches}
	var arguments []syntax.Expr
	for _, total := range step.Totals {
		call, _ := total.Value.(*syntax.Call)
		compiled, err := b.compiler().Aggregate(call)
		if b.fail(err); err != nil {
			return
		}
		g.at, g.aggregates = step.Totals[0].Value.Position(), append(g.aggregates, aggregate{compiled.Start(), b.define(total.Variable)})
		if call.Star {
			arguments = append(arguments, &syntax.Literal{Value: schema.BoolValue(true)})
		} else if compiled.TakesBatches() {
			arguments = append(arguments, call.Args[0])
		}
	}
	if len(arguments) == len(g.aggregates) {
		g.arguments = b.batchExpressions(arguments...)
	}
	b.add(g)
}

func (g *grouping) accept(count uint64) (err error) {
	if count >= saturate.Max && g.countsRepeats {
		return tooManyRows(g.at)
	}
	n, err := g.groupOfRow()
	for i := 0; i < len(g.aggregates) && err == nil; i++ {
		err = g.aggregates[i].Add(&g.x.Env, n, g.x.row, count)
	}
	return err
}

// groupOfRow returns the group of the shared row, which it opens if that is new.
func (g *grouping) groupOfRow() (n int, err error) {
	if len(g.keys.slots) > 0 {
		n, _, err = g.keys.number()
	}
	if err == nil && n == g.groups {
		err = g.memory.charge(g.x, g.open(func(key int) schema.Value { return g.x.row[g.keys.slots[key]] }))
	}
	return n, err
}

func (g *grouping) acceptBatch(b *vector.Batch) (bool, error) {
	if g.arguments == nil || g.countsRepeats && anyUncountable(b.Counts) {
		return false, nil
	}
	arguments := g.arguments.eval(b, nil)
	if arguments == nil {
		return false, nil
	}
	groups, keys, err := g.keys.numberAll(b)
	if err == nil && g.keys.len() > g.groups {
		bytes := int64(0)
		g.firsts = appendFirsts(g.firsts[:0], groups, g.groups)
		for _, row := range g.firsts {
			bytes += g.open(func(key int) schema.Value { return keys[key].At(int(row)) })
		}
		err = g.memory.charge(g.x, bytes)
	}
	for i := 0; i < len(g.aggregates) && err == nil; i++ {
		err = g.aggregates[i].AddBatch(&g.x.Env, groups, arguments[i], b.Counts)
	}
	return true, err
}

func anyUncountable(counts []uint64) bool {
	var bits uint64
	for _, count := range counts {
		bits |= count
	}
	return bits >= saturate.Max && slices.Max(counts) >= saturate.Max
}

// open adds a group, and returns the bytes to charge for it.
func (g *grouping) open(key func(int) schema.Value) (bytes int64) {
	for i := range g.keys.slots {
		v := key(i)
		g.values.Add(v)
		bytes += g.x.Env.Size(v)
	}
	for _, a := range g.aggregates {
		a.AddGroup()
	}
	g.groups++
	return bytes + int64(len(g.aggregates))*expr.GroupBytes
}

func (g *grouping) key(group, i int) schema.Value { return *g.values.At(group*len(g.keys.slots) + i) }

func (g *grouping) held() int64 { return g.memory.bytes + g.keys.memory.bytes }

func (g *grouping) merge(worker sharedSink) error {
	other, _ := worker.(*grouping)
	for group := range other.groups {
		for i, slot := range g.keys.slots {
			g.x.row[slot] = other.key(group, i)
		}
		n, err := g.groupOfRow()
		for i := 0; i < len(g.aggregates) && err == nil; i++ {
			err = g.aggregates[i].Merge(&g.x.Env, n, other.aggregates[i].Accumulator, group)
		}
		if err = cmp.Or(err, g.x.Tick(1)); err != nil {
			return err
		}
	}
	return nil
}

func (g *grouping) end() (err error) {
	if g.ended = true; len(g.keys.slots) == 0 {
		_, err = g.groupOfRow()
	}
	g.keys.empty()
	return err
}

func (g *grouping) next() (_ uint64, err error) {
	if !g.ended || g.sent == g.groups {
		return 0, nil
	}
	if rows := min(kernel.BatchRows, g.groups-g.sent); g.emitsBatches && rows >= source.LeastBatch && g.fill(rows) {
		g.sent += rows
		return g.x.emit(&g.out), nil
	}
	for i, slot := range g.keys.slots {
		g.x.row[slot] = g.key(g.sent, i)
	}
	for _, a := range g.aggregates {
		if g.x.row[a.slot], err = a.Result(&g.x.Env, g.sent); err != nil {
			return 0, err
		}
	}
	g.sent++
	return 1, nil
}

// fill puts the next groups in a batch. If they do not fit one, it makes no more.
func (g *grouping) fill(rows int) (fits bool) {
	g.out.Columns, fits = g.out.Columns[:0], g.arguments != nil
	vector.Fill(vector.Resize(&g.out.Counts, rows), 1)
	for i := 0; i < len(g.keys.slots) && fits; i++ {
		column := g.out.AddColumn(g.keys.slots[i])
		for row := range column.MakeValues(rows) {
			column.Values[row] = g.key(g.sent+row, i)
		}
		fits = column.Narrow()
	}
	for i := 0; i < len(g.aggregates) && fits; i++ {
		column := g.out.AddColumn(g.aggregates[i].slot)
		for row := range column.MakeValues(rows) {
			// Only a percentile can fail here, and that takes no batches.
			column.Values[row], _ = g.aggregates[i].Result(&g.x.Env, g.sent+row)
		}
		fits = column.Narrow()
	}
	if !fits {
		g.emitsBatches = false
		g.x.atEnd(func() { g.emitsBatches = true })
	}
	return fits
}

func (g *grouping) reset() {
	for _, a := range g.aggregates {
		a.Release(&g.x.Env, g.x.keepsRoom)
	}
	g.keys.empty()
	if g.values.Empty(g.x.keepsRoom); !g.x.keepsRoom {
		g.out.Release()
	}
	g.groups, g.sent, g.ended = 0, 0, false
	g.memory.releaseAll(g.x)
}
