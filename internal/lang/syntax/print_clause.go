package syntax

import (
	"strconv"

	"github.com/gstore-db/gstore/schema"
)

func (p *printer) clause(c Clause) {
	switch c := c.(type) {
	case *Match:
		p.writeIf(c.Optional, "OPTIONAL ")
		p.write(c.Mode.String(), " ")
		p.matchBody(c)
	case *Unwind:
		p.after("UNWIND ", c.List)
		p.write(" AS ")
		p.variable(c.Variable)
	case *With:
		p.write("WITH ")
		p.projection(&c.Projection)
		p.after(" WHERE ", c.Where)
	case *Return:
		p.write("RETURN ")
		p.projection(&c.Projection)
	case *ReturnMatches:
		p.write("RETURN MATCHES")
		p.paging(&c.Paging)
	case *Create:
		p.write("CREATE ")
		printList(p, ", ", c.Paths)
	case *Merge:
		p.write("MERGE ")
		p.path(c.Path)
		p.changes(" ON CREATE SET ", c.OnCreate)
		p.changes(" ON MATCH SET ", c.OnMatch)
	case *Set:
		p.changes("SET ", c.Changes)
	case *Remove:
		p.changes("REMOVE ", c.Changes)
	case *Delete:
		p.writeIf(c.Detach, "DETACH ")
		p.write("DELETE ")
		printList(p, ", ", c.Targets)
	}
}

func (p *printer) matchBody(m *Match) {
	printList(p, ", ", m.Paths)
	p.after(" WHERE ", m.Where)
}

func (p *printer) projection(projection *Projection) {
	p.writeIf(projection.Distinct, "DISTINCT ")
	p.writeIf(projection.Star, "*")
	p.writeIf(projection.Star && len(projection.Items) > 0, ", ")
	printList(p, ", ", projection.Items)
	p.paging(&projection.Paging)
}

func (p *printer) paging(paging *Paging) {
	opener := " ORDER BY "
	for _, key := range paging.OrderBy {
		p.after(opener, key.Expr)
		p.writeIf(key.Descending, " DESC")
		opener = ", "
	}
	p.after(" SKIP ", paging.Skip)
	p.after(" LIMIT ", paging.Limit)
}

func (p *printer) changes(keyword string, changes []*Change) {
	p.writeIf(len(changes) > 0, keyword)
	printList(p, ", ", changes)
}

func (p *printer) change(c *Change) {
	p.subject(c.Subject)
	p.writeIf(c.Kind == ChangeProperty, "."+schema.QuoteName(c.Property))
	p.labels(c.Labels)
	if c.Kind == MergeProperties {
		p.after(" += ", c.Value)
	} else {
		p.after(" = ", c.Value)
	}
}

func (p *printer) labels(labels []string) {
	for _, label := range labels {
		p.write(":", schema.QuoteName(label))
	}
}

func (p *printer) path(path *Path) {
	p.variable(path.Variable)
	p.writeIf(path.Variable != "", " = ")
	p.writeIf(path.Search != EveryPath, path.Search.String()+"(")
	EachChild(path, p.node)
	p.writeIf(path.Search != EveryPath, ")")
}

func (p *printer) nodePattern(n *NodePattern) {
	p.write("(")
	start := p.text.Len()
	p.variable(n.Variable)
	p.labels(n.Labels)
	p.after(p.spaceIfWritten(start), n.Properties)
	p.write(")")
}

// spaceIfWritten returns a space if anything has been written from start on.
func (p *printer) spaceIfWritten(start int) string {
	if p.text.Len() > start {
		return " "
	}
	return ""
}

func (p *printer) edgePattern(e *EdgePattern) {
	p.writeIf(e.Direction == schema.Incoming, "<")
	p.write("-")
	if e.Variable != "" || len(e.Types) > 0 || e.Length != nil || e.Properties != nil || e.AtLeast > 0 {
		p.edgeDetail(e)
	}
	p.write("-")
	p.writeIf(e.Direction == schema.Outgoing, ">")
}

func (p *printer) edgeDetail(e *EdgePattern) {
	p.write("[")
	start := p.text.Len()
	p.variable(e.Variable)
	opener := ":"
	for _, name := range e.Types {
		p.write(opener, schema.QuoteName(name))
		opener = "|"
	}
	if e.Length != nil {
		p.write(e.Length.String())
	}
	p.after(p.spaceIfWritten(start), e.Properties)
	if e.AtLeast > 0 {
		p.write(p.spaceIfWritten(start), ">= ", strconv.Itoa(e.AtLeast))
	}
	p.write("]")
}

// String returns the length as an edge spells it, such as *1..3.
func (l Length) String() string {
	switch least := "*" + strconv.Itoa(l.Min); {
	case l == Length{1, Unbounded}:
		return "*"
	case l.Max == l.Min:
		return least
	case l.Max == Unbounded:
		return least + ".."
	default:
		return least + ".." + strconv.Itoa(l.Max)
	}
}
