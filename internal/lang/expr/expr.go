package expr

import (
	"errors"

	"github.com/gstore-db/gstore/schema"
)

// Func computes a value from a row.
type Func func(env *Env, row []schema.Value) (schema.Value, error)

// Expr is a compiled expression.
type Expr struct {
	Type Type
	eval Func
	// uncounted is how many of the operators and operands below this one spend no work yet.
	uncounted int
	// folded means that the expression always gives value.
	folded bool
	value  schema.Value
}

// New returns an expression that f computes, as a [Compiler.Hook] needs.
func New(t Type, f Func) *Expr { return &Expr{Type: t, eval: f} }

// Slot returns the expression that reads a variable.
func Slot(v Variable) *Expr {
	slot := v.Slot
	return New(v.Type, func(_ *Env, row []schema.Value) (schema.Value, error) { return row[slot], nil })
}

func constant(v schema.Value) *Expr {
	return &Expr{Type: TypeOf(v), folded: true, value: v}
}

// Constant returns the value of e, if compiling found it. That holds for literals,
// lists and maps of constants, and small computations on constants that do not fail.
func (e *Expr) Constant() (schema.Value, bool) { return e.value, e.folded }

// Eval computes e. The row must have room for every slot that the compiler knew or asked for.
func (e *Expr) Eval(env *Env, row []schema.Value) (schema.Value, error) {
	mark := env.held
	v, err := e.run(env, row)
	if env.releaseTo(mark); env.err != nil {
		return null, env.err // whatever was computed since means nothing
	}
	return v, err
}

// Holds reports whether e, compiled by [Compiler.Condition], is true and not false or null.
func (e *Expr) Holds(env *Env, row []schema.Value) (bool, error) {
	v, err := e.Eval(env, row)
	return v.Bool(), err
}

// run is Eval for an operand, whose memory stays charged.
func (e *Expr) run(env *Env, row []schema.Value) (schema.Value, error) {
	if e.folded {
		return e.value, nil
	}
	return e.eval(env, row)
}

// foldIfConstant returns the expression that f computes from its operands alone, folded if they are constants.
func foldIfConstant(t Type, f Func, operands ...*Expr) *Expr {
	bytes := int64(foldBytes)
	for _, operand := range operands {
		if !operand.folded {
			return withWork(t, f, operands...)
		}
	}
	for _, operand := range operands {
		bytes += fieldBytes + Size(operand.value)
	}
	// A failure is left for the run, which may never get that far.
	v, err := New(t, f).Eval(&Env{Budget: &foldBudget{bytes: bytes, work: bytes}}, nil)
	if err != nil {
		return withWork(t, f, operands...)
	}
	return constant(v)
}

// withWork returns the expression that f computes. If it is a long one, it spends work for its length.
func withWork(t Type, f Func, operands ...*Expr) *Expr {
	operators := len(operands)
	for _, operand := range operands {
		operators += operand.uncounted
	}
	if operators < operatorsPerUnit {
		return &Expr{Type: t, eval: f, uncounted: operators}
	}
	return New(t, func(env *Env, row []schema.Value) (schema.Value, error) {
		if err := env.Spend(operators / operatorsPerUnit); err != nil {
			return null, err
		}
		return f(env, row)
	})
}

// foldBytes is how much larger than its operands a folded value may be. It keeps
// a compiled statement, which no budget covers, in proportion to its text.
const foldBytes = 4 << 10

// foldBudget is the budget of one folding. It limits work too, as no deadline covers compiling.
type foldBudget struct {
	Unlimited
	bytes, work int64
}

var errTooLargeToFold = errors.New("too large to fold")

func (a *foldBudget) Charge(bytes int64) error {
	if bytes > a.bytes {
		return errTooLargeToFold
	}
	a.bytes -= bytes
	return nil
}

func (a *foldBudget) Release(bytes int64) { a.bytes += bytes }

func (a *foldBudget) Poll(work int64) (int64, error) {
	if work > a.work {
		return 0, errTooLargeToFold
	}
	return a.work - work, nil
}
