package expr

import (
	"cmp"
	"math"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/stoppable"
	"github.com/gstore-db/gstore/schema"
)

// The states of the built-in aggregates. Those that merge are found by a type assertion, which would fail silently.
var (
	_ aggregateState = (*countState)(nil)
	_ aggregateState = (*sumState)(nil)
	_ aggregateState = (*avgState)(nil)
	_ aggregateState = (*minMaxState)(nil)
	_ aggregateState = (*collectState)(nil)
	_ aggregateState = (*stDevState)(nil)
	_ aggregateState = (*percentileState)(nil)

	_ mergingState = (*countState)(nil)
	_ mergingState = (*sumState)(nil)
	_ mergingState = (*avgState)(nil)
	_ mergingState = (*minMaxState)(nil)
	_ mergingState = (*stDevState)(nil)
)

// countState counts rows.
type countState struct{ rows int64 }

func (c *countState) add(_ *Env, _ *Accumulator, _ schema.Value, count uint64) error {
	if count > uint64(math.MaxInt64-c.rows) {
		return failf(ErrArithmetic, "the number of rows does not fit a 64-bit integer")
	}
	c.rows += int64(count)
	return nil
}

func (c *countState) result(*Env) (schema.Value, error) {
	return schema.IntValue(c.rows), nil
}

func (c *countState) merge(env *Env, a *Accumulator, other aggregateState) error {
	rows, _ := other.result(env)
	return c.add(env, a, null, uint64(rows.Int()))
}

// sumState stays an integer until it meets a float.
type sumState struct {
	integer int64
	float   float64
	isFloat bool
}

func (t *sumState) value() schema.Value {
	if t.isFloat {
		return schema.FloatValue(t.float)
	}
	return schema.IntValue(t.integer)
}

func (t *sumState) set(sum schema.Value) {
	t.integer, t.float, t.isFloat = sum.Int(), sum.Float(), sum.Kind() == schema.KindFloat
}

func (t *sumState) merge(env *Env, a *Accumulator, other aggregateState) error {
	sum, _ := other.result(env)
	return t.add(env, a, sum, 1)
}

func (t *sumState) add(_ *Env, _ *Accumulator, v schema.Value, count uint64) (err error) {
	if count > 1 {
		factor := schema.FloatValue(float64(count))
		if v.Kind() == schema.KindInt && !t.isFloat {
			if count > math.MaxInt64 && v.Int() != 0 {
				return failf(ErrArithmetic, "%d * %d does not fit a 64-bit integer", v.Int(), count)
			}
			factor = schema.IntValue(int64(count))
		}
		if v, err = numberOp(syntax.Multiply, v, factor); err != nil {
			return err
		}
	}
	v, err = numberOp(syntax.Add, t.value(), v)
	t.set(v)
	return err
}

func (t *sumState) result(*Env) (schema.Value, error) { return t.value(), nil }

type avgState struct{ sum, rows float64 }

func (m *avgState) add(_ *Env, _ *Accumulator, v schema.Value, count uint64) error {
	m.addFloat(v.Float(), count)
	return nil
}

func (m *avgState) addFloat(x float64, count uint64) {
	m.sum, m.rows = m.sum+x*float64(count), m.rows+float64(count)
}

func (m *avgState) merge(_ *Env, _ *Accumulator, other aggregateState) error {
	o, _ := other.(*avgState)
	m.sum, m.rows = m.sum+o.sum, m.rows+o.rows
	return nil
}

func (m *avgState) result(*Env) (schema.Value, error) {
	if m.rows == 0 {
		return null, nil
	}
	return schema.FloatValue(m.sum / m.rows), nil
}

// minMaxState keeps the least or the greatest value in the order of ORDER BY.
type minMaxState struct {
	sign int
	best schema.Value
	kept int64 // bytes charged
}

func (e *minMaxState) add(env *Env, a *Accumulator, v schema.Value, _ uint64) error {
	if !e.best.IsNull() && env.Order(v, e.best)*e.sign <= 0 {
		return nil
	}
	e.best = v
	if growth := env.Size(v) - valueBytes - e.kept; growth > 0 {
		e.kept += growth
		return a.keep(env, growth)
	}
	return nil
}

func (e *minMaxState) merge(env *Env, a *Accumulator, other aggregateState) error {
	if best, _ := other.result(env); !best.IsNull() {
		return e.add(env, a, best, 1)
	}
	return nil
}

func (e *minMaxState) result(*Env) (schema.Value, error) { return e.best, nil }

type collectState struct{ items []schema.Value }

func (c *collectState) add(env *Env, a *Accumulator, v schema.Value, count uint64) (err error) {
	c.items, err = env.appendCharging(func(bytes int64) error { return a.keep(env, bytes) }, c.items, v, count)
	return err
}

func (c *collectState) result(*Env) (schema.Value, error) {
	return schema.ListValue(c.items), nil
}

// stDevState follows Welford's method with weights, which loses nothing to a large mean.
type stDevState struct {
	correction          float64 // 1 for a sample, 0 for a whole population
	rows, mean, squares float64
}

func (d *stDevState) add(_ *Env, _ *Accumulator, v schema.Value, count uint64) error {
	d.addMean(v.Float(), float64(count))
	return nil
}

func (d *stDevState) addMean(x, weight float64) {
	gap := x - d.mean
	d.rows += weight
	d.mean += gap * (weight / d.rows)
	d.squares += weight * gap * (x - d.mean)
}

func (d *stDevState) merge(_ *Env, _ *Accumulator, other aggregateState) error {
	if o, _ := other.(*stDevState); o.rows > 0 {
		d.addMean(o.mean, o.rows)
		d.squares += o.squares
	}
	return nil
}

func (d *stDevState) result(*Env) (schema.Value, error) {
	if d.rows < 2 {
		return schema.FloatValue(0), nil
	}
	return schema.FloatValue(math.Sqrt(d.squares / (d.rows - d.correction))), nil
}

type percentileState struct {
	interpolates bool
	fraction     float64
	counted      countState
	samples      []sample
}

type sample struct {
	value schema.Value
	count int64
}

func (p *percentileState) add(env *Env, a *Accumulator, v schema.Value, count uint64) error {
	p.fraction = a.fraction
	err := cmp.Or(p.counted.add(env, a, v, count), a.keep(env, valueBytes+8))
	if err == nil {
		p.samples, err = grow(env, p.samples, 1)
	}
	if err == nil {
		p.samples = append(p.samples, sample{v, int64(count)})
	}
	return err
}

func (p *percentileState) result(env *Env) (schema.Value, error) {
	stoppable.Sort(p.samples, env, func(x, y sample) int { return schema.Order(x.value, y.value) })
	if env.err != nil || p.counted.rows == 0 {
		return null, env.err
	}
	if !p.interpolates {
		return p.atRank(math.Ceil(p.fraction*float64(p.counted.rows)) - 1), nil
	}
	rank, part := math.Modf(p.fraction * float64(p.counted.rows-1))
	low, high := p.atRank(rank).Float(), p.atRank(rank+1).Float()
	if part == 0 || low == high {
		return schema.FloatValue(low), nil
	}
	return schema.FloatValue(low + part*(high-low)), nil
}

// atRank counts from 0, and stops at either end.
func (p *percentileState) atRank(rank float64) schema.Value {
	var passed int64
	for _, s := range p.samples {
		if passed += s.count; float64(passed) > rank {
			return s.value
		}
	}
	return p.samples[len(p.samples)-1].value
}
