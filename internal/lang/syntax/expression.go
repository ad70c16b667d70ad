package syntax

import "github.com/gstore-db/gstore/schema"

// Expr is an expression. Parentheses leave no node of their own.
type Expr interface {
	Node
	precedence() precedence
}

// Literal is null, a boolean, a number with its sign, or a string. A program that
// builds a tree may put any storable value in it.
type Literal struct {
	Pos
	Value schema.Value
}

// Variable reads a variable.
type Variable struct {
	Pos
	Name string
}

// Parameter is $Name.
type Parameter struct {
	Pos
	Name string
}

// List is [a, b].
type List struct {
	Pos
	Items []Expr
}

// Map is {k: v}. Of several entries with one key, the last counts.
type Map struct {
	Pos
	Entries []Entry
}

// Entry is one k: v.
type Entry struct {
	Key   string
	Value Expr
}

// MapProjection is n{.*, .name, k: v, x}. An entry .name has a nil Value, and x is read as x: x.
type MapProjection struct {
	Pos
	Subject *Variable
	All     bool // .* is present; entries override what it gives
	Entries []Entry
}

// Property is Subject.Name. Its position is that of the name.
type Property struct {
	Pos
	Subject Expr
	Name    string
}

// Index is Subject[Index].
type Index struct {
	Pos
	Subject, Index Expr
}

// Slice is Subject[From..To]. Either end may be nil.
type Slice struct {
	Pos
	Subject, From, To Expr
}

// HasLabels is Subject:A:B.
type HasLabels struct {
	Pos
	Subject Expr
	Labels  []string
}

// Unary is NOT, or a sign, before an operand.
type Unary struct {
	Pos
	Op      Operator // Not, Add or Subtract
	Operand Expr
}

// Logical is two or more operands joined by one of And, Or and Xor.
type Logical struct {
	Pos
	Op       Operator
	Operands []Expr
}

// Arithmetic is a run of operators of one precedence, applied from left to right.
type Arithmetic struct {
	Pos
	First Expr
	Steps []Step // at least one
}

// Step is an operator and its right operand. Its position is the operator's.
type Step struct {
	Pos
	Op      Operator // from Add to Power
	Operand Expr
}

// Comparison is a < b, or a chain such as a < b <= c. Ops[i] stands after Operands[i].
type Comparison struct {
	Pos
	Operands []Expr
	Ops      []schema.Op // from OpEqual to OpGreaterOrEqual
}

// Binary is IN or a test of a string. Its position is the operator's.
type Binary struct {
	Pos
	Op          Operator // from In to MatchesRegexp
	Left, Right Expr
}

// IsNull is Operand IS [NOT] NULL. exists(n.name) is read as n.name IS NOT NULL.
type IsNull struct {
	Pos
	Operand Expr
	Negated bool
}

// Call applies a function or an aggregate.
type Call struct {
	Pos
	Name     string // in its usual spelling, however it was written: count, toLower
	Distinct bool
	Star     bool // count(*), which has no Args
	Args     []Expr
}

// Case is CASE [Subject] WHEN ... THEN ... [ELSE Else] END.
type Case struct {
	Pos
	Subject  Expr // nil if each When is a condition
	Branches []Branch
	Else     Expr // may be nil
}

// Branch is one WHEN ... THEN ....
type Branch struct {
	When, Then Expr
}

// Iteration is the part "Variable IN List" of an expression that loops.
type Iteration struct {
	Variable string
	List     Expr
}

// ListComprehension is [x IN list WHERE Where | Result]. Both of those may be nil.
type ListComprehension struct {
	Pos
	Iteration
	Where, Result Expr
}

// Quantifier is all(x IN list WHERE Where), or the same with any, none or single.
type Quantifier struct {
	Pos
	Op Operator // from All to Single
	Iteration
	Where Expr
}

// Reduce is reduce(Accumulator = Initial, x IN list | Step).
type Reduce struct {
	Pos
	Accumulator string
	Initial     Expr
	Iteration
	Step Expr
}

// PatternPredicate is a path used as a truth value. It may bring in no new variable.
type PatternPredicate struct {
	Pos
	Path *Path
}

// PatternComprehension is [Path WHERE Where | Result]. Where may be nil.
type PatternComprehension struct {
	Pos
	Path          *Path
	Where, Result Expr
}

// Subquery is EXISTS {...} or COUNT {...}. Its query only reads, and need not end
// in RETURN. The pattern form, and exists(path), are read as a single [Match].
type Subquery struct {
	Pos
	Count bool
	Query *Query
}
