package expr

import (
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
)

// kernel computes one part of a [BatchExpr]: once if its inputs are constant, once for each code if it has one coded
// input, by a loop over typed operands if it has one, and otherwise by its scalar form for each row.
type kernel struct {
	reads   []int // inputs
	isInput bool
	scalar  *Expr

	typed    typedLoop // nil if there is none
	operands []*kernel
	// free says that on numbers it spends no work, by its scalar form or by its loops.
	free bool

	memo    vector.Memo[outcome]
	results *vector.Dictionary // nil until the memo has anything but truths
	out     vector.Vector
	room    [2]vector.Vector
}

// outcome is what a kernel makes of one code.
type outcome struct {
	known  bool
	result uint16
	work   int32
}

// newKernel returns nil for an expression that does not compile by itself.
func newKernel(c *Compiler, e syntax.Expr) *kernel {
	scalar, err := c.Compile(e)
	if err != nil {
		return nil
	}
	k := &kernel{scalar: scalar, isInput: syntax.NameOf(e) != ""}
	for _, name := range UsesOf(e).Variables {
		k.reads = append(k.reads, c.Variables[name].Slot)
	}
	_, isParameter := e.(*syntax.Parameter)
	if k.free = k.isInput || isParameter || scalar.folded; k.free || len(k.reads) == 0 {
		return k
	}
	typed, operands := typedLoopOf(e)
	k.typed, k.free = typed, typed != nil && scalar.uncounted > 0
	for _, operand := range operands {
		inner := newKernel(c, operand)
		if inner == nil {
			return nil
		}
		k.operands, k.free = append(k.operands, inner), k.free && inner.free
	}
	return k
}

func (k *kernel) reset() {
	k.memo.Forget()
	k.results = nil
	k.out.Release()
	for _, operand := range k.operands {
		operand.reset()
	}
}

func (k *kernel) eval(env *Env, e *BatchExpr, n int) *vector.Vector {
	var varying *vector.Vector
	for _, i := range k.reads {
		if in := e.inputs[i].values; in.Form != vector.Constant {
			varying = in
		}
	}
	switch {
	case k.isInput:
		return e.inputs[k.reads[0]].values
	case varying == nil:
		if v, err := k.evalRow(env, e, 0); err == nil && vector.IsSmall(v) || err == nil && k.free {
			return k.out.SetConstant(v)
		}
		return nil
	case len(k.reads) == 1 && varying.Form == vector.Coded:
		if memo := k.memo.For(varying); memo != nil {
			return k.byCode(env, e, varying, memo)
		}
	}
	// With one input the choice depends on its form, so it must make no difference to the work.
	if k.typed != nil && (len(k.reads) > 1 || k.free && (varying.Form == vector.Ints || varying.Form == vector.Floats)) {
		work := env.work
		if k.typed(k, operandValues{env, e, k.operands, n}) {
			return &k.out
		}
		env.work = work
	}
	return k.byRow(env, e, n)
}

func (k *kernel) evalRow(env *Env, e *BatchExpr, row int) (schema.Value, error) {
	for _, i := range k.reads {
		e.row[i] = e.inputs[i].values.At(row)
	}
	return k.scalar.Eval(env, e.row)
}

func (k *kernel) byRow(env *Env, e *BatchExpr, n int) *vector.Vector {
	if k.scalar.Type == Bool {
		truths := k.out.MakeCodes(n, vector.Truths)
		for row := range truths {
			v, err := k.evalRow(env, e, row)
			if truths[row], _ = vector.Truth(v); err != nil {
				return nil
			}
		}
		return &k.out
	}
	values := k.out.MakeValues(n)
	for row := range values {
		v, err := k.evalRow(env, e, row)
		if values[row] = v; err != nil || !vector.IsSmall(v) {
			return nil
		}
	}
	k.out.Narrow()
	return &k.out
}

func (k *kernel) byCode(env *Env, e *BatchExpr, in *vector.Vector, memo []outcome) *vector.Vector {
	var added []schema.Value
	if k.results == nil || k.memo.IsNew() {
		if k.results = vector.Truths; k.scalar.Type != Bool {
			k.results = vector.NewDictionary()
		}
	}
	codes, work := k.out.MakeCodes(len(in.Codes), nil), 0
	for row, code := range in.Codes {
		o := &memo[code]
		if !o.known {
			v, ok := k.learn(env, e, row, o)
			if !ok {
				return nil
			}
			if o.result, _ = vector.Truth(v); k.results != vector.Truths && !v.IsNull() {
				o.result, added = uint16(len(k.results.Values)+len(added)), append(added, v)
			}
		}
		codes[row], work = o.result, work+int(o.work)
	}
	if added != nil {
		k.results = k.results.Extend(added)
	}
	if k.out.Dictionary = k.results; len(k.results.Values) > vector.MostCodes || env.Spend(work) != nil {
		return nil
	}
	return &k.out
}

// learn evaluates a row, and leaves in o the work that each row with its code is to spend.
func (k *kernel) learn(env *Env, e *BatchExpr, row int, o *outcome) (_ schema.Value, ok bool) {
	before := env.work
	v, err := k.evalRow(env, e, row)
	if first := env.work; err == nil && first > before {
		// The first evaluation may have done something once and for all, such as compile a regular expression.
		v, err = k.evalRow(env, e, row)
		o.work, env.work = int32(env.work-first), first-(env.work-first)
	}
	o.known = true
	return v, err == nil && vector.IsSmall(v)
}

// operandValues evaluates the operands of a typed loop.
type operandValues struct {
	env      *Env
	e        *BatchExpr
	operands []*kernel
	rows     int
}

// at returns nil if the operand declines.
func (o operandValues) at(i int) *vector.Vector { return o.operands[i].eval(o.env, o.e, o.rows) }
