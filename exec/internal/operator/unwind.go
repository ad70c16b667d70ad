package operator

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// unwind makes a row of each item of a list. Null has no items, and any other value is its own.
type unwind struct {
	x *execution
	streaming
	// owns says that the list is made for it. Otherwise whoever made the list pays for it.
	owns bool
	list *expr.Expr
	slot int

	items  []schema.Value
	single [1]schema.Value
	count  uint64
	memory account
}

func (b *builder) unwind(step *plan.Unwind) {
	_, isParameter := step.List.(*syntax.Parameter)
	b.add(&unwind{x: b.execution, list: b.expression(step.List), slot: b.define(step.Variable), owns: !isParameter && syntax.NameOf(step.List) == ""})
}

func (u *unwind) itemsOf(v schema.Value) []schema.Value {
	if v.Kind() == schema.KindList || v.IsNull() {
		return v.List()
	}
	u.single[0] = v
	return u.single[:]
}

func (u *unwind) accept(count uint64) error {
	u.reset()
	v, err := u.x.eval(u.list)
	if err != nil {
		return err
	}
	u.items, u.count = u.itemsOf(v), count
	if !u.owns {
		return nil
	}
	return u.memory.charge(u.x, u.x.Env.Size(v))
}

func (u *unwind) next() (uint64, error) {
	if len(u.items) == 0 {
		u.reset()
		return 0, nil
	}
	u.x.row[u.slot], u.items = u.items[0], u.items[1:]
	return u.count, nil
}

func (u *unwind) reset() {
	u.items, u.single[0] = nil, schema.Value{}
	u.memory.releaseAll(u.x)
}
