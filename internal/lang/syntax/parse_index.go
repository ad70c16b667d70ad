package syntax

import (
	"math"
	"slices"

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
		p.accessSchemaForm(&s.Access)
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

// accessSchemaForm reads "Year, Award) -> (Movie, 4)".
func (p *parser) accessSchemaForm(a *schema.Access) {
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
		a.Limit = p.unsignedInteger("a number", math.MaxUint64)
	case !p.accept("*"):
		p.failf(p.pos(), "an index has * here; to declare a limit, use CREATE CONSTRAINT")
	}
	p.expect(")")
}

// subject is the variable of the nodes or edges that a definition counts.
type subject struct{ variable, noun string }

// starForm reads what follows FOR.
func (p *parser) starForm(a *schema.Access) {
	paths := separated(p, p.chain)
	var counted subject
	if isEdgeForm(paths) {
		counted = subject{p.edgeForm(a, paths[0]), "edge"}
	} else {
		counted = subject{p.star(a, paths), "node"}
	}
	at := p.pos()
	if a.Declared {
		p.expect("REQUIRE")
		p.requirement(a, counted)
	} else {
		p.expect("ON", "(")
		if edge := namedEdge(paths); a.Type == "" && edge != "" && p.peekName() == edge {
			p.failf(p.pos(), "to index the edges, leave both ends as (); to keep neighbours in their order, write ON (%s) ORDER BY %s.name",
				schema.QuoteVariable(counted.variable), schema.QuoteVariable(edge))
		}
		if p.is(1, ".") {
			a.Properties = p.propertyList(counted)
		} else {
			p.subject(counted)
		}
		p.expect(")")
	}
	switch {
	case len(a.Properties) > 0 && len(a.Members) > 0:
		p.failf(at, "S is either neighbours or properties, not both; to keep neighbours in order, write ON (%s) ORDER BY ...",
			schema.QuoteVariable(counted.variable))
	case len(a.Properties) == 0 && a.Type != "":
		p.failf(at, "name the properties of the edge, as in %s.name", schema.QuoteVariable(counted.variable))
	case len(a.Properties) == 1 && a.Type == "":
		a.Property, a.Properties = a.Properties[0], nil
	}
	if p.is(0, "ORDER") {
		p.neighbourOrder(a, counted, paths)
	}
}

// isEdgeForm reports whether the pattern is one named edge, with no end that stands out as the counted node.
func isEdgeForm(paths []*Path) bool {
	if len(paths) != 1 || len(paths[0].Edges) != 1 {
		return false
	}
	path := paths[0]
	return path.Edges[0].Variable != "" && (path.Nodes[0].Variable == "") == (path.Nodes[1].Variable == "")
}

// edgeForm fills in the type, and returns the edge's variable.
func (p *parser) edgeForm(a *schema.Access, path *Path) string {
	e := path.Edges[0]
	for _, n := range path.Nodes {
		if n.Properties != nil || len(n.Labels) > 0 {
			p.failf(n, "an index or a constraint on edges covers their whole type, so its ends are (); "+
				"for neighbours in order, name only the neighbour n and write ON (n) ORDER BY ...")
		}
	}
	if p.plainEdge(e); len(e.Types) == 0 {
		p.failf(e, "the edge needs a type")
	} else {
		a.Type = e.Types[0]
	}
	return e.Variable
}

func (p *parser) plainEdge(e *EdgePattern) {
	if e.Length != nil || e.AtLeast > 0 || e.Properties != nil || len(e.Types) > 1 {
		p.failf(e, "an edge here has at most one type, and nothing else")
	}
}

// neighbourOrder reads "ORDER BY e.at, e.id".
func (p *parser) neighbourOrder(a *schema.Access, counted subject, paths []*Path) {
	switch {
	case a.Declared:
		p.failf(p.pos(), "a constraint has no ORDER BY; create an index for the order")
		return
	case len(a.Members) != 1 || a.Members[0].Type == "":
		p.failf(p.pos(), "ORDER BY is for the neighbours along one edge with a type, as in FOR (:A)-[:T]->(n:B) ON (n) ORDER BY n.name; "+
			"an index on properties is always in order")
		return
	}
	p.expect("ORDER", "BY")
	if edge := namedEdge(paths); edge != "" && p.peekName() == edge {
		counted, a.OrderByEdge = subject{edge, "edge"}, true
	}
	descending := 0
	for more := true; more; more = p.accept(",") {
		a.OrderBy = p.appendProperty(a.OrderBy, counted)
		if p.accept("DESC") || p.accept("DESCENDING") {
			descending++
		} else if !p.accept("ASC") {
			p.accept("ASCENDING")
		}
	}
	if descending > 0 && descending < len(a.OrderBy) {
		p.unsupported(p.pos(), "an index with both ASC and DESC; it is read forwards or backwards as a whole")
	}
}

// namedEdge returns the variable of the first edge, if it has one.
func namedEdge(paths []*Path) string {
	for _, path := range paths {
		if len(path.Edges) > 0 {
			return path.Edges[0].Variable
		}
	}
	return ""
}

// peekName returns the name that comes next, without taking it.
func (p *parser) peekName() string {
	ahead := *p
	return ahead.name("a name")
}

// star fills in the label and the members, and returns the counted node's variable.
func (p *parser) star(a *schema.Access, paths []*Path) (counted string) {
	for _, path := range paths {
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
	if p.plainEdge(e); e.Variable != "" && (e.Variable == left.Variable || e.Variable == right.Variable) {
		p.failf(e, "the edge and the node need different names")
	} else if (left.Variable == "") == (right.Variable == "") {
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

func (p *parser) requirement(a *schema.Access, counted subject) {
	if p.accept("count", "(") {
		p.accept("DISTINCT")
		p.subject(counted)
		p.expect(")", "<=")
		a.Limit = p.unsignedInteger("a number", math.MaxUint64)
		if p.accept("PER") {
			a.Properties = p.propertyTuple(counted)
		}
		return
	}
	a.Properties, a.Limit = p.propertyTuple(counted), 1
	if p.expect("IS"); p.isOneOf(0, "NOT", "NODE", "RELATIONSHIP", "REL", "KEY", "TYPED", ":") {
		p.unsupported(p.pos(), "constraints on a property other than IS UNIQUE and count(n) <= N PER n.name")
	}
	p.expect("UNIQUE")
}

func (p *parser) subject(s subject) {
	if p.isName(0) && p.is(1, "(") {
		p.failf(p.pos(), "only a plain property can be indexed; store the computed value in a property of its own")
	}
	if at := p.pos(); p.name("the named "+s.noun+"'s variable") != s.variable {
		p.failf(at, "expected %s, the named %s", schema.QuoteVariable(s.variable), s.noun)
	}
}

// propertyTuple reads "n.a" or "(n.a, n.b)".
func (p *parser) propertyTuple(of subject) []string {
	if p.accept("(") {
		defer p.expect(")")
		return p.propertyList(of)
	}
	names := p.appendProperty(nil, of)
	if p.is(0, ",") {
		p.failf(p.pos(), "put several properties in parentheses")
	}
	return names
}

// propertyList reads "n.a, n.b".
func (p *parser) propertyList(of subject) (names []string) {
	for more := true; more; more = p.accept(",") {
		names = p.appendProperty(names, of)
	}
	return names
}

func (p *parser) appendProperty(names []string, of subject) []string {
	p.subject(of)
	p.expect(".")
	at, name := p.pos(), p.name("a property name")
	switch {
	case slices.Contains(names, name):
		p.failf(at, "%s is named twice", schema.QuoteName(name))
	case name == schema.KeyProperty && of.noun == "edge":
		p.failf(at, "an edge has no %s", name)
	}
	return append(names, name)
}
