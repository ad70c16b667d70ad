package expr

import (
	"cmp"
	"math"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/stoppable"
	"github.com/gstore-db/gstore/schema"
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

func (c *countState) result(*Env, *Accumulator) (schema.Value, error) {
	return schema.IntValue(c.rows), nil
}

// sumState stays an integer until it meets a float.
type sumState struct{ sum schema.Value }

func (t *sumState) add(_ *Env, _ *Accumulator, v schema.Value, count uint64) (err error) {
	if count > 1 {
		factor := schema.FloatValue(float64(count))
		if v.Kind() == schema.KindInt && t.sum.Kind() == schema.KindInt {
			if count > math.MaxInt64 && v.Int() != 0 {
				return failf(ErrArithmetic, "%d * %d does not fit a 64-bit integer", v.Int(), count)
			}
			factor = schema.IntValue(int64(count))
		}
		if v, err = numberOp(syntax.Multiply, v, factor); err != nil {
			return err
		}
	}
	t.sum, err = numberOp(syntax.Add, t.sum, v)
	return err
}

func (t *sumState) result(*Env, *Accumulator) (schema.Value, error) { return t.sum, nil }

type avgState struct{ sum, rows float64 }

func (m *avgState) add(_ *Env, _ *Accumulator, v schema.Value, count uint64) error {
	m.sum, m.rows = m.sum+v.Float()*float64(count), m.rows+float64(count)
	return nil
}

func (m *avgState) result(*Env, *Accumulator) (schema.Value, error) {
	if m.rows == 0 {
		return null, nil
	}
	return schema.FloatValue(m.sum / m.rows), nil
}

// minMaxState keeps the least or the greatest value in the order of ORDER BY.
type minMaxState struct {
	sign int
	best schema.Value
}

func (e *minMaxState) add(env *Env, a *Accumulator, v schema.Value, _ uint64) error {
	if !e.best.IsNull() && env.Order(v, e.best)*e.sign <= 0 {
		return nil
	}
	e.best = v
	if growth := env.Size(v) - valueBytes - a.kept; growth > 0 {
		return a.keep(env, growth)
	}
	return nil
}

func (e *minMaxState) result(*Env, *Accumulator) (schema.Value, error) { return e.best, nil }

type collectState struct{ items []schema.Value }

func (c *collectState) add(env *Env, a *Accumulator, v schema.Value, count uint64) (err error) {
	c.items, err = env.appendCharging(func(bytes int64) error { return a.keep(env, bytes) }, c.items, v, count)
	return err
}

func (c *collectState) result(*Env, *Accumulator) (schema.Value, error) {
	return schema.ListValue(c.items), nil
}

// stDevState follows Welford's method with weights, which loses nothing to a large mean.
type stDevState struct {
	correction          float64 // 1 for a sample, 0 for a whole population
	rows, mean, squares float64
}

func (d *stDevState) add(_ *Env, _ *Accumulator, v schema.Value, count uint64) error {
	weight, gap := float64(count), v.Float()-d.mean
	d.rows += weight
	d.mean += gap * (weight / d.rows)
	d.squares += weight * gap * (v.Float() - d.mean)
	return nil
}

func (d *stDevState) result(*Env, *Accumulator) (schema.Value, error) {
	if d.rows < 2 {
		return schema.FloatValue(0), nil
	}
	return schema.FloatValue(math.Sqrt(d.squares / (d.rows - d.correction))), nil
}

type percentileState struct {
	interpolates bool
	countState
	samples []sample
}

type sample struct {
	value schema.Value
	count int64
}

func (p *percentileState) add(env *Env, a *Accumulator, v schema.Value, count uint64) error {
	err := cmp.Or(p.countState.add(env, a, v, count), a.keep(env, valueBytes+8))
	if err == nil {
		p.samples, err = grow(env, p.samples, 1)
	}
	if err == nil {
		p.samples = append(p.samples, sample{v, int64(count)})
	}
	return err
}

func (p *percentileState) result(env *Env, a *Accumulator) (schema.Value, error) {
	stoppable.Sort(p.samples, env, func(x, y sample) int { return schema.Order(x.value, y.value) })
	if env.err != nil || p.rows == 0 {
		return null, env.err
	}
	if !p.interpolates {
		return p.atRank(math.Ceil(a.fraction*float64(p.rows)) - 1), nil
	}
	rank, part := math.Modf(a.fraction * float64(p.rows-1))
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
