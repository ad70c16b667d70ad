package syntax

func (p *parser) statement() Statement {
	at := p.pos()
	for action := Begin; action <= Rollback; action++ {
		if p.accept(action.String()) {
			p.accept("TRANSACTION")
			return &Transaction{at, action}
		}
	}
	switch {
	case p.isOneOf(0, "EXPLAIN", "PROFILE"):
		return p.explain(at)
	case p.startsDefinition():
		return p.definition()
	case p.accept("DROP"):
		s := &Drop{Pos: at, Object: p.object(), IfExists: p.existence("EXISTS"), Name: p.name("a name")}
		s.IfExists = s.IfExists || p.existence("EXISTS")
		return s
	case p.accept("REFRESH"):
		p.expect("VIEW")
		return &RefreshView{at, p.name("a name")}
	case p.accept("SHOW"):
		return p.show(at)
	}
	return p.query(false)
}

func (p *parser) explain(at Pos) Statement {
	s := &Explain{Pos: at, Profile: p.is(0, "PROFILE")}
	if p.expect(s.Keyword()); p.startsDefinition() {
		p.failf(p.pos(), "%s works on queries only", s.Keyword())
	}
	s.Query = p.query(false)
	return s
}

// startsDefinition tells CREATE INDEX and its like from the clause CREATE.
func (p *parser) startsDefinition() bool {
	return p.is(0, "CREATE") && !p.is(2, "=") &&
		(p.isOneOf(1, "CONSTRAINT", "INDEX", "VIEW", "DEFERRED", "UNIQUE", "OR") || p.is(2, "INDEX") && p.isName(1))
}

func (p *parser) definition() Statement {
	at := p.pos()
	p.expect("CREATE")
	switch {
	case p.accept("CONSTRAINT"):
		return p.createAccess(at, true)
	case p.accept("INDEX"):
		return p.createAccess(at, false)
	case !p.isOneOf(0, "DEFERRED", "VIEW"):
		p.unsupported(at, "CREATE "+Shorten(p.text(0)+" "+p.text(1)))
	}
	return p.createView(at)
}

func (p *parser) createView(at Pos) Statement {
	s := &CreateView{Pos: at, Deferred: p.accept("DEFERRED")}
	p.expect("VIEW")
	s.IfNotExists = p.existence("NOT", "EXISTS")
	if p.is(0, "AS") && p.is(1, "MATCH") {
		p.expected("a name")
	}
	s.Name = p.name("a name")
	s.IfNotExists = s.IfNotExists || p.existence("NOT", "EXISTS")
	p.expect("AS")
	s.Match = p.match()
	if p.kind(0) == wordToken {
		p.failf(p.pos(), "a view is one MATCH with its WHERE, and has no other clause")
	}
	if p.err == nil {
		Inspect(s.Match, func(n Node) bool {
			if _, ok := n.(*Parameter); ok {
				p.failf(n, "a view cannot have parameters")
			}
			return p.err == nil
		})
	}
	return s
}

// existence reads IF and these words, if IF comes next.
func (p *parser) existence(words ...string) bool {
	if !p.accept("IF") {
		return false
	}
	p.expect(words...)
	return true
}

func (p *parser) object() Object {
	for o := ConstraintObject; o <= ViewObject; o++ {
		if p.accept(o.String()) {
			return o
		}
	}
	p.expected("CONSTRAINT, INDEX or VIEW")
	return 0
}

func (p *parser) show(at Pos) Statement {
	for o, names := range objectNames {
		if p.accept(names.many) || p.accept(names.one) {
			if p.isOneOf(0, "YIELD", "WHERE") {
				p.unsupported(p.pos(), "YIELD and WHERE after SHOW")
			}
			return &Show{at, Object(o)}
		}
	}
	p.expected("CONSTRAINTS, INDEXES or VIEWS")
	return nil
}
