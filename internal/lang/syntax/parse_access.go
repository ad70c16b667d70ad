package syntax

import (
	"math"

	"github.com/gstore-db/gstore/schema"
)

func (p *parser) createAccess(at Pos, declared bool) Statement {
	s := &CreateAccess{Pos: at, Access: schema.Access{Declared: declared}, IfNotExists: p.existence("NOT", "EXISTS")}
	unnamedOldForm := p.is(0, "ON") && (p.is(1, ":") || p.is(1, "(") && p.is(p.pastGroup(1), "ASSERT"))
	if p.isName(0) && !p.is(0, "FOR") && !unnamedOldForm {
		s.Access.Name = p.name("a name")
	}
	s.IfNotExists = s.IfNotExists || p.existence("NOT", "EXISTS")
	switch {
	case p.accept("FOR"):
		p.starForm(&s.Access)
	case p.accept("("):
		p.paperForm(&s.Access)
	case p.is(0, "ON"):
		p.unsupported(p.pos(), "this older form; write FOR (n:Label) ON (n.name), or FOR (n:Label) REQUIRE n.name IS UNIQUE")
	default:
		p.expected("FOR or '('")
	}
	s.Force = p.accept("FORCE")
	return s
}

func (p *parser) addMember(a *schema.Access, at Node, m schema.Member) {
	if len(a.Members) == schema.MaxMembers && p.err == nil {
		p.fail(limitf(at, "S may have at most %d members", schema.MaxMembers))
	}
	a.Members = append(a.Members, m)
}

// paperForm reads "Year, Award) -> (Movie, 4)".
func (p *parser) paperForm(a *schema.Access) {
	p.enclosed(")", func() {
		p.addMember(a, p.pos(), schema.Member{Label: p.name("a label"), Direction: schema.Either})
	})
	if !p.accept("→") && !p.accept("-", ">") {
		p.expected("'->'")
	}
	p.expect("(")
	a.Label = p.name("a label")
	p.expect(",")
	switch {
	case a.Declared && p.is(0, "*"):
		p.failf(p.pos(), "a constraint needs a number here; to measure it, use CREATE INDEX")
	case a.Declared:
		a.Limit = p.natural("a number", math.MaxUint64)
	case !p.accept("*"):
		p.failf(p.pos(), "an index has * here; to declare a limit, use CREATE CONSTRAINT")
	}
	p.expect(")")
}

// starForm reads what follows FOR.
func (p *parser) starForm(a *schema.Access) {
	counted := p.star(a)
	at := p.pos()
	if a.Declared {
		p.expect("REQUIRE")
		p.requirement(a, counted)
	} else {
		p.expect("ON", "(")
		if p.countedNode(counted); p.is(0, ".") {
			a.Property = p.soleProperty()
		}
		p.expect(")")
	}
	if a.Property != "" && len(a.Members) > 0 {
		p.failf(at, "S is either neighbours or one property, not both")
	}
}

// star fills in the label and the members, and returns the counted node's variable.
func (p *parser) star(a *schema.Access) (counted string) {
	for _, path := range separated(p, p.chain) {
		for i, e := range path.Edges {
			p.addStarEdge(a, e, path.Nodes[i], path.Nodes[i+1])
		}
		for _, n := range path.Nodes {
			switch {
			case n.Properties != nil || len(n.Labels) > 1:
				p.failf(n, "a node here has at most one label, and no properties")
			case n.Variable == "" && len(path.Edges) == 0:
				p.failf(n, "name the node that is counted, and join each unnamed node to it")
			case n.Variable == "":
			case counted != "" && n.Variable != counted:
				p.failf(n, "only the node that is counted has a name; the others are S")
			case a.Label != "" && len(n.Labels) > 0 && n.Labels[0] != a.Label:
				p.failf(n, "the node that is counted has at most one label")
			case len(n.Labels) > 0:
				counted, a.Label = n.Variable, n.Labels[0]
			default:
				counted = n.Variable
			}
		}
	}
	return counted
}

func (p *parser) addStarEdge(a *schema.Access, e *EdgePattern, left, right *NodePattern) {
	switch {
	case e.Variable != "":
		p.unsupported(e, "constraints and indexes on edges; leave the edge unnamed and name the node that is counted")
	case e.Length != nil || e.AtLeast > 0 || e.Properties != nil || len(e.Types) > 1:
		p.failf(e, "an edge here has at most one type, and nothing else")
	case (left.Variable == "") == (right.Variable == ""):
		p.failf(e, "each edge must join the named node, which is counted, to an unnamed one")
	}
	member, neighbour := schema.Member{Direction: e.Direction}, right
	if left.Variable == "" {
		member.Direction, neighbour = e.Direction.Reverse(), left
	}
	if len(neighbour.Labels) > 0 {
		member.Label = neighbour.Labels[0]
	}
	if len(e.Types) > 0 {
		member.Type = e.Types[0]
	}
	p.addMember(a, neighbour, member)
}

func (p *parser) requirement(a *schema.Access, counted string) {
	if p.accept("count", "(") {
		p.accept("DISTINCT")
		p.countedNode(counted)
		p.expect(")", "<=")
		a.Limit = p.natural("a number", math.MaxUint64)
		if p.accept("PER") {
			p.countedNode(counted)
			a.Property = p.soleProperty()
		}
		return
	}
	parenthesised := p.accept("(")
	p.countedNode(counted)
	a.Property, a.Limit = p.soleProperty(), 1
	if parenthesised {
		p.expect(")")
	}
	if p.expect("IS"); p.isOneOf(0, "NOT", "NODE", "KEY", "TYPED", ":") {
		p.unsupported(p.pos(), "constraints on a property other than IS UNIQUE and count(n) <= N PER n.name")
	}
	p.expect("UNIQUE")
}

func (p *parser) countedNode(counted string) {
	if at := p.pos(); p.name("the named node's variable") != counted {
		p.failf(at, "expected %s, the named node", schema.QuoteVariable(counted))
	}
}

func (p *parser) soleProperty() string {
	p.expect(".")
	name := p.name("a property name")
	if p.is(0, ",") {
		p.unsupported(p.pos(), "a constraint or an index on several properties")
	}
	return name
}
