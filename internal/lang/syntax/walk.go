package syntax

// Inspect calls visit for n and, if that returns true, goes on to n's children.
func Inspect(n Node, visit func(Node) bool) {
	var descend func(Node)
	descend = func(n Node) {
		if visit(n) {
			EachChild(n, descend)
		}
	}
	descend(n)
}

// EachChild calls visit for each direct child of n, in the order of the printed text.
func EachChild(n Node, visit func(Node)) {
	switch n := n.(type) {
	case Expr:
		eachOperand(n, visit)
	case Clause:
		eachInClause(n, visit)
	case *Query:
		for _, part := range n.Parts {
			each(visit, part...)
		}
	case *Explain:
		visit(n.Query)
	case *CreateView:
		visit(n.Match)
	case *Item:
		visit(n.Expr)
	case *Change:
		each(visit, n.Subject, n.Value)
	case *Path:
		visit(n.Nodes[0])
		for i, e := range n.Edges {
			visit(e)
			visit(n.Nodes[i+1])
		}
	case *NodePattern:
		each(visit, n.Properties)
	case *EdgePattern:
		each(visit, n.Properties)
	}
}

// each passes over the optional parts that are absent.
func each[T Node](visit func(Node), nodes ...T) {
	for _, n := range nodes {
		if Node(n) != nil {
			visit(n)
		}
	}
}

func eachInClause(c Clause, visit func(Node)) {
	switch c := c.(type) {
	case *Match:
		each(visit, c.Paths...)
		each(visit, c.Where)
	case *Unwind:
		visit(c.List)
	case *With:
		each(visit, c.Items...)
		c.each(visit)
		each(visit, c.Where)
	case *Return:
		each(visit, c.Items...)
		c.each(visit)
	case *ReturnMatches:
		c.each(visit)
	case *Create:
		each(visit, c.Paths...)
	case *Merge:
		visit(c.Path)
		each(visit, c.OnCreate...)
		each(visit, c.OnMatch...)
	case *Set:
		each(visit, c.Changes...)
	case *Remove:
		each(visit, c.Changes...)
	case *Delete:
		each(visit, c.Targets...)
	}
}

func (p *Paging) each(visit func(Node)) {
	for _, key := range p.OrderBy {
		visit(key.Expr)
	}
	each(visit, p.Skip, p.Limit)
}

func eachOperand(e Expr, visit func(Node)) {
	switch e := e.(type) {
	case *List:
		each(visit, e.Items...)
	case *Map:
		eachEntry(e.Entries, visit)
	case *MapProjection:
		visit(e.Subject)
		eachEntry(e.Entries, visit)
	case *Property:
		visit(e.Subject)
	case *Index:
		each(visit, e.Subject, e.Index)
	case *Slice:
		each(visit, e.Subject, e.From, e.To)
	case *HasLabels:
		visit(e.Subject)
	case *Unary:
		visit(e.Operand)
	case *Logical:
		each(visit, e.Operands...)
	case *Arithmetic:
		visit(e.First)
		for _, step := range e.Steps {
			visit(step.Operand)
		}
	case *Comparison:
		each(visit, e.Operands...)
	case *Binary:
		each(visit, e.Left, e.Right)
	case *IsNull:
		visit(e.Operand)
	case *Call:
		each(visit, e.Args...)
	case *Case:
		each(visit, e.Subject)
		for _, b := range e.Branches {
			each(visit, b.When, b.Then)
		}
		each(visit, e.Else)
	case *ListComprehension:
		each(visit, e.List, e.Where, e.Result)
	case *Quantifier:
		each(visit, e.List, e.Where)
	case *Reduce:
		each(visit, e.Initial, e.List, e.Step)
	case *PatternPredicate:
		visit(e.Path)
	case *PatternComprehension:
		visit(e.Path)
		each(visit, e.Where, e.Result)
	case *Subquery:
		visit(e.Query)
	case *Planned:
		each(visit, e.Imports...)
	}
}

func eachEntry(entries []Entry, visit func(Node)) {
	for _, entry := range entries {
		each(visit, entry.Value)
	}
}
