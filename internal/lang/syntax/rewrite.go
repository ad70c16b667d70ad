package syntax

import "slices"

// Rewrite returns e with each expression in it replaced by what replace returns, from the
// leaves up. It changes no tree, and does not look inside patterns or subqueries.
func Rewrite(e Expr, replace func(Expr) Expr) Expr {
	return replace(MapOperands(e, func(operand Expr) Expr { return Rewrite(operand, replace) }))
}

// MapOperands returns a copy of e whose direct operands have been passed through f, in the order
// of the text. Where only a variable may stand, f must give a variable for a variable.
func MapOperands(e Expr, f func(Expr) Expr) Expr {
	m := operandMap(f)
	switch e := e.(type) {
	case *List:
		return &List{e.Pos, m.all(e.Items)}
	case *Map:
		return &Map{e.Pos, m.entries(e.Entries)}
	case *MapProjection:
		subject, _ := f(e.Subject).(*Variable)
		return &MapProjection{e.Pos, subject, e.All, m.entries(e.Entries)}
	case *Property:
		return &Property{e.Pos, f(e.Subject), e.Name}
	case *Index:
		return &Index{e.Pos, f(e.Subject), f(e.Index)}
	case *Slice:
		return &Slice{e.Pos, f(e.Subject), m.optional(e.From), m.optional(e.To)}
	case *HasLabels:
		return &HasLabels{e.Pos, f(e.Subject), e.Labels}
	case *Unary:
		return &Unary{e.Pos, e.Op, f(e.Operand)}
	case *Logical:
		return &Logical{e.Pos, e.Op, m.all(e.Operands)}
	case *Arithmetic:
		mapped := &Arithmetic{e.Pos, f(e.First), slices.Clone(e.Steps)}
		for i, step := range e.Steps {
			mapped.Steps[i].Operand = f(step.Operand)
		}
		return mapped
	case *Comparison:
		return &Comparison{e.Pos, m.all(e.Operands), e.Ops}
	case *Binary:
		return &Binary{e.Pos, e.Op, f(e.Left), f(e.Right)}
	case *IsNull:
		return &IsNull{e.Pos, f(e.Operand), e.Negated}
	case *Call:
		return &Call{e.Pos, e.Name, e.Distinct, e.Star, m.all(e.Args)}
	case *Case:
		mapped := &Case{Pos: e.Pos, Subject: m.optional(e.Subject)}
		for _, b := range e.Branches {
			mapped.Branches = append(mapped.Branches, Branch{f(b.When), f(b.Then)})
		}
		mapped.Else = m.optional(e.Else)
		return mapped
	case *ListComprehension:
		return &ListComprehension{e.Pos, m.iteration(e.Iteration), m.optional(e.Where), m.optional(e.Result)}
	case *Quantifier:
		return &Quantifier{e.Pos, e.Op, m.iteration(e.Iteration), m.optional(e.Where)}
	case *Reduce:
		return &Reduce{e.Pos, e.Accumulator, f(e.Initial), m.iteration(e.Iteration), f(e.Step)}
	}
	return e
}

type operandMap func(Expr) Expr

func (m operandMap) optional(e Expr) Expr {
	if e == nil {
		return nil
	}
	return m(e)
}

func (m operandMap) all(es []Expr) []Expr {
	mapped := slices.Clone(es)
	for i, e := range es {
		mapped[i] = m(e)
	}
	return mapped
}

func (m operandMap) entries(entries []Entry) []Entry {
	mapped := slices.Clone(entries)
	for i, entry := range entries {
		mapped[i].Value = m.optional(entry.Value)
	}
	return mapped
}

func (m operandMap) iteration(it Iteration) Iteration { return Iteration{it.Variable, m(it.List)} }
