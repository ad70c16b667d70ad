package syntax

import "github.com/gstore-db/gstore/schema"

// Clause is one step of a [Query].
type Clause interface {
	Node
	keyword() string
}

// Match is [OPTIONAL] MATCH [mode] paths [WHERE ...].
type Match struct {
	Pos
	Optional bool
	Mode     schema.Mode
	Paths    []*Path
	Where    Expr // may be nil
}

// Unwind is UNWIND List AS Variable.
type Unwind struct {
	Pos
	List     Expr
	Variable string
}

// With is WITH .... Each of its items has an alias or is a variable.
type With struct {
	Pos
	Projection
	Where Expr // may be nil
}

// Return is RETURN ....
type Return struct {
	Pos
	Projection
}

// ReturnMatches is RETURN MATCHES. It is the second and last clause of its
// statement, after a MATCH that is not optional. Its paging reads the columns
// variable, node and target.
type ReturnMatches struct {
	Pos
	Paging
}

// Projection is what follows WITH or RETURN.
type Projection struct {
	Distinct bool
	Star     bool // every variable in scope, before the items
	Items    []*Item
	Paging
}

// Paging is ORDER BY, SKIP and LIMIT. Each may be nil.
type Paging struct {
	OrderBy     []SortKey
	Skip, Limit Expr
}

// SortKey is one key of ORDER BY.
type SortKey struct {
	Expr       Expr
	Descending bool
}

// Item is Expr [AS Alias].
type Item struct {
	Pos
	Expr  Expr
	Alias string
	Text  string // the expression as it was written
}

// Name returns the name of the item's column.
func (it *Item) Name() string {
	if it.Alias != "" {
		return it.Alias
	}
	if v, ok := it.Expr.(*Variable); ok {
		return v.Name
	}
	return it.Text
}

// Create is CREATE paths. Each edge has one type, a direction and no length.
type Create struct {
	Pos
	Paths []*Path
}

// Merge is MERGE Path [ON CREATE SET ...] [ON MATCH SET ...]. Each edge has one type and no length.
type Merge struct {
	Pos
	Path              *Path
	OnCreate, OnMatch []*Change
}

// Set is SET changes.
type Set struct {
	Pos
	Changes []*Change
}

// Remove is REMOVE changes. They are of the kinds ChangeProperty and ChangeLabels, with no Value.
type Remove struct {
	Pos
	Changes []*Change
}

// Change is one item of SET or REMOVE.
type Change struct {
	Pos
	Kind     ChangeKind
	Subject  Expr // a *Variable, except that ChangeProperty allows any expression
	Property string
	Labels   []string
	Value    Expr
}

// ChangeKind is the form of a [Change].
type ChangeKind uint8

// The forms.
const (
	ChangeProperty    ChangeKind = iota // Subject.Property = Value
	ChangeLabels                        // Subject:Labels
	ReplaceProperties                   // Subject = Value
	MergeProperties                     // Subject += Value
)

// Delete is [DETACH] DELETE targets.
type Delete struct {
	Pos
	Detach  bool
	Targets []Expr
}

// Writes reports whether c changes the graph.
func Writes(c Clause) bool {
	switch c.(type) {
	case *Create, *Merge, *Set, *Remove, *Delete:
		return true
	}
	return false
}

func (*Match) keyword() string         { return "MATCH" }
func (*Unwind) keyword() string        { return "UNWIND" }
func (*With) keyword() string          { return "WITH" }
func (*Return) keyword() string        { return "RETURN" }
func (*ReturnMatches) keyword() string { return "RETURN MATCHES" }
func (*Create) keyword() string        { return "CREATE" }
func (*Merge) keyword() string         { return "MERGE" }
func (*Set) keyword() string           { return "SET" }
func (*Remove) keyword() string        { return "REMOVE" }
func (*Delete) keyword() string        { return "DELETE" }
