package expr

import (
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// aggregator is a built-in aggregate.
type aggregator struct {
	params []Type
	result Type // 0 for the type of the first argument
	start  func() stateList
	// ignoresRepeats means that DISTINCT changes nothing, so no set need be kept.
	ignoresRepeats bool
}

var aggregates = map[string]*aggregator{
	"count":          {params: []Type{Any}, result: Int, start: startAt(countState{})},
	"sum":            {params: []Type{Number}, result: Number, start: startAt(sumState{})},
	"avg":            {params: []Type{Number}, result: Float, start: startAt(avgState{})},
	"min":            {params: []Type{Any}, start: startAt(minMaxState{sign: -1}), ignoresRepeats: true},
	"max":            {params: []Type{Any}, start: startAt(minMaxState{sign: 1}), ignoresRepeats: true},
	"collect":        {params: []Type{Any}, result: List, start: startAt(collectState{})},
	"stDev":          {params: []Type{Number}, result: Float, start: startAt(stDevState{correction: 1})},
	"stDevP":         {params: []Type{Number}, result: Float, start: startAt(stDevState{})},
	"percentileCont": {params: []Type{Number, Number}, result: Float, start: startAt(percentileState{interpolates: true})},
	"percentileDisc": {params: []Type{Number, Number}, start: startAt(percentileState{})},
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
