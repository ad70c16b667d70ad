package physical

import (
	"strings"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// The steps that read nothing but their rows.

// Unwind is a [plan.Unwind] with the most items that its list has, as far as that is known by itself.
type Unwind struct {
	*plan.Unwind
	mostItems func() uint64
}

// Sort is a [plan.Sort] with the window that takes its top rows, or nil.
type Sort struct {
	*plan.Sort
	Window *Window
}

// LimitTies ends rows that come in order by some keys, once there are enough and the keys move on.
// What follows may then sort them further, or group them.
type LimitTies struct {
	Keys []syntax.SortKey
	// Groups, if set, makes it count the distinct values of these variables, and not rows.
	Groups []string
	Window *Window
}

func (l *LimitTies) String() string {
	return "stop once there are enough and " + plan.OrderText(l.Keys) + " moves on"
}

// Expressions implements [Step].
func (l *LimitTies) Expressions() []*syntax.Expr { return (&plan.Sort{Keys: l.Keys}).Expressions() }

// Check is a filter inside a pattern. A condition that fails lets its row pass, marked.
type Check struct{ plan.Filter }

// Raise ends a pattern. A marked row that has come so far fails the statement.
type Raise struct {
	noExpressions
	// Patient makes it drop such rows, and fail only if its input ends before the consumer has had enough.
	// Otherwise the outcome would depend on the order in which the matches are found.
	Patient bool
}

func (*Raise) String() string { return "" }

// Unique keeps the rows in which some variables, and the lists in them, hold no element twice.
// It keeps a clause's uniqueness across the steps that the clause was cut into.
type Unique struct {
	noExpressions
	Variables []string
	Of        string // "nodes" or "edges"
}

func (u *Unique) String() string { return "keep the " + u.Of + " distinct" }

// MakePath sets the variable of a named path.
type MakePath struct {
	noExpressions
	plan.Path
}

func (m *MakePath) String() string { return "make the path " + plan.Name(m.Variable) }

type noExpressions struct{}

// Expressions implements [Step].
func (noExpressions) Expressions() []*syntax.Expr { return nil }

// sentence joins the parts that are not empty.
func sentence(parts ...string) string {
	var kept []string
	for _, part := range parts {
		if part != "" {
			kept = append(kept, part)
		}
	}
	return strings.Join(kept, ", ")
}
