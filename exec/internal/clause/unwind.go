package clause

import (
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// unwind makes a row of each item of a list. Null has no items, and any other value is its own.
type unwind struct {
	m       *machine
	written *syntax.Unwind
	list    *expr.Expr
	slot    int

	items  []schema.Value
	single [1]schema.Value
	count  uint64
	memory account
}

func (c *compiler) unwind(clause *syntax.Unwind) error {
	list, err := c.expressions(c.scope).Compile(clause.List)
	if err != nil {
		return err
	}
	if _, bound := c.scope[clause.Variable]; bound {
		return alreadyBound(clause, clause.Variable, "UNWIND cannot declare it")
	}
	u := &unwind{m: c.machine, written: clause, list: list, slot: c.newSlot()}
	c.scope[clause.Variable] = expr.Variable{Slot: u.slot, Type: expr.Any}
	c.add(u)
	return nil
}

func alreadyBound(at syntax.Node, name, consequence string) error {
	return syntax.Errorf(at, "the variable %s is already bound, so %s", schema.QuoteVariable(name), consequence)
}

func (u *unwind) settle(later demand) (demand, error) { return later, nil }
func (u *unwind) end() error                          { return nil }

func (u *unwind) describe(e *explainer) error {
	return e.say("unwind %s as %s", listed("", u.written.List), schema.QuoteVariable(u.written.Variable))
}

func (u *unwind) forecast(_ *forecast, in flow) (flow, error) {
	most := uint64(unlimited)
	if v, ok := u.list.Constant(); ok {
		most = uint64(len(u.itemsOf(v)))
	}
	switch list := u.written.List.(type) {
	case *syntax.List:
		most = uint64(len(list.Items))
	case *syntax.Parameter:
		if u.m.Unknown == nil || !u.m.Unknown(list.Name) {
			most = uint64(len(u.itemsOf(u.m.Env.Params(list.Name))))
		}
	}
	return in.times(flow{rows: most, total: most}), nil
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
	v, err := u.m.eval(u.list)
	if err != nil {
		return err
	}
	u.items, u.count = u.itemsOf(v), count
	switch u.written.List.(type) {
	case *syntax.Variable, *syntax.Parameter:
		return nil // whoever made the list pays for it
	}
	return u.memory.charge(u.m, u.m.Env.Size(v))
}

func (u *unwind) next() (uint64, error) {
	if len(u.items) == 0 {
		u.reset()
		return 0, nil
	}
	u.m.row[u.slot], u.items = u.items[0], u.items[1:]
	return u.count, nil
}

func (u *unwind) reset() {
	u.items, u.single[0] = nil, schema.Value{}
	u.memory.releaseAll(u.m)
}
