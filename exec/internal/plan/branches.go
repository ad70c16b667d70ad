package plan

import (
	"cmp"
	"slices"
)

// Optional is OPTIONAL MATCH: it gives the rows of its body, or else one in which the body's variables are null.
type Optional struct {
	noExpressions
	Body    *Pipeline
	Defines []string
}

func (*Optional) String() string { return "optional" }

func (o *Optional) needs(later Demand, pass *demandPass) Demand {
	inner := later
	if later.Sort != nil {
		inner = Demand{Repeats: later.Repeats}
	}
	pass.pipeline(o.Body, inner)
	return later.orderedBy(notReading(o.Defines))
}

// Union gives the rows of each of its parts in turn.
type Union struct {
	noExpressions
	Parts   []*Pipeline
	Columns []string
	Sources [][]string // for each part, the variable that it has for each column
	// Purpose, if set, describes one that the planner has made.
	Purpose string
}

func (u *Union) String() string { return cmp.Or(u.Purpose, "union") }

func (u *Union) needs(later Demand, pass *demandPass) Demand {
	if later.Sort != nil {
		later = Demand{Repeats: later.Repeats}
	}
	for i, part := range slices.Backward(u.Parts) {
		pass.use(u.Sources[i]...)
		pass.pipeline(part, later)
	}
	return later.filtered()
}
