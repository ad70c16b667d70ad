package syntax

import (
	"cmp"

	"github.com/gstore-db/gstore/schema"
)

func (p *parser) atom() Expr {
	switch at := p.pos(); {
	case p.kind(0) == numberToken:
		return p.number()
	case p.kind(0) == stringToken:
		return &Literal{at, schema.StringValue(p.unquote())}
	case p.isName(0):
		return p.wordAtom()
	case p.is(0, "$"):
		return p.parameter()
	case p.is(0, "{"):
		return p.mapLiteral()
	case p.is(0, "["):
		return p.bracketed()
	case p.startsPath(0):
		return &PatternPredicate{at, p.readPath(p.chain())}
	case p.accept("("):
		e := p.expr()
		p.expect(")")
		return e
	default:
		p.expected("an expression")
		return &Literal{Pos: at}
	}
}

// wordAtom reads an atom that starts with a word or a quoted name.
func (p *parser) wordAtom() Expr {
	at := p.pos()
	switch {
	case p.accept("NULL"):
		return &Literal{Pos: at}
	case p.accept("TRUE"):
		return &Literal{at, schema.BoolValue(true)}
	case p.accept("FALSE"):
		return &Literal{at, schema.BoolValue(false)}
	case p.accept("CASE"):
		return p.caseBody(at)
	case p.kind(0) == wordToken && p.is(1, "("):
		return p.call()
	case p.is(1, "{") && p.isOneOf(0, "EXISTS", "COUNT", "COLLECT") && !p.startsProjectionEntry(2):
		return p.subquery()
	}
	v := p.variable()
	if p.accept("{") {
		return p.mapProjection(v)
	}
	return v
}

func (p *parser) variable() *Variable {
	p.lastVariable = p.next
	return &Variable{p.pos(), p.name("a variable")}
}

func (p *parser) caseBody(at Pos) Expr {
	e := &Case{Pos: at}
	if !p.is(0, "WHEN") {
		e.Subject = p.expr()
	}
	for len(e.Branches) == 0 || p.is(0, "WHEN") {
		p.expect("WHEN")
		when := p.expr()
		p.expect("THEN")
		e.Branches = append(e.Branches, Branch{when, p.expr()})
	}
	e.Else = p.exprAfter("ELSE")
	p.expect("END")
	return e
}

// exprAfter reads a keyword or symbol and an expression, or returns nil if that does not come next.
func (p *parser) exprAfter(opener string) Expr {
	if !p.accept(opener) {
		return nil
	}
	return p.expr()
}

func (p *parser) mapLiteral() *Map {
	e := &Map{Pos: p.pos()}
	p.expect("{")
	p.enclosed("}", func() { e.Entries = append(e.Entries, p.entry()) })
	return e
}

func (p *parser) entry() Entry {
	key := p.key("a key")
	p.expect(":")
	return Entry{key, p.expr()}
}

func (p *parser) startsProjectionEntry(ahead int) bool {
	return p.isOneOf(ahead, ".", "}") || p.isName(ahead) && p.isOneOf(ahead+1, ":", ",", "}")
}

func (p *parser) mapProjection(subject *Variable) Expr {
	e := &MapProjection{Pos: subject.Pos, Subject: subject}
	p.enclosed("}", func() {
		switch {
		case p.accept(".", "*"):
			e.All = true
		case p.accept("."):
			e.Entries = append(e.Entries, Entry{Key: p.key("a property name")})
		case p.is(1, ":"):
			e.Entries = append(e.Entries, p.entry())
		default:
			v := p.variable()
			e.Entries = append(e.Entries, Entry{v.Name, v})
		}
	})
	return e
}

// bracketed reads a list or a comprehension.
func (p *parser) bracketed() Expr {
	at := p.pos()
	p.expect("[")
	switch {
	case p.isName(0) && p.is(1, "IN") && !p.isOneOf(0, "NULL", "TRUE", "FALSE") && !p.groupContains(","):
		e := &ListComprehension{at, p.iteration(), p.exprAfter("WHERE"), p.exprAfter("|")}
		p.expect("]")
		return e
	case (p.startsPath(0) || p.isName(0) && p.is(1, "=") && p.startsPath(2)) && p.groupContains("|"):
		e := &PatternComprehension{Pos: at, Path: p.readPath(p.path()), Where: p.exprAfter("WHERE")}
		p.expect("|")
		e.Result = p.expr()
		p.expect("]")
		return e
	}
	e := &List{Pos: at}
	p.enclosed("]", func() { e.Items = append(e.Items, p.expr()) })
	return e
}

// groupContains reports whether symbol comes before the closing bracket, outside any inner group.
func (p *parser) groupContains(symbol string) bool {
	for ahead := 0; p.kind(ahead) > faultToken && !p.isOneOf(ahead, ")", "]", "}"); {
		switch {
		case p.is(ahead, symbol):
			return true
		case p.isOneOf(ahead, "(", "[", "{"):
			ahead = p.pastGroup(ahead)
		default:
			ahead++
		}
	}
	return false
}

func (p *parser) iteration() Iteration {
	variable := p.name("a variable")
	p.expect("IN")
	return Iteration{variable, p.expr()}
}

func (p *parser) call() Expr {
	at, written := p.pos(), p.name("a function")
	name := foldCase(written)
	if reason, ok := unsupportedFunctions[name]; ok {
		p.unsupported(at, "the function "+written+"(); "+reason)
	}
	p.expect("(")
	if e := p.specialForm(at, name); e != nil {
		p.expect(")")
		return e
	}
	e := &Call{Pos: at, Name: cmp.Or(mixedCaseFunctions[name], name), Distinct: p.accept("DISTINCT")}
	p.enclosed(")", func() { e.Args = append(e.Args, p.expr()) })
	return e
}

// specialForm reads the inside of what looks like a call but has a grammar of its
// own. It returns nil for an ordinary call.
func (p *parser) specialForm(at Pos, name string) Expr {
	for op := All; op <= Single; op++ {
		if name == op.String() {
			e := &Quantifier{Pos: at, Op: op, Iteration: p.iteration()}
			p.expect("WHERE")
			e.Where = p.expr()
			return e
		}
	}
	switch {
	case name == "count" && p.accept("*"):
		return &Call{Pos: at, Name: name, Star: true}
	case name == "reduce":
		return p.reduce(at)
	case name == "exists":
		return p.exists(at)
	}
	return nil
}

func (p *parser) reduce(at Pos) Expr {
	e := &Reduce{Pos: at, Accumulator: p.name("a variable")}
	p.expect("=")
	e.Initial = p.expr()
	p.expect(",")
	if e.Iteration = p.iteration(); e.Variable == e.Accumulator {
		p.failf(at, "the two variables of reduce() need different names")
	}
	p.expect("|")
	e.Step = p.expr()
	return e
}

func (p *parser) exists(at Pos) Expr {
	argument := p.expr()
	switch e := argument.(type) {
	case *PatternPredicate:
		return &Subquery{Pos: at, Query: queryOf(&Match{Pos: e.Pos, Mode: schema.Plain, Paths: []*Path{e.Path}})}
	case *Property, *Index:
	default:
		p.failf(argument, "exists() takes a property or a pattern")
	}
	return &IsNull{at, argument, true}
}

func queryOf(m *Match) *Query { return &Query{Pos: m.Pos, Parts: [][]Clause{{m}}} }

func (p *parser) subquery() Expr {
	e := &Subquery{Pos: p.pos(), Count: p.is(0, "COUNT")}
	if p.is(0, "COLLECT") {
		p.unsupported(e, "COLLECT {}; use a pattern comprehension")
	}
	p.take()
	p.expect("{")
	if p.is(0, "(") || p.is(1, "=") || p.search() != EveryPath {
		e.Query = queryOf(p.matchBody(&Match{Pos: p.pos(), Mode: schema.Plain}))
	} else {
		e.Query = p.query(true)
	}
	p.expect("}")
	return e
}
