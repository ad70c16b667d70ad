package syntax

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// Statement is what stands between two semicolons of a script.
type Statement interface {
	Node
	statement()
}

// Query reads or writes the graph. It has several parts if UNION joins them; then
// each ends in RETURN.
type Query struct {
	Pos
	Parts    [][]Clause
	UnionAll bool
}

// Writes reports whether any clause of q changes the graph.
func (q *Query) Writes() bool {
	return slices.ContainsFunc(q.Parts, func(part []Clause) bool { return slices.ContainsFunc(part, Writes) })
}

// Explain is EXPLAIN Query or PROFILE Query.
type Explain struct {
	Pos
	Query   *Query
	Profile bool // the query is run as well
}

// Keyword returns EXPLAIN or PROFILE.
func (e *Explain) Keyword() string {
	if e.Profile {
		return "PROFILE"
	}
	return "EXPLAIN"
}

// CreateAccess is CREATE CONSTRAINT or CREATE INDEX. The name in Access may be empty.
type CreateAccess struct {
	Pos
	Access      schema.Access
	IfNotExists bool
	Force       bool // build it however large it is estimated to be
}

// CreateView is CREATE [DEFERRED] VIEW Name AS Match. The match is not optional and has no parameter.
type CreateView struct {
	Pos
	Name        string
	Deferred    bool
	IfNotExists bool
	Match       *Match
}

// RefreshView is REFRESH VIEW Name.
type RefreshView struct {
	Pos
	Name string
}

// Drop is DROP CONSTRAINT, DROP INDEX or DROP VIEW.
type Drop struct {
	Pos
	Object   Object
	Name     string
	IfExists bool
}

// Show is SHOW CONSTRAINTS, SHOW INDEXES or SHOW VIEWS.
type Show struct {
	Pos
	Object Object
}

// Object is a kind of thing that can be created, dropped and shown.
type Object uint8

// The objects.
const (
	ConstraintObject Object = iota
	IndexObject
	ViewObject
)

var objectNames = [...]struct{ one, many string }{
	{"CONSTRAINT", "CONSTRAINTS"}, {"INDEX", "INDEXES"}, {"VIEW", "VIEWS"},
}

// String returns the object's keyword.
func (o Object) String() string { return objectNames[o].one }

// Transaction is BEGIN, COMMIT or ROLLBACK.
type Transaction struct {
	Pos
	Action Action
}

// Action is what a [Transaction] statement does.
type Action uint8

// The actions.
const (
	Begin Action = iota
	Commit
	Rollback
)

// String returns the action's keyword.
func (a Action) String() string { return [...]string{"BEGIN", "COMMIT", "ROLLBACK"}[a] }

func (*Query) statement()        {}
func (*Explain) statement()      {}
func (*CreateAccess) statement() {}
func (*CreateView) statement()   {}
func (*RefreshView) statement()  {}
func (*Drop) statement()         {}
func (*Show) statement()         {}
func (*Transaction) statement()  {}
