package syntax

import "github.com/gstore-db/gstore/schema"

// startsPath reports whether a node and an edge lie ahead, and not arithmetic such as (a) - -(1).
func (p *parser) startsPath(ahead int) bool {
	if !p.looksLikeNode(ahead) {
		return false
	}
	if ahead = p.pastGroup(ahead); p.is(ahead, "<") {
		ahead++
	}
	if !p.is(ahead, "-") {
		return false
	}
	if ahead++; p.is(ahead, "[") {
		if p.is(ahead+1, ":") {
			return true
		}
		ahead = p.pastGroup(ahead)
	}
	return p.is(ahead, "-") && (p.is(ahead+1, ">") || p.looksLikeNode(ahead+1))
}

func (p *parser) looksLikeNode(ahead int) bool {
	if !p.is(ahead, "(") {
		return false
	}
	if ahead++; p.isName(ahead) {
		ahead++
	}
	for p.isOneOf(ahead, ":", "|", "&") && p.isName(ahead+1) {
		ahead += 2
	}
	if p.is(ahead, "{") {
		ahead = p.pastGroup(ahead)
	}
	return p.isOneOf(ahead, ")", "WHERE")
}

// search returns the search whose call comes next.
func (p *parser) search() Search {
	for s := ShortestPath; s <= AllShortestPaths; s++ {
		if p.is(0, s.String()) && p.is(1, "(") {
			return s
		}
	}
	return EveryPath
}

func (p *parser) path() *Path {
	at, variable := p.pos(), ""
	if p.isName(0) && p.is(1, "=") {
		variable = p.declare()
		p.take()
	}
	if p.isOneOf(0, "SHORTEST", "ANY", "ALL") {
		p.unsupported(p.pos(), "path selectors; use shortestPath() or allShortestPaths()")
	}
	search := p.search()
	if search != EveryPath {
		p.accept(search.String(), "(")
	}
	path := p.chain()
	path.Pos, path.Variable, path.Search = at, variable, search
	if search != EveryPath {
		if p.expect(")"); len(path.Edges) != 1 {
			p.failf(at, "%s() takes a pattern with exactly one edge, such as (a)-[*]->(b)", search)
		}
	}
	return path
}

func (p *parser) chain() *Path {
	path := &Path{Pos: p.pos(), Nodes: []*NodePattern{p.node()}}
	for p.is(0, "-") || p.is(0, "<") && p.is(1, "-") {
		path.Edges = append(path.Edges, p.edge())
		path.Nodes = append(path.Nodes, p.node())
	}
	return path
}

func (p *parser) node() *NodePattern {
	n := &NodePattern{Pos: p.pos()}
	if p.is(0, "(") && p.is(1, "(") {
		p.unsupported(n, "a path in parentheses; to repeat an edge, write -[*1..3]->")
	}
	p.expect("(")
	if p.isName(0) {
		n.Variable = p.declare()
	}
	n.Labels = p.labels()
	if len(n.Labels) > 0 && p.is(0, "|") {
		p.unsupported(p.pos(), labelExpressions)
	}
	n.Properties = p.properties()
	p.closeElement(")")
	return n
}

const labelExpressions = "label expressions; test labels in WHERE, as in n:A OR NOT n:B"

func (p *parser) labels() []string {
	var labels []string
	for p.accept(":") {
		labels = append(labels, p.label("a label"))
	}
	return labels
}

// label reads a label or a type.
func (p *parser) label(what string) string {
	if p.isOneOf(0, "!", "%", "(", "$") || p.is(1, "&") {
		p.unsupported(p.pos(), labelExpressions)
	}
	return p.name(what)
}

func (p *parser) properties() Expr {
	switch {
	case p.is(0, "{"):
		return p.mapLiteral()
	case p.is(0, "$"):
		return p.parameter()
	}
	return nil
}

func (p *parser) closeElement(closer string) {
	if p.is(0, "WHERE") && p.groupCloses(closer) {
		p.unsupported(p.pos(), "WHERE inside a node or an edge; put it after the pattern")
	}
	p.expect(closer)
}

// groupCloses tells a WHERE inside an element from one that follows a forgotten bracket.
func (p *parser) groupCloses(closer string) bool {
	for _, t := range p.tokens[:p.next] {
		if ahead := int(t.closer) - p.next; ahead > 0 && p.is(ahead, closer) {
			return true
		}
	}
	return false
}

func (p *parser) edge() *EdgePattern {
	e := &EdgePattern{Pos: p.pos(), Direction: schema.Either}
	incoming := p.accept("<")
	p.expect("-")
	if p.accept("[") {
		p.edgeDetail(e)
	}
	p.expect("-")
	switch outgoing := p.accept(">"); {
	case outgoing && !incoming:
		e.Direction = schema.Outgoing
	case incoming && !outgoing:
		e.Direction = schema.Incoming
	}
	if p.isOneOf(0, "{", "+", "*") {
		p.unsupported(p.pos(), "a quantifier after an edge; write -[*1..3]->")
	}
	return e
}

func (p *parser) edgeDetail(e *EdgePattern) {
	if p.isName(0) {
		e.Variable = p.declare()
	}
	for more := p.accept(":"); more; more = p.accept("|", ":") || p.accept("|") {
		e.Types = append(e.Types, p.label("an edge type"))
	}
	if p.accept("*") {
		e.Length = p.length()
	}
	e.Properties = p.properties()
	if at := p.pos(); p.accept(">=") {
		if e.AtLeast = int(p.unsignedInteger("a count", Unbounded)); e.AtLeast == 0 {
			p.failf(at, "a count must be at least 1")
		}
		if e.Properties == nil {
			e.Properties = p.properties()
		}
	}
	p.closeElement("]")
}

func (p *parser) length() *Length {
	bound := func() int { return int(p.unsignedInteger("a length", Unbounded-1)) }
	length := &Length{1, Unbounded}
	if p.kind(0) == numberToken {
		length.Min = bound()
		length.Max = length.Min
	}
	if p.accept("..") {
		if length.Max = Unbounded; p.kind(0) == numberToken {
			length.Max = bound()
		}
	}
	return length
}

// readPath is checkRead for a pattern of one path, which it returns.
func (p *parser) readPath(path *Path) *Path {
	p.checkMatchPattern([]*Path{path})
	return path
}

// checkMatchPattern checks a pattern that is matched against the graph.
func (p *parser) checkMatchPattern(paths []*Path) {
	noParameter := func(properties Expr) {
		if parameter, ok := properties.(*Parameter); ok {
			p.failf(parameter, "a parameter can stand for all properties only in CREATE; write {name: %s.name}", Print(parameter))
		}
	}
	named, count := map[string]bool{}, 0
	for _, path := range paths {
		for _, n := range path.Nodes {
			if noParameter(n.Properties); n.Variable == "" || !named[n.Variable] {
				named[n.Variable] = true
				count++
			}
			if count > schema.MaxPatternNodes {
				p.fail(TooManyNodes(n))
				return
			}
		}
		for _, e := range path.Edges {
			noParameter(e.Properties)
		}
	}
}

// TooManyNodes returns the error for the node that takes a pattern past [schema.MaxPatternNodes].
func TooManyNodes(at Node) error {
	return limitf(at, "a pattern may have at most %d nodes", schema.MaxPatternNodes)
}

// checkCreatePattern checks a path that CREATE or MERGE may have to make.
func (p *parser) checkCreatePattern(clause Clause, path *Path) {
	if path.Search != EveryPath {
		p.failf(path, "%s cannot make a %s()", clause.keyword(), path.Search)
	}
	_, merges := clause.(*Merge)
	for _, e := range path.Edges {
		switch {
		case e.Length != nil:
			p.failf(e, "%s cannot make a variable-length edge", clause.keyword())
		case e.AtLeast > 0:
			p.failf(e, "a count on an edge works only in %s", schema.DualSimulation)
		case len(e.Types) != 1:
			p.failf(e, "an edge in %s needs exactly one type, as in -[:KNOWS]->", clause.keyword())
		case e.Direction == schema.Either && !merges:
			p.failf(e, "an edge in CREATE needs one direction")
		}
	}
}
