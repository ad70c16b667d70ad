package syntax

import "github.com/gstore-db/gstore/schema"

func (p *printer) expr(e Expr) {
	switch e := e.(type) {
	case *Logical:
		for i, operand := range e.Operands {
			p.writeIf(i > 0, " "+e.Op.String()+" ")
			p.operand(operand, e.precedence()+1)
		}
	case *Comparison:
		p.operand(e.Operands[0], bindsPredicate)
		for i, op := range e.Ops {
			p.write(" ", op.String(), " ")
			p.operand(e.Operands[i+1], bindsPredicate)
		}
	case *Binary:
		p.operand(e.Left, bindsPredicate)
		p.write(" ", e.Op.String(), " ")
		p.operand(e.Right, bindsSum)
	case *IsNull:
		p.operand(e.Operand, bindsPredicate)
		p.write(" IS ")
		p.writeIf(e.Negated, "NOT ")
		p.write("NULL")
	case *Arithmetic:
		p.operand(e.First, e.precedence()+1)
		for _, step := range e.Steps {
			p.write(" ", step.Op.String(), " ")
			p.operand(step.Operand, e.precedence()+1)
		}
	case *Unary:
		p.write(e.Op.String())
		p.writeIf(e.Op == Not, " ")
		p.parenthesised(e.Operand, e.Operand.precedence() < e.precedence() || e.Op == Subtract && isNumber(e.Operand))
	case *HasLabels:
		p.subject(e.Subject)
		p.labels(e.Labels)
	case *Property:
		p.subject(e.Subject)
		p.write(".", schema.QuoteName(e.Name))
	case *Index:
		p.subject(e.Subject)
		p.after("[", e.Index)
		p.write("]")
	case *Slice:
		p.subject(e.Subject)
		p.write("[")
		p.after("", e.From)
		p.write("..")
		p.after("", e.To)
		p.write("]")
	default:
		p.atom(e)
	}
}

func (p *printer) operand(e Expr, least precedence) { p.parenthesised(e, e.precedence() < least) }

// subject writes what a dot, a bracket or a label follows. A bare number would take a sign or a dot as its own.
func (p *printer) subject(e Expr) { p.parenthesised(e, e.precedence() < bindsAtom || isNumber(e)) }

func (p *printer) parenthesised(e Expr, needed bool) {
	p.writeIf(needed, "(")
	p.expr(e)
	p.writeIf(needed, ")")
}

func isNumber(e Expr) bool {
	literal, ok := e.(*Literal)
	return ok && literal.Value.IsNumber()
}

func (p *printer) atom(e Expr) {
	switch e := e.(type) {
	case *Literal:
		p.write(e.Value.String())
	case *Variable:
		p.variable(e.Name)
	case *Parameter:
		p.parameter(e.Name)
	case *List:
		p.list(e)
	case *Map:
		p.entries(false, e.Entries)
	case *MapProjection:
		p.expr(e.Subject)
		p.entries(e.All, e.Entries)
	case *Call:
		p.write(e.Name, "(")
		p.writeIf(e.Distinct, "DISTINCT ")
		p.writeIf(e.Star, "*")
		printList(p, ", ", e.Args)
		p.write(")")
	case *Case:
		p.write("CASE")
		p.after(" ", e.Subject)
		for _, b := range e.Branches {
			p.after(" WHEN ", b.When)
			p.after(" THEN ", b.Then)
		}
		p.after(" ELSE ", e.Else)
		p.write(" END")
	case *ListComprehension:
		p.write("[")
		p.iteration(e.Iteration)
		p.loopBody(e.Where, e.Result, "]")
	case *Quantifier:
		p.write(e.Op.String(), "(")
		p.iteration(e.Iteration)
		p.loopBody(e.Where, nil, ")")
	case *Reduce:
		p.write("reduce(")
		p.variable(e.Accumulator)
		p.after(" = ", e.Initial)
		p.write(", ")
		p.iteration(e.Iteration)
		p.loopBody(nil, e.Step, ")")
	case *PatternPredicate:
		p.path(e.Path)
	case *PatternComprehension:
		p.write("[")
		p.path(e.Path)
		p.loopBody(e.Where, e.Result, "]")
	case *Subquery:
		p.subquery(e)
	case *Planned:
		p.expr(e.Written)
	}
}

// parameter writes one that a plan has made of an operand as that operand, after which it is named.
func (p *printer) parameter(name string) {
	if operand := WrittenName(name); operand != name {
		p.write(operand)
	} else {
		p.write("$", schema.QuoteName(name))
	}
}

func (p *printer) list(e *List) {
	p.write("[")
	if len(e.Items) == 1 {
		p.parenthesised(e.Items[0], startsLikeIteration(e.Items[0]))
	} else {
		printList(p, ", ", e.Items)
	}
	p.write("]")
}

// startsLikeIteration reports whether e, alone in brackets, could be read as a list comprehension.
func startsLikeIteration(e Expr) bool {
	switch e := e.(type) {
	case *Logical:
		return startsLikeIteration(e.Operands[0])
	case *Comparison:
		return startsLikeIteration(e.Operands[0])
	case *IsNull:
		return startsLikeIteration(e.Operand)
	case *Binary:
		_, isVariable := e.Left.(*Variable)
		return isVariable && e.Op == In || startsLikeIteration(e.Left)
	}
	return false
}

func (p *printer) entries(all bool, entries []Entry) {
	p.write("{")
	p.writeIf(all, ".*")
	for i, entry := range entries {
		p.writeIf(all || i > 0, ", ")
		p.writeIf(entry.Value == nil, ".")
		p.write(schema.QuoteName(entry.Key))
		p.after(": ", entry.Value)
	}
	p.write("}")
}

func (p *printer) iteration(it Iteration) {
	p.variable(it.Variable)
	p.after(" IN ", it.List)
}

func (p *printer) loopBody(where, result Expr, closer string) {
	p.after(" WHERE ", where)
	p.after(" | ", result)
	p.write(closer)
}

func (p *printer) subquery(e *Subquery) {
	if e.Count {
		p.write("COUNT { ")
	} else {
		p.write("EXISTS { ")
	}
	if m := e.Query.SoleMatch(); m != nil && !m.Optional && m.Mode == schema.Plain {
		p.matchBody(m)
	} else {
		p.statement(e.Query)
	}
	p.write(" }")
}
