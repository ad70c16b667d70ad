package syntax

// write returns nil if no clause that writes comes next.
func (p *parser) write() Clause {
	switch at := p.pos(); {
	case p.accept("CREATE"):
		c := &Create{at, separated(p, p.path)}
		for _, path := range c.Paths {
			p.checkCreatePattern(c, path)
		}
		return c
	case p.accept("MERGE"):
		return p.merge(at)
	case p.accept("SET"):
		return &Set{at, separated(p, p.assignment)}
	case p.accept("REMOVE"):
		return &Remove{at, separated(p, p.removal)}
	case p.isOneOf(0, "DETACH", "DELETE"):
		detach := p.accept("DETACH")
		p.expect("DELETE")
		return &Delete{at, detach, separated(p, p.deletion)}
	}
	return nil
}

func (p *parser) merge(at Pos) Clause {
	c := &Merge{Pos: at, Path: p.readPath(p.path())}
	p.checkCreatePattern(c, c.Path)
	for p.accept("ON") {
		changes := &c.OnMatch
		if p.accept("CREATE") {
			changes = &c.OnCreate
		} else if !p.accept("MATCH") {
			p.expected("CREATE or MATCH")
		}
		p.expect("SET")
		*changes = append(*changes, separated(p, p.assignment)...)
	}
	return c
}

// target reads the left side of a change. A lone variable gives ReplaceProperties.
func (p *parser) target() *Change {
	c := &Change{Pos: p.pos(), Kind: ReplaceProperties, Subject: p.nested(bindsLabels)}
	switch e := c.Subject.(type) {
	case *Property:
		c.Kind, c.Subject, c.Property = ChangeProperty, e.Subject, e.Name
		return c
	case *Index:
		p.unsupported(e, "changing a property whose name is computed")
	case *HasLabels:
		c.Kind, c.Subject, c.Labels = ChangeLabels, e.Subject, e.Labels
	}
	if _, ok := c.Subject.(*Variable); !ok {
		p.failf(c, "expected a variable, a property such as n.name, or labels such as n:Person")
	}
	return c
}

func (p *parser) assignment() *Change {
	c := p.target()
	switch {
	case c.Kind == ChangeLabels:
		return c
	case c.Kind == ReplaceProperties && p.accept("+="):
		c.Kind = MergeProperties
	default:
		p.expect("=")
	}
	c.Value = p.expr()
	return c
}

func (p *parser) removal() *Change {
	c := p.target()
	if c.Kind == ReplaceProperties {
		p.failf(c, "REMOVE takes properties and labels; to delete a node or an edge, use DELETE")
	}
	return c
}

func (p *parser) deletion() Expr {
	e := p.expr()
	if _, ok := e.(*HasLabels); ok {
		p.failf(e, "DELETE takes nodes, edges and paths; to remove a label, use REMOVE")
	}
	return e
}
