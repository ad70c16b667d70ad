package physical

import (
	"slices"
	"strconv"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// expressionFacts remembers what a plan's expressions say by themselves. It is filled as bounds need it.
type expressionFacts struct {
	definitions map[string]syntax.Expr // of the variables that are computed
	lengths     map[syntax.Expr]func() uint64
	loops       map[*Subquery][][]syntax.Iteration
}

func (p *Plan) expressionFacts() *expressionFacts {
	if p.expressions == nil {
		p.expressions = &expressionFacts{map[string]syntax.Expr{}, map[syntax.Expr]func() uint64{}, map[*Subquery][][]syntax.Iteration{}}
		p.Main.Walk(func(n *Node) {
			if project, ok := n.Step.(*plan.Project); ok {
				for _, a := range project.Assignments {
					p.expressions.definitions[a.Variable] = a.Value
				}
			}
		})
	}
	return p.expressions
}

// original returns the variable of which another is a copy, or else that one.
func (p *Plan) original(variable string) string {
	if source := syntax.NameOf(p.expressionFacts().definitions[variable]); source != "" {
		return p.original(source)
	}
	return variable
}

func (b *bounder) spreadOf(in flow, variable string) spread { return in.spreadOf(b.original(variable)) }

// listOfUpTo is a list of which only the length is known.
func listOfUpTo(longest uint64, measured bool) spread {
	return spread{isList: true, longest: longest, measured: measured, items: unlimited, values: unlimited, repeats: unlimited}
}

func (s spread) named(variable string) spread {
	s.variable = variable
	return s
}

// subqueryName stands for the list that a subquery makes. No variable has such a name.
func subqueryName(number int) string { return strconv.Itoa(number) }

// list returns what is known of the items of an expression in some rows.
func (b *bounder) list(in flow, e syntax.Expr) spread {
	known := func(name string) spread {
		if i := in.position(name); i >= 0 && in.spreads[i].isList {
			return in.spreads[i]
		}
		return listOfUpTo(unlimited, false)
	}
	facts := b.expressionFacts()
	switch e := e.(type) {
	case *syntax.Variable:
		if definition := facts.definitions[e.Name]; definition != nil {
			return b.list(in, definition)
		}
		return known(e.Name)
	case *syntax.Planned:
		return known(subqueryName(e.Number))
	}
	if facts.lengths[e] == nil {
		facts.lengths[e] = b.mostItems(e)
	}
	if longest := facts.lengths[e](); longest < unlimited {
		return listOfUpTo(longest, false)
	}
	return b.derivedList(in, e)
}

// derivedList is list for an expression that makes one list of others.
func (b *bounder) derivedList(in flow, e syntax.Expr) spread {
	switch e := e.(type) {
	case *syntax.ListComprehension:
		s := b.list(in, e.List)
		if e.Result != nil {
			s.values, s.repeats = unlimited, unlimited
		}
		return s
	case *syntax.Slice:
		s := b.list(in, e.Subject)
		if to, ok := e.To.(*syntax.Literal); ok && to.Value.Kind() == schema.KindInt && to.Value.Int() >= 0 {
			s.longest = min(s.longest, uint64(to.Value.Int()))
		}
		return s
	case *syntax.Call:
		if slices.Contains([]string{"tail", "reverse", "nodes", "relationships"}, e.Name) && len(e.Args) == 1 {
			return b.list(in, e.Args[0])
		}
	case *syntax.Arithmetic:
		// Each operand may be a value that is added as one item. No other operator makes a list.
		first := b.list(in, e.First)
		sum := listOfUpTo(max(1, first.longest), first.measured)
		for _, step := range e.Steps {
			next := b.list(in, step.Operand)
			sum.longest, sum.measured = saturate.Add(sum.longest, max(1, next.longest)), sum.measured || next.measured
		}
		return sum
	}
	return listOfUpTo(unlimited, false)
}

// collected adds to the groups of an aggregate the lists that it collects.
func (b *bounder) collected(a *plan.Aggregate, in, groups flow) flow {
	for _, total := range a.Totals {
		call, _ := total.Value.(*syntax.Call)
		if call.Name != "collect" {
			continue
		}
		item, list := b.spreadOf(in, syntax.NameOf(call.Args[0])), listOfUpTo(in.total, in.measured)
		if list.items, list.values, list.repeats = in.total, item.values, item.repeats; call.Distinct {
			list.longest, list.repeats = in.rows, min(item.repeats, groups.total)
			if b.now {
				list.longest = min(list.longest, item.values)
			}
			if groups.total == groups.rows {
				list.items = min(list.items, in.rows)
			}
		}
		list.measured = list.measured || b.now
		groups = groups.with(list.named(total.Variable))
	}
	return groups
}

// path adds the length of a named path, as that of the list of its nodes.
func (b *bounder) path(p *plan.Path, in flow) flow {
	nodes := listOfUpTo(1, false)
	for _, part := range p.Parts {
		edges := listOfUpTo(1, false)
		if i := in.position(part); i >= 0 {
			edges = in.spreads[i]
		}
		nodes.longest, nodes.measured = saturate.Add(nodes.longest, edges.longest), nodes.measured || edges.measured
	}
	return in.with(nodes.named(p.Variable))
}

// subqueries takes in those of a step, and returns its input with the lists that they make.
func (b *bounder) subqueries(n *Node, in flow) (flow, error) {
	for i := range n.Subqueries {
		s := &n.Subqueries[i]
		var items uint64
		var measured bool
		for _, loops := range b.loopsAround(n, s) {
			starts := in.withoutRepeats()
			for _, loop := range loops {
				starts = starts.unwind(b.list(starts, loop.List), loop.Variable)
			}
			if s.Repeated && !s.InLoop || repeatsItsExpressions(n.Step) {
				starts = starts.endless()
			}
			rows, err := b.nested(s.Pipeline, starts)
			if err != nil {
				return in, err
			}
			items, measured = saturate.Add(items, rows.total), measured || rows.measured
		}
		if list := listOfUpTo(items, measured); s.Kind == plan.List {
			if in.rows == in.total && !s.Repeated {
				list.items = items
			}
			in = in.with(list.named(subqueryName(s.Number)))
		}
	}
	return in, nil
}

// repeatsItsExpressions reports whether a step may evaluate them any number of times for one row.
func repeatsItsExpressions(step Step) bool {
	switch step.(type) {
	case *Traverse, *Merge:
		return true
	}
	return false
}

var noLoops = [][]syntax.Iteration{nil}

// loopsAround returns, for each place of a subquery in a step, the loops that it is in, from the outside in.
func (p *Plan) loopsAround(n *Node, s *Subquery) [][]syntax.Iteration {
	if !s.InLoop {
		return noLoops
	}
	known := p.expressionFacts().loops
	var visit func(e syntax.Node, around []syntax.Iteration)
	visit = func(e syntax.Node, around []syntax.Iteration) {
		var loop syntax.Iteration
		var outside syntax.Expr
		switch e := e.(type) {
		case *syntax.Planned:
			if e.Number == s.Number {
				known[s] = append(known[s], around)
			}
			return
		case *syntax.ListComprehension:
			loop = e.Iteration
		case *syntax.Quantifier:
			loop = e.Iteration
		case *syntax.Reduce:
			loop, outside = e.Iteration, e.Initial
		}
		syntax.EachChild(e, func(child syntax.Node) {
			if loop.List == nil || child == loop.List || child == outside {
				visit(child, around)
			} else {
				visit(child, append(slices.Clip(around), loop))
			}
		})
	}
	if known[s] == nil {
		for _, e := range n.Step.Expressions() {
			visit(*e, nil)
		}
	}
	return known[s]
}
