package expr

import (
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// aggregator is a built-in aggregate.
type aggregator struct {
	params []Type
	result Type // 0 for the type of the first argument
	start  func() aggregateState
	// ignoresRepeats means that DISTINCT changes nothing, so no set need be kept.
	ignoresRepeats bool
}

// aggregateState is the state of an aggregate for one group.
type aggregateState interface {
	// add takes a value that is not null, count times over.
	add(env *Env, a *Accumulator, v schema.Value, count uint64) error
	result(env *Env, a *Accumulator) (schema.Value, error)
}

var aggregates = map[string]*aggregator{
	"count":          {params: []Type{Any}, result: Int, start: func() aggregateState { return new(countState) }},
	"sum":            {params: []Type{Number}, result: Number, start: func() aggregateState { return &sumState{schema.IntValue(0)} }},
	"avg":            {params: []Type{Number}, result: Float, start: func() aggregateState { return new(avgState) }},
	"min":            {params: []Type{Any}, start: func() aggregateState { return &minMaxState{sign: -1} }, ignoresRepeats: true},
	"max":            {params: []Type{Any}, start: func() aggregateState { return &minMaxState{sign: 1} }, ignoresRepeats: true},
	"collect":        {params: []Type{Any}, result: List, start: func() aggregateState { return new(collectState) }},
	"stDev":          {params: []Type{Number}, result: Float, start: func() aggregateState { return &stDevState{correction: 1} }},
	"stDevP":         {params: []Type{Number}, result: Float, start: func() aggregateState { return new(stDevState) }},
	"percentileCont": {params: []Type{Number, Number}, result: Float, start: func() aggregateState { return &percentileState{interpolates: true} }},
	"percentileDisc": {params: []Type{Number, Number}, start: func() aggregateState { return new(percentileState) }},
}

// IsAggregate reports whether e itself is a call of an aggregate.
func IsAggregate(e syntax.Expr) bool {
	call, ok := e.(*syntax.Call)
	return ok && aggregates[call.Name] != nil
}

// Aggregate is a compiled call of an aggregate. Like an [Expr], it holds no state of a run.
type Aggregate struct {
	Type     Type
	kind     *aggregator
	at       syntax.Pos
	args     []*Expr
	distinct bool
}

// Aggregate compiles a call for which [IsAggregate] holds. The arguments are compiled in c's scope.
func (c *Compiler) Aggregate(e *syntax.Call) (*Aggregate, error) {
	for _, arg := range e.Args {
		if uses := UsesOf(arg); uses.Aggregates {
			return nil, syntax.Errorf(arg, "an aggregate cannot be used inside another")
		} else if uses.Random {
			return nil, syntax.Errorf(arg, "a random value cannot be used inside an aggregate; name it in a WITH first")
		}
	}
	kind := aggregates[e.Name]
	a := &Aggregate{Type: kind.result, kind: kind, at: e.Pos, distinct: e.Distinct && !kind.ignoresRepeats}
	if e.Star {
		a.args = []*Expr{constant(schema.BoolValue(true))}
		return a, nil
	}
	var err error
	if a.args, err = c.arguments(e, kind.params, 0); err != nil {
		return nil, err
	}
	if a.Type == 0 {
		a.Type = a.args[0].Type
	}
	return a, nil
}

// Accumulator computes an aggregate for one group.
type Accumulator struct {
	of       *Aggregate
	state    aggregateState
	seen     map[string]struct{}
	fraction float64 // the second argument of a percentile
	kept     int64   // bytes charged
}

// AccumulatorBytes is about what a new [Accumulator] takes. The caller charges it for each group.
const AccumulatorBytes = 96

// Start returns an accumulator that has seen no row.
func (a *Aggregate) Start() *Accumulator { return &Accumulator{of: a, state: a.kind.start()} }

// Add takes in count equal rows.
func (a *Accumulator) Add(env *Env, row []schema.Value, count uint64) error {
	if count == 0 {
		return nil
	}
	v, err := a.of.args[0].Eval(env, row)
	if err != nil || v.IsNull() {
		return err
	}
	if len(a.of.args) > 1 {
		if err := a.readFraction(env, row); err != nil {
			return withPosition(a.of.at, err)
		}
	}
	if a.of.distinct {
		if isNew, err := a.addDistinct(env, v); err != nil || !isNew {
			return err
		}
		count = 1
	}
	if err = a.state.add(env, a, v, count); env.err != nil {
		return env.err
	}
	return withPosition(a.of.at, err)
}

// Result returns the aggregate of the rows so far.
func (a *Accumulator) Result(env *Env) (schema.Value, error) { return a.state.result(env, a) }

// Release gives back the memory that Add charged.
func (a *Accumulator) Release(env *Env) {
	env.Budget.Release(a.kept)
	a.kept = 0
}

func (a *Accumulator) keep(env *Env, bytes int64) error {
	err := env.charge(bytes)
	if err == nil {
		a.kept += bytes
	}
	return err
}

func (a *Accumulator) addDistinct(env *Env, v schema.Value) (isNew bool, err error) {
	env.key = env.AppendKey(env.key[:0], v)
	if _, ok := a.seen[string(env.key)]; ok {
		return false, env.err
	}
	if err := a.keep(env, entryBytes+int64(len(env.key))); err != nil {
		return false, err
	}
	if a.seen == nil {
		a.seen = map[string]struct{}{}
	}
	a.seen[string(env.key)] = struct{}{}
	return true, nil
}

func (a *Accumulator) readFraction(env *Env, row []schema.Value) error {
	v, err := a.of.args[1].Eval(env, row)
	if err != nil {
		return err
	}
	if a.fraction = v.Float(); v.IsNumber() && 0 <= a.fraction && a.fraction <= 1 {
		return nil
	}
	return failf(ErrArgument, "a percentile must be from 0 to 1, not %s", v)
}
