package syntax

import "github.com/gstore-db/gstore/schema"

func (p *parser) expr() Expr { return p.nested(bindsOr) }

// nested reads an expression one level further down.
func (p *parser) nested(least precedence) Expr {
	p.checkDepth(p.depth)
	p.depth++
	e := p.exprWithPrecedence(least)
	p.depth--
	return e
}

func (p *parser) checkDepth(depth int) {
	if depth > schema.MaxNesting && p.err == nil {
		p.fail(tooDeep(p.pos()))
	}
}

// exprWithPrecedence reads an expression whose operators bind at least as tightly as least.
func (p *parser) exprWithPrecedence(least precedence) Expr {
	start := p.pos()
	left := p.prefixed(least)
	for links := 0; ; links++ {
		p.checkDepth(links)
		binds, ok := p.infixPrecedence()
		switch {
		case !ok || binds < least:
			return left
		case binds <= bindsAnd:
			left = p.logical(start, left)
		case binds == bindsComparison:
			left = p.comparison(start, left)
		case binds == bindsPredicate:
			left = p.predicate(left)
		default:
			left = p.arithmetic(start, left, binds)
		}
	}
}

func (p *parser) infixPrecedence() (precedence, bool) {
	if p.isOneOf(0, ",", ")", "]", "}") {
		return 0, false
	}
	if op, ok := p.infix(); ok {
		return operators[op].binds, true
	}
	if _, ok := p.comparisonOp(); ok {
		return bindsComparison, true
	}
	return bindsPredicate, p.is(0, "IS")
}

// infix returns the operator that starts at the next token.
func (p *parser) infix() (Operator, bool) {
	switch {
	case p.is(0, "STARTS"):
		return StartsWith, true
	case p.is(0, "ENDS"):
		return EndsWith, true
	}
	for op := Or; op <= Power; op++ {
		if op != Not && p.is(0, op.String()) {
			return op, true
		}
	}
	return 0, false
}

func (p *parser) comparisonOp() (schema.Op, bool) {
	for op := schema.OpEqual; op <= schema.OpGreaterOrEqual; op++ {
		if p.is(0, op.String()) {
			return op, true
		}
	}
	return 0, false
}

func (p *parser) logical(start Pos, first Expr) Expr {
	op, _ := p.infix()
	e := &Logical{start, op, []Expr{first}}
	for p.accept(op.String()) {
		e.Operands = append(e.Operands, p.exprWithPrecedence(e.precedence()+1))
	}
	return e
}

func (p *parser) comparison(start Pos, first Expr) Expr {
	e := &Comparison{Pos: start, Operands: []Expr{first}}
	for op, ok := p.comparisonOp(); ok; op, ok = p.comparisonOp() {
		p.take()
		e.Ops, e.Operands = append(e.Ops, op), append(e.Operands, p.exprWithPrecedence(bindsPredicate))
	}
	return e
}

func (p *parser) predicate(left Expr) Expr {
	at := p.pos()
	if p.accept("IS") {
		e := &IsNull{at, left, p.accept("NOT")}
		if p.isOneOf(0, ":", "TYPED") {
			p.unsupported(at, "tests with IS other than IS NULL and IS NOT NULL")
		}
		p.expect("NULL")
		return e
	}
	op, _ := p.infix()
	p.take()
	if op == StartsWith || op == EndsWith {
		p.expect("WITH")
	}
	return &Binary{at, op, left, p.exprWithPrecedence(bindsSum)}
}

func (p *parser) arithmetic(start Pos, first Expr, binds precedence) Expr {
	e := &Arithmetic{Pos: start, First: first}
	for op, ok := p.infix(); ok && operators[op].binds == binds; op, ok = p.infix() {
		at := p.pos()
		p.take()
		e.Steps = append(e.Steps, Step{at, op, p.exprWithPrecedence(binds + 1)})
	}
	return e
}

func (p *parser) prefixed(least precedence) Expr {
	at := p.pos()
	switch {
	case p.is(0, "NOT") && least > bindsNot:
		p.failf(at, "NOT needs parentheses here")
	case p.accept("NOT"):
		return &Unary{at, Not, p.nested(bindsNot)}
	case p.is(0, "-") && p.kind(1) == numberToken:
		return p.postfixed(p.number())
	case p.accept("-"):
		return &Unary{at, Subtract, p.nested(bindsSign)}
	case p.accept("+"):
		return &Unary{at, Add, p.nested(bindsSign)}
	}
	return p.postfixed(p.atom())
}

func (p *parser) postfixed(e Expr) Expr {
	for links := 0; ; links++ {
		p.checkDepth(links)
		switch at := p.pos(); {
		case p.accept("."):
			at = p.pos()
			e = &Property{at, e, p.key("a property name")}
			if p.is(0, "(") {
				p.unsupported(at, "the function "+Shorten(Print(e))+"(); no function has a namespace")
			}
		case p.accept("["):
			e = p.subscript(at, e)
		case p.is(0, ":"):
			return &HasLabels{at, e, p.labels()}
		default:
			return e
		}
	}
}

func (p *parser) subscript(at Pos, subject Expr) Expr {
	var from Expr
	if !p.is(0, "..") {
		from = p.expr()
	}
	if !p.accept("..") {
		p.expect("]")
		return &Index{at, subject, from}
	}
	slice := &Slice{Pos: at, Subject: subject, From: from}
	if !p.is(0, "]") {
		slice.To = p.expr()
	}
	p.expect("]")
	return slice
}
