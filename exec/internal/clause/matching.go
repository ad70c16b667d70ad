package clause

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/solve"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// matching extends each row by the matches of a pattern of fixed length.
type matching struct {
	m            *machine
	at           syntax.Pos
	query        solve.Query
	nodes, edges []int // the slot of each element of the pattern
	afterWrite   bool

	matcher                  *solve.Matcher
	wantedNodes, wantedEdges []place

	given []uint32
	count uint64 // 0 when there is no input
}

// place is where an element of a pattern goes in the row.
type place struct{ position, slot int }

func (o *matching) settle(later demand) (demand, error) {
	p, want := o.query.Pattern, &o.query.Want
	// In the simulation modes the rows follow from which variables are named, not from which are read.
	isWanted := func(slot int) bool { return o.m.slots[slot].read || p.Mode.Simulates() && o.m.slots[slot].mentioned }
	for e, slot := range o.edges {
		if !isWanted(slot) {
			continue
		}
		want.Edges, o.wantedEdges = append(want.Edges, e), append(o.wantedEdges, place{e, slot})
		if p.Mode.Simulates() {
			o.query.Combined |= p.Edges[e].Ends()
		}
	}
	for u, slot := range o.nodes {
		if isWanted(slot) && p.Mode.Simulates() {
			o.query.Combined = o.query.Combined.With(u)
		}
		if o.m.slots[slot].read && !want.Given.Has(u) {
			want.Nodes, o.wantedNodes = want.Nodes.With(u), append(o.wantedNodes, place{u, slot})
		}
	}
	if p.Mode.Simulates() && !o.query.Image {
		if err := o.checkSimulatedRows(); err != nil {
			return later, err
		}
	}
	want.Existence, o.query.Early = later.existence, later.early
	o.matcher = solve.New(o.m.Context, o.query)
	o.m.readers = append(o.m.readers, o.matcher)
	return later, nil
}

func (o *matching) checkSimulatedRows() error {
	const advice = "RETURN MATCHES gives the matches of every variable"
	p, used := o.query.Pattern, o.query.Combined
	if used == 0 {
		return syntax.Errorf(o.at, "the rows of %s are those of the variables that the rest of the query uses, and it uses none; %s", p.Mode, advice)
	}
	if apart := used &^ p.Reach(schema.NodeSet(0).With(used.First()), used); apart != 0 {
		return syntax.Errorf(o.at, "%s cannot make rows of %s and %s, as no edges between the variables in use connect them; use the nodes between them too, or %s",
			p.Mode, nodeName(p, used.First()), nodeName(p, apart.First()), advice)
	}
	return nil
}

func nodeName(p *schema.Pattern, u int) string {
	if p.Nodes[u].Name == "" {
		return "an unnamed node"
	}
	return schema.QuoteVariable(p.Nodes[u].Name)
}

func (o *matching) forecast(f *forecast, in flow) (flow, error) {
	report, err := o.matcher.Prepare()
	if err != nil {
		return in, err
	}
	p, want := o.query.Pattern, &o.query.Want
	if f.add(o.at, report, in); o.afterWrite && !o.readsOnlyKeys() {
		f.obstruct(o.at, afterWrite)
	}
	rows := flowOf(report)
	if p.Mode.Simulates() || len(o.edges) == len(want.Edges) && want.Given|want.Nodes == schema.FirstNodes(len(p.Nodes)) {
		rows = rows.withoutRepeats()
	}
	return in.times(rows), nil
}

// readsOnlyKeys reports whether the pattern's bound holds whatever has been written.
func (o *matching) readsOnlyKeys() bool {
	for u, n := range o.query.Pattern.Nodes {
		if !o.query.Want.Given.Has(u) && !slices.ContainsFunc(n.Conditions, isKeyLookup) {
			return false
		}
	}
	return len(o.query.Pattern.Edges) == 0
}

func isKeyLookup(c schema.Condition) bool {
	return c.Expression == "" && c.Op == schema.OpEqual && c.Property == schema.KeyProperty
}

func (o *matching) describe(e *explainer) error {
	explanation, err := o.matcher.Explain()
	if err == nil {
		e.steps = append(e.steps, Step{Text: patternText(o.query.Pattern), Depth: e.depth, Pattern: &explanation})
	}
	return err
}

// patternText returns a pattern as clauses, with each absent edge after them.
func patternText(p *schema.Pattern) string {
	present, absent := *p, ""
	present.Edges = nil
	for i, e := range p.Edges {
		if e.Absent {
			absent += ", without " + lower.EdgeText(p, i)
		} else {
			present.Edges = append(present.Edges, e)
		}
	}
	return lower.Text(&present) + absent
}

func (o *matching) accept(count uint64) error {
	for u, slot := range o.nodes {
		if !o.query.Want.Given.Has(u) {
			continue
		}
		node, ok, err := o.m.boundNode(slot, o.at)
		if !ok {
			return err
		}
		o.given[u] = node
	}
	o.count = count
	o.matcher.Start(o.given)
	return nil
}

func (o *matching) end() error { return nil }
func (o *matching) reset()     { o.count = 0 }

func (o *matching) next() (uint64, error) {
	if o.count == 0 {
		return 0, nil
	}
	found := o.matcher.Next()
	if found == 0 {
		o.count = 0
		return 0, o.m.Err()
	}
	nodes, edges := o.matcher.Nodes(), o.matcher.Edges()
	for _, p := range o.wantedNodes {
		o.m.row[p.slot] = schema.NodeValue(nodes[p.position])
	}
	for _, p := range o.wantedEdges {
		o.m.row[p.slot] = schema.EdgeValue(edges[p.position])
	}
	return saturate.Mul(o.count, found), nil
}
