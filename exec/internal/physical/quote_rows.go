package physical

import (
	"maps"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match/price"
)

// The prices of the steps that read nothing but their rows.

func (q *quoter) project(p *plan.Project, in load) load {
	out := in
	for _, a := range p.Assignments {
		s, alias := q.Price(a.Value, in.All), syntax.NameOf(a.Value)
		q.Work += in.All * s.Nested // it is measured
		if q.define(&out, a.Variable, s); in.Knows(alias) {
			out.Rows = out.With(a.Variable, in.Of(alias))
		}
		out = out.withItems(a.Variable, in.items[alias])
	}
	return out
}

func (l load) withItems(variable string, items *price.Spread) load {
	if items != nil {
		own := map[string]*price.Spread{variable: items}
		maps.Copy(own, l.items)
		l.items = own
	}
	return l
}

func (u *Unwind) quote(q *quoter, in load) load {
	s := q.Price(u.List, in.All)
	list := s.AsList()
	if _, isParameter := u.List.(*syntax.Parameter); !isParameter && syntax.NameOf(u.List) == "" {
		q.Work += in.All * s.Nested
	}
	out := in.times(list.Items, price.Endless)
	if items := in.items[syntax.NameOf(u.List)]; items != nil {
		out = in.times(list.Items, items.Rows)
		out.Rows = out.With(u.Variable, items)
	}
	q.define(&out, u.Variable, list.Item())
	return out
}

func (w *Window) quote(q *quoter, in load) load {
	taken := float64(w.Taken)
	out := in.times(1, q.starts*taken)
	out.Each, out.totalEach = min(out.Each, taken), min(out.totalEach, taken)
	out.total, out.repeats = min(out.total, q.starts*taken), min(out.repeats, taken)
	return out
}

// keys adds the work of filing the rows under some variables.
func (q *quoter) keys(variables []string, in load) {
	for _, v := range variables {
		q.Work += in.All * q.Variable(v).Key()
	}
}

// distinct prices the keeping of one row of each start for each combination of some variables.
func (q *quoter) distinct(variables []string, in load) load {
	q.keys(variables, in)
	combinations := 1.0
	for _, v := range variables {
		combinations = min(combinations*q.distinctValues(v, in), price.Endless)
	}
	out := in.times(1, q.starts*combinations)
	out.Each = min(out.Each, combinations)
	for _, v := range variables {
		if in.Knows(v) && in.Of(v).Distinct > 0 {
			out.Rows = out.With(v, out.Of(v).Capped(q.starts*q.otherCombinations(v, variables, in)))
		}
	}
	return out.withoutRepeats()
}

func (q *quoter) distinctValues(variable string, in load) float64 {
	if q.Query.NeverNull[variable] {
		return in.Of(variable).Distinct
	}
	// A spread says nothing of nulls, unless it is of all the rows.
	return in.Of(variable).Distinct + 1
}

func (q *quoter) otherCombinations(own string, variables []string, in load) float64 {
	combinations := 1.0
	for _, v := range variables {
		if v != own {
			combinations = min(combinations*q.distinctValues(v, in), price.Endless)
		}
	}
	return combinations
}

func (q *quoter) aggregate(a *plan.Aggregate, in load) load {
	out := q.distinct(a.Keys, in)
	if out.large, out.items = nil, nil; len(a.Keys) == 0 {
		out = startsOf(price.Starts[string](q.starts))
	}
	input := expr.Input{Rows: in.All, Total: in.total, InGroup: in.totalEach}
	for _, key := range a.Keys {
		q.Work += out.All * q.Variable(key).Nested
		q.define(&out, key, q.Variable(key))
		if in.Knows(key) && q.Query.NeverNull[key] {
			input.InGroup = min(input.InGroup, in.Of(key).Most*in.repeats)
		}
	}
	for _, total := range a.Totals {
		call, _ := total.Value.(*syntax.Call)
		if q.define(&out, total.Variable, q.Aggregate(call, input)); call.Name != "collect" {
			continue
		}
		switch v := syntax.NameOf(call.Args[0]); {
		case !in.Knows(v):
		case call.Distinct:
			out = out.withItems(total.Variable, in.Of(v).Capped(out.All))
		default:
			out = out.withItems(total.Variable, in.Of(v).Scaled(in.repeats, in.total))
		}
	}
	return out
}

func (s *Sort) quote(q *quoter, in load) load {
	out, comparing := in, 0.0
	for _, key := range s.Keys {
		shape := q.Price(key.Expr, in.All)
		comparing, q.Work = comparing+shape.Visit(), q.Work+2*in.All*shape.Nested
	}
	kept := max(1, float64(s.Window.Reach()))
	// Keys are computed by a step of their own.
	q.Work += in.All * (1 + q.held(in).Nested + comparing*expr.Comparisons(min(in.Each, kept)))
	out = out.times(1, q.starts*kept)
	out.Each = min(out.Each, kept)
	return out
}

func (l *LimitTies) quote(q *quoter, in load) load {
	for _, key := range l.Keys {
		visit := q.Price(key.Expr, in.All).Visit()
		q.Work += in.All * visit
	}
	q.keys(l.Groups, in)
	return in
}

func (q *quoter) optional(in load) load {
	matched := q.nested(q.node.Inner[0], in)
	out := in.times(max(1, matched.Each), in.All+matched.All)
	out = out.repeated(in, max(1, matched.totalEach), max(1, matched.repeats), in.All+matched.total)
	out.large = slices.Concat(in.large, matched.large)
	if optional, ok := q.node.Step.(*plan.Optional); ok {
		for _, v := range optional.Defines {
			if matched.Knows(v) {
				out.Rows = out.With(v, matched.Of(v))
			}
		}
	}
	return out
}

func (q *quoter) union(u *plan.Union, in load) load {
	var all load
	columns := make([]expr.Shape, len(u.Columns))
	for i, part := range q.node.Inner {
		rows := q.nested(part, in)
		all.All, all.Each, all.total, all.totalEach = all.All+rows.All, all.Each+rows.Each, all.total+rows.total, all.totalEach+rows.totalEach
		all.repeats = max(all.repeats, rows.repeats)
		for k, source := range u.Sources[i] {
			columns[k] = columns[k].Or(q.Variable(source))
		}
	}
	out := in.times(all.Each, all.All).repeated(in, all.totalEach, all.repeats, all.total)
	for k, column := range u.Columns {
		q.define(&out, column, columns[k])
	}
	return out
}

func (q *quoter) participants(p *plan.Participants, in load) load {
	var elements float64
	for _, e := range p.Elements {
		if elements++; e.Edges != "" {
			elements += q.Variable(e.Edges).Items
		}
	}
	out := in.times(elements, price.Endless).withoutRepeats()
	q.defineParticipants(&out, p)
	return out
}

func (q *quoter) defineParticipants(out *load, p *plan.Participants) {
	var longest int
	for _, e := range p.Elements {
		longest = max(longest, len(e.Name))
	}
	q.define(out, p.Name, expr.Text(float64(longest)))
	q.define(out, p.Node, expr.Element(expr.Node))
	q.define(out, p.Target, expr.Element(expr.Node))
}

func (c *Check) quote(q *quoter, in load) load {
	q.priceAll(c.Conditions, in.All)
	return in
}

func (*Raise) quote(_ *quoter, in load) load { return in }

// elements returns how many nodes or edges some variables hold, which may be lists of them.
func (q *quoter) elements(variables []string) (n float64) {
	for _, v := range variables {
		n += max(1, q.Variable(v).Items)
	}
	return n
}

func (u *Unique) quote(q *quoter, in load) load {
	q.Work += in.All * q.elements(u.Variables)
	return in
}

func (m *MakePath) quote(q *quoter, in load) load {
	q.makePath(&in, &m.Path, in.All)
	return in
}

func (q *quoter) makePath(l *load, p *plan.Path, times float64) {
	edges := q.elements(p.Parts)
	q.Work += times * edges
	q.define(l, p.Variable, expr.PathOf(edges))
}
