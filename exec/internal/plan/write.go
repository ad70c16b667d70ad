package plan

import (
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// Writes reports whether a step changes the graph.
func Writes(step Step) bool {
	switch step.(type) {
	case *Create, *Update, *Delete, *Merge:
		return true
	}
	return false
}

// Buffer reads all its input before it hands on any. It keeps reads and writes apart.
type Buffer struct{ noExpressions }

func (*Buffer) String() string { return "wait for all rows" }

func (*Buffer) needs(later Demand, _ *demandPass) Demand { return Demand{Repeats: later.Repeats} }

// Create makes nodes, edges and paths for each row.
type Create struct {
	Written  []syntax.Clause
	Elements []NewElement
}

// NewElement is one thing to make: an edge if it has a Type, a path if it has a Path, and otherwise a node.
type NewElement struct {
	At         syntax.Pos
	Variable   string
	Properties syntax.Expr // may be nil

	Labels               []string
	Source, Type, Target string
	Path                 *Path
}

func (c *Create) String() string { return listed(" ", c.Written) }

// Expressions implements [Step].
func (c *Create) Expressions() (places []*syntax.Expr) {
	for i := range c.Elements {
		places = append(places, present(&c.Elements[i].Properties)...)
	}
	return places
}

func (c *Create) needs(_ Demand, pass *demandPass) Demand {
	for _, e := range c.Elements {
		if pass.use(e.Source, e.Target); e.Path != nil {
			pass.use(e.Path.Start)
		}
	}
	return Demand{Repeats: true}
}

// Update is SET or REMOVE. All its subjects and values are evaluated before any is written.
type Update struct {
	Written syntax.Clause
	Removes bool
	Changes []syntax.Change
}

func (u *Update) String() string { return listed("", []syntax.Clause{u.Written}) }

// Expressions implements [Step].
func (u *Update) Expressions() []*syntax.Expr { return placesOfChanges(u.Changes) }

func placesOfChanges(changes []syntax.Change) (places []*syntax.Expr) {
	for i := range changes {
		places = append(places, present(&changes[i].Subject, &changes[i].Value)...)
	}
	return places
}

func (*Update) needs(Demand, *demandPass) Demand { return Demand{Repeats: true} }

// Delete gathers the targets of all rows, and then deletes them. It stands for a whole
// run of DELETE clauses, by the end of which a deleted node must have no edges.
type Delete struct {
	Written []*syntax.Delete
	Targets []Target
}

// Target is something to delete.
type Target struct {
	Value  syntax.Expr
	Detach bool
}

func (d *Delete) String() string { return listed(" ", d.Written) }

// Expressions implements [Step].
func (d *Delete) Expressions() []*syntax.Expr {
	places := make([]*syntax.Expr, len(d.Targets))
	for i := range d.Targets {
		places[i] = &d.Targets[i].Value
	}
	return places
}

func (*Delete) needs(later Demand, _ *demandPass) Demand { return Demand{Repeats: later.Repeats} }

// Merge matches a path for each row, or else makes it. It sees what it made for earlier rows.
type Merge struct {
	Written *syntax.Merge
	Match   *Pipeline
	Create  *Create
	// Each new variable has a name that Match binds, which later steps read, and one that Create binds.
	Matched, Created  []string
	OnCreate, OnMatch []syntax.Change
}

func (m *Merge) String() string { return listed("", []syntax.Clause{m.Written}) }

// Expressions implements [Step].
func (m *Merge) Expressions() []*syntax.Expr {
	return append(append(m.Create.Expressions(), placesOfChanges(m.OnCreate)...), placesOfChanges(m.OnMatch)...)
}

func (m *Merge) needs(later Demand, pass *demandPass) Demand {
	for _, e := range placesOfChanges(m.OnMatch) {
		pass.expression(*e)
	}
	pass.pipeline(m.Match, Demand{Repeats: true})
	return m.Create.needs(later, pass)
}

// Deletable is the type of a target of DELETE.
const Deletable = expr.Node | expr.Edge | expr.Path

// TypesOfChange returns the keyword of an item of SET or REMOVE, and the types that its subject and its value may have.
func TypesOfChange(kind syntax.ChangeKind, removes bool) (keyword string, subjects, values expr.Type) {
	if keyword = "SET"; removes {
		keyword = "REMOVE"
	}
	switch kind {
	case syntax.ChangeLabels:
		return keyword, expr.Node, 0
	case syntax.ChangeProperty:
		return keyword, expr.Node | expr.Edge, expr.Storable
	}
	return keyword, expr.Node | expr.Edge, expr.Map | expr.Node | expr.Edge
}
