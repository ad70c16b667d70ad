package syntax

// Operator is an operator other than the comparisons, which are [schema.Op].
type Operator uint8

// The operators.
const (
	Or Operator = iota
	Xor
	And
	Not
	In
	StartsWith
	EndsWith
	Contains
	MatchesRegexp
	Add
	Subtract
	Multiply
	Divide
	Modulo
	Power
	All
	Any
	None
	Single
)

// precedence is how tightly an expression binds, from the loosest up.
type precedence uint8

const (
	bindsOr precedence = iota
	bindsXor
	bindsAnd
	bindsNot
	bindsComparison
	bindsPredicate
	bindsSum
	bindsProduct
	bindsPower
	bindsSign
	bindsLabels
	bindsAtom
)

var operators = [...]struct {
	text  string
	binds precedence
}{
	Or: {"OR", bindsOr}, Xor: {"XOR", bindsXor}, And: {"AND", bindsAnd}, Not: {"NOT", bindsNot},
	In: {"IN", bindsPredicate}, StartsWith: {"STARTS WITH", bindsPredicate}, EndsWith: {"ENDS WITH", bindsPredicate},
	Contains: {"CONTAINS", bindsPredicate}, MatchesRegexp: {"=~", bindsPredicate},
	Add: {"+", bindsSum}, Subtract: {"-", bindsSum},
	Multiply: {"*", bindsProduct}, Divide: {"/", bindsProduct}, Modulo: {"%", bindsProduct}, Power: {"^", bindsPower},
	All: {"all", bindsAtom}, Any: {"any", bindsAtom}, None: {"none", bindsAtom}, Single: {"single", bindsAtom},
}

// String returns the operator as a query spells it.
func (op Operator) String() string { return operators[op].text }

func (e *Logical) precedence() precedence    { return operators[e.Op].binds }
func (e *Arithmetic) precedence() precedence { return operators[e.Steps[0].Op].binds }

func (e *Unary) precedence() precedence {
	if e.Op == Not {
		return bindsNot
	}
	return bindsSign
}

func (*Comparison) precedence() precedence           { return bindsComparison }
func (*Binary) precedence() precedence               { return bindsPredicate }
func (*IsNull) precedence() precedence               { return bindsPredicate }
func (*HasLabels) precedence() precedence            { return bindsLabels }
func (*Literal) precedence() precedence              { return bindsAtom }
func (*Variable) precedence() precedence             { return bindsAtom }
func (*Parameter) precedence() precedence            { return bindsAtom }
func (*List) precedence() precedence                 { return bindsAtom }
func (*Map) precedence() precedence                  { return bindsAtom }
func (*MapProjection) precedence() precedence        { return bindsAtom }
func (*Property) precedence() precedence             { return bindsAtom }
func (*Index) precedence() precedence                { return bindsAtom }
func (*Slice) precedence() precedence                { return bindsAtom }
func (*Call) precedence() precedence                 { return bindsAtom }
func (*Case) precedence() precedence                 { return bindsAtom }
func (*ListComprehension) precedence() precedence    { return bindsAtom }
func (*Quantifier) precedence() precedence           { return bindsAtom }
func (*Reduce) precedence() precedence               { return bindsAtom }
func (*PatternPredicate) precedence() precedence     { return bindsAtom }
func (*PatternComprehension) precedence() precedence { return bindsAtom }
func (*Subquery) precedence() precedence             { return bindsAtom }
