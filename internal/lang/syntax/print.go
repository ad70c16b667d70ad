package syntax

import (
	"strings"

	"github.com/gstore-db/gstore/schema"
)

// Print returns any node as canonical text on one line. Two expressions are the
// same if their text is.
func Print(n Node) string { return PrintRenamed(n, func(name string) string { return name }) }

// PrintRenamed is [Print] with each variable renamed, where it is declared and where it is read.
func PrintRenamed(n Node, rename func(variable string) string) string {
	p := &printer{rename: rename}
	p.node(n)
	return p.text.String()
}

type printer struct {
	text   strings.Builder
	rename func(string) string
}

func (p *printer) write(parts ...string) {
	for _, part := range parts {
		p.text.WriteString(part)
	}
}

func (p *printer) writeIf(condition bool, text string) {
	if condition {
		p.write(text)
	}
}

// variable writes nothing for an element with no variable.
func (p *printer) variable(name string) {
	if name != "" {
		p.write(schema.QuoteVariable(WrittenName(p.rename(name))))
	}
}

func printList[T Node](p *printer, separator string, nodes []T) {
	for i, n := range nodes {
		p.writeIf(i > 0, separator)
		p.node(n)
	}
}

// after writes e behind its keyword, or nothing if e is absent.
func (p *printer) after(keyword string, e Expr) {
	if e != nil {
		p.write(keyword)
		p.expr(e)
	}
}

func (p *printer) node(n Node) {
	switch n := n.(type) {
	case Expr:
		p.expr(n)
	case Clause:
		p.clause(n)
	case Statement:
		p.statement(n)
	case *Item:
		p.expr(n.Expr)
		p.writeIf(n.Alias != "", " AS ")
		p.variable(n.Alias)
	case *Change:
		p.change(n)
	case *Path:
		p.path(n)
	case *NodePattern:
		p.nodePattern(n)
	case *EdgePattern:
		p.edgePattern(n)
	}
}

func (p *printer) statement(s Statement) {
	switch s := s.(type) {
	case *Query:
		for i, part := range s.Parts {
			p.writeIf(i > 0, " UNION ")
			p.writeIf(i > 0 && s.UnionAll, "ALL ")
			printList(p, " ", part)
		}
	case *Explain:
		p.write(s.Keyword(), " ")
		p.statement(s.Query)
	case *CreateAccess:
		definition := s.Access.Definition()
		p.write(strings.TrimSuffix(s.Access.String(), definition))
		p.writeIf(s.IfNotExists, "IF NOT EXISTS ")
		p.write(definition)
		p.writeIf(s.Force, " FORCE")
	case *CreateView:
		p.write("CREATE ")
		p.writeIf(s.Deferred, "DEFERRED ")
		p.write("VIEW ", schema.QuoteVariable(s.Name))
		p.writeIf(s.IfNotExists, " IF NOT EXISTS")
		p.write(" AS ")
		p.clause(s.Match)
	case *RefreshView:
		p.write("REFRESH VIEW ", schema.QuoteVariable(s.Name))
	case *Drop:
		p.write("DROP ", s.Object.String(), " ", schema.QuoteVariable(s.Name))
		p.writeIf(s.IfExists, " IF EXISTS")
	case *Show:
		p.write("SHOW ", objectNames[s.Object].many)
	case *Transaction:
		p.write(s.Action.String())
	}
}
