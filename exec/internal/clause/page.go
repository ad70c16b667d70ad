package clause

import (
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// page is SKIP and LIMIT.
type page struct {
	relay
	m           *machine
	skip, limit amount
	// afterWrite makes even LIMIT 0 wait for a row, which comes only once all writes are made.
	afterWrite bool
	seen       uint64
}

// amount is the operand of SKIP or LIMIT.
type amount struct {
	keyword string
	written syntax.Expr // nil if there is none
	operand *expr.Expr  // nil unless each execution has to compute the value
	value   uint64
}

// addPaging adds ORDER BY, whose keys ec compiles, SKIP and LIMIT.
func (c *compiler) addPaging(ec *expr.Compiler, paging syntax.Paging) error {
	var p *page
	if paging.Skip != nil || paging.Limit != nil {
		p = &page{m: c.machine, skip: amount{keyword: "SKIP"}, limit: amount{keyword: "LIMIT", value: unlimited}, afterWrite: c.writes > 0}
		if err := c.amount(&p.skip, paging.Skip); err != nil {
			return err
		}
		if err := c.amount(&p.limit, paging.Limit); err != nil {
			return err
		}
	}
	if len(paging.OrderBy) > 0 {
		if err := c.addSorter(ec, paging.OrderBy, p); err != nil {
			return err
		}
	}
	if p != nil {
		c.add(p)
	}
	return nil
}

const needsAmount = "%s needs an integer that is not negative, not %s"

func (c *compiler) amount(a *amount, e syntax.Expr) (err error) {
	if e == nil {
		return nil
	}
	uses := expr.UsesOf(e)
	if len(uses.Variables) > 0 || uses.Patterns {
		return syntax.Errorf(e, "%s cannot read a variable or a pattern; use a number or a parameter", a.keyword)
	}
	a.written = e
	if a.operand, err = c.expressions(nil).Typed(e, expr.Int, a.keyword); err != nil {
		return err
	}
	if c.readsUnknown(uses) {
		a.operand = nil
	} else if v, ok := a.operand.Constant(); ok {
		if a.operand = nil; !a.set(v) {
			return syntax.Errorf(e, needsAmount, a.keyword, v)
		}
	}
	return nil
}

func (a *amount) set(v schema.Value) bool {
	a.value = uint64(v.Int())
	return v.Kind() == schema.KindInt && v.Int() >= 0
}

func (a *amount) evaluate(m *machine) error {
	if a.operand == nil {
		return nil
	}
	v, err := m.eval(a.operand)
	if err == nil && !a.set(v) {
		return failf(a.written.Position(), expr.ErrArgument, needsAmount, a.keyword, v)
	}
	return err
}

// reach returns how many rows are skipped or handed on. A nil page reaches all.
func (p *page) reach() uint64 {
	if p == nil {
		return unlimited
	}
	return saturate.Add(p.skip.value, p.limit.value)
}

func (p *page) settle(later demand) (demand, error) {
	return demand{early: later.early || p.limit.written != nil}, nil
}

func (p *page) forecast(_ *forecast, in flow) (flow, error) {
	if err := p.skip.evaluate(p.m); err != nil {
		return in, err
	}
	if err := p.limit.evaluate(p.m); err != nil {
		return in, err
	}
	most := p.limit.value
	return flow{min(in.rows, most), min(in.total, most), in.measured && in.rows < most}, nil
}

func (p *page) describe(e *explainer) error {
	switch {
	case p.limit.written == nil:
		return e.say("skip %s", listed("", p.skip.written))
	case p.skip.written == nil:
		return e.say("limit %s", listed("", p.limit.written))
	}
	return e.say("skip %s", listed(", and limit ", p.skip.written, p.limit.written))
}

func (p *page) accept(count uint64) error {
	from := max(p.seen, p.skip.value)
	p.seen = saturate.Add(p.seen, count)
	if to := min(p.seen, p.reach()); to > from {
		p.pending = to - from
	}
	return nil
}

func (p *page) next() (uint64, error) {
	if p.pending == 0 && p.seen >= p.reach() && (p.seen > 0 || !p.afterWrite) {
		return 0, errEnough
	}
	return p.relay.next()
}

func (p *page) reset() { p.pending, p.seen = 0, 0 }
