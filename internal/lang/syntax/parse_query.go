package syntax

import "github.com/gstore-db/gstore/schema"

func (p *parser) query(isSubquery bool) *Query {
	q := &Query{Pos: p.pos(), Parts: [][]Clause{p.clauses(isSubquery)}}
	for at := p.pos(); p.accept("UNION"); at = p.pos() {
		all := p.accept("ALL")
		if len(q.Parts) > 1 && all != q.UnionAll {
			p.failf(at, "UNION and UNION ALL cannot be mixed")
		}
		q.UnionAll, q.Parts = all, append(q.Parts, p.clauses(isSubquery))
	}
	if p.err != nil {
		return q
	}
	for _, part := range q.Parts {
		last := part[len(part)-1]
		_, returns := last.(*Return)
		_, returnsMatches := last.(*ReturnMatches)
		switch {
		case returns:
		case returnsMatches && (isSubquery || len(q.Parts) > 1):
			p.failf(last, "RETURN MATCHES cannot be part of a UNION or a subquery")
		case len(q.Parts) > 1:
			p.failf(last, "each part of a UNION must end in RETURN")
		case !isSubquery && !returnsMatches && !Writes(last):
			p.expected("RETURN or another clause")
		}
	}
	return q
}

// clauses reads one part of a query, up to its RETURN.
func (p *parser) clauses(isSubquery bool) []Clause {
	var part []Clause
	for c := p.clause(); c != nil; c = p.clause() {
		if isSubquery && Writes(c) {
			p.failf(c, "a subquery only reads, so it cannot hold %s", c.keyword())
		}
		switch c.(type) {
		case *Return:
			return append(part, c)
		case *ReturnMatches:
			if m := soleMatch(part); m == nil || m.Optional {
				p.failf(c, "RETURN MATCHES must follow a single MATCH")
			}
			return append(part, c)
		case *Match, *Unwind:
			if len(part) > 0 && Writes(part[len(part)-1]) {
				p.failf(c, "WITH is needed between %s and %s", part[len(part)-1].keyword(), c.keyword())
			}
		}
		part = append(part, c)
	}
	if len(part) == 0 {
		p.expected("a clause such as MATCH, CREATE or RETURN")
	}
	return part
}

func soleMatch(part []Clause) *Match {
	if len(part) != 1 {
		return nil
	}
	m, _ := part[0].(*Match)
	return m
}

// SoleMatch returns the clause of a query that is one MATCH and nothing else, or nil.
func (q *Query) SoleMatch() *Match {
	if len(q.Parts) != 1 {
		return nil
	}
	return soleMatch(q.Parts[0])
}

// clause returns nil if no clause comes next.
func (p *parser) clause() Clause {
	switch at := p.pos(); {
	case p.is(0, "MATCH"):
		return p.match()
	case p.accept("OPTIONAL"):
		m := p.match()
		m.Pos, m.Optional = at, true
		return m
	case p.accept("UNWIND"):
		list := p.expr()
		p.expect("AS")
		return &Unwind{at, list, p.declare()}
	case p.accept("WITH"):
		return p.with(at)
	case p.accept("RETURN"):
		return p.returnClause(at)
	}
	if what, ok := unsupportedClauses[foldCase(p.text(0))]; ok {
		p.unsupported(p.pos(), what)
	}
	return p.write()
}

func (p *parser) match() *Match {
	m := &Match{Pos: p.pos(), Mode: schema.Plain}
	p.expect("MATCH")
	switch {
	case p.is(1, "="): // a path variable, whatever its name
	case p.accept("ISOMORPHIC"):
		m.Mode = schema.Isomorphic
	case p.accept("SIMULATION"):
		m.Mode = schema.Simulation
	case p.accept("DUAL"):
		p.expect("SIMULATION")
		m.Mode = schema.DualSimulation
	}
	return p.matchBody(m)
}

func (p *parser) matchBody(m *Match) *Match {
	m.Paths = separated(p, p.path)
	p.checkMatchPattern(m.Paths)
	m.Where = p.exprAfter("WHERE")
	return m
}

func (p *parser) with(at Pos) Clause {
	c := &With{at, p.projection(), p.exprAfter("WHERE")}
	for _, item := range c.Items {
		if _, isVariable := item.Expr.(*Variable); !isVariable && item.Alias == "" {
			p.failf(item, "an expression in WITH needs a name: add AS and a variable")
		}
	}
	return c
}

// returnClause reads what follows RETURN. A declared variable called matches wins over the keyword.
func (p *parser) returnClause(at Pos) Clause {
	alone := p.kind(1) == endToken || p.isOneOf(1, ";", "}", "ORDER", "SKIP", "LIMIT", "UNION")
	if alone && p.text(0) != p.matchesName && p.accept("MATCHES") {
		return &ReturnMatches{at, p.paging()}
	}
	return &Return{at, p.projection()}
}

func (p *parser) projection() Projection {
	projection := Projection{Distinct: p.accept("DISTINCT"), Star: p.accept("*")}
	if !projection.Star || p.accept(",") {
		projection.Items = separated(p, p.item)
	}
	projection.Paging = p.paging()
	return projection
}

func (p *parser) item() *Item {
	item := &Item{Pos: p.pos(), Expr: p.expr()}
	if p.err == nil {
		item.Text = p.source.Text[item.offset:p.token(-1).end]
	}
	if p.accept("AS") {
		item.Alias = p.declare()
	}
	return item
}

func (p *parser) paging() Paging {
	var paging Paging
	if p.accept("ORDER") {
		p.expect("BY")
		paging.OrderBy = separated(p, p.sortKey)
	}
	paging.Skip, paging.Limit = p.exprAfter("SKIP"), p.exprAfter("LIMIT")
	return paging
}

func (p *parser) sortKey() SortKey {
	key := SortKey{p.expr(), p.isOneOf(0, "DESC", "DESCENDING")}
	if key.Descending || p.isOneOf(0, "ASC", "ASCENDING") {
		p.take()
	}
	return key
}
