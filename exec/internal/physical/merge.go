package physical

import (
	"slices"
	"strings"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/schema"
)

// Merge is a [plan.Merge]. Its first inner pipeline matches the path. If it has a Table there is a
// second, which starts from there, and which takes over once the first has cost as much as making the table.
type Merge struct {
	*plan.Merge
	Table *TableLookup
	// Scans says that the first pipeline has no better start than a scan.
	Scans bool
}

// TableLookup binds a node to the candidates in a hash table of some of its properties, which lasts for one statement.
type TableLookup struct {
	Node       string
	Label      string // empty for any node
	Properties []string
	Values     []syntax.Expr
}

func (t *TableLookup) String() string {
	return "or, once that has cost as much as making it, look up " + plan.Name(t.Node) + " in a table for this statement"
}

// Expressions implements [Step].
func (t *TableLookup) Expressions() []*syntax.Expr { return plan.PlacesOf(t.Values) }

// Warning names the index that would make the table needless.
func (t *TableLookup) Warning() string {
	node := &syntax.NodePattern{Variable: "n"}
	if t.Label != "" {
		node.Labels = []string{t.Label}
	}
	properties := make([]string, len(t.Properties))
	for i, property := range t.Properties {
		properties[i] = "n." + schema.QuoteName(property)
	}
	return "MERGE has to scan, as no index finds its node; run CREATE INDEX FOR " + syntax.Print(node) + " ON (" + strings.Join(properties, ", ") + ")"
}

func (p *planner) merge(logical *plan.Merge, in facts) *Node {
	// The graph changes with each row, so nothing that is read for one can be kept for the next.
	start := facts{rows: in.rows, starts: in.rows, single: true}
	step := &Merge{Merge: logical}
	plain, _ := p.pipeline(logical.Match, start)
	n := &Node{Step: step, Inner: []Pipeline{plain}}
	m, ok := logical.Match.Steps[0].(*plan.Match)
	if !ok || len(logical.Match.Steps) > 1 || p.c.Via == schema.ViaViews || p.c.Via == schema.ViaBounded {
		return n
	}
	pt := p.newPattern(m, m.Demand)
	u, hasStart := pt.unindexed(step)
	if step.Scans = !hasStart; step.Table != nil {
		pt.firstMove = func(s *partial) *partial {
			s.multiply(step.Table, hashCost, 1)
			s.bound = s.bound.With(u)
			return s
		}
		start.first = true
		indexed, _ := pt.place(pt.search(start), start)
		n.Inner = append(n.Inner, indexed)
	}
	return n
}

// unindexed gives a merge the table for the first node that has properties and no index, and returns
// that node. hasStart says that some other node is given or can be looked up.
func (pt *pattern) unindexed(merge *Merge) (u int, hasStart bool) {
	s := pt.begin(facts{})
	for v := range slices.Backward(pt.Nodes) {
		n := &pt.Nodes[v]
		restrictions := pt.restrictionsOn(s, n.Variable)
		if n.Given || slices.ContainsFunc(pt.nodeRanges(v, restrictions), func(r Range) bool { return r.restricts() }) {
			hasStart = true
			continue
		}
		table := &TableLookup{Node: n.Variable}
		for _, r := range restrictions {
			table.Properties, table.Values = append(table.Properties, r.property), append(table.Values, r.Operand)
		}
		if len(n.Labels) > 0 {
			table.Label = n.Labels[0]
		}
		if restrictions != nil {
			merge.Table, u = table, v
		}
	}
	for _, x := range pt.orderedIndexes() {
		hasStart = hasStart || x.Kind == ordered.Edges && slices.ContainsFunc(pt.Edges, func(e plan.Edge) bool {
			r := rangeOf(x, pt.restrictionsOn(s, e.Variable))
			return slices.Contains(e.Types, x.Type) && r.restricts()
		})
	}
	return u, hasStart
}
