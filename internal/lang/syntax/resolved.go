package syntax

import (
	"strconv"
	"strings"
)

// What a tree holds only once its names have been resolved: unique variables, and planned subqueries.

// numberMark cannot be in the text of a statement, which is valid UTF-8.
const numberMark = "\xff"

// UniqueName returns a name for the nth variable of a statement, which no other variable
// has. It prints as the name that was written, which may be empty.
func UniqueName(written string, n int) string { return written + numberMark + strconv.Itoa(n) }

// WrittenName undoes [UniqueName]. It leaves any other name as it is.
func WrittenName(name string) string {
	written, _, _ := strings.Cut(name, numberMark)
	return written
}

// Planned stands, in a tree whose names have been resolved, for a pattern or a subquery that has a plan of its own.
type Planned struct {
	Pos
	Written Expr
	Number  int         // among the statement's subqueries
	Imports []*Variable // what it reads from outside
}

func (e *Planned) precedence() precedence { return e.Written.precedence() }
