package operator

import (
	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// limit is SKIP and LIMIT.
type limit struct {
	rowwise
	window *physical.Window
	seen   uint64
}

func (l *limit) accept(count uint64) error {
	from := max(l.seen, l.window.Skipped)
	l.seen = saturate.Add(l.seen, count)
	if to := min(l.seen, l.window.Reach()); to > from {
		l.pending = to - from
	}
	return nil
}

func (l *limit) next() (uint64, error) {
	if l.pending == 0 && l.seen >= l.window.Reach() && (l.seen > 0 || !l.window.AfterWrite) {
		return 0, errEnough
	}
	return l.rowwise.next()
}

func (l *limit) reset() { l.pending, l.seen = 0, 0 }

// limitTies ends rows that come in order, once there are enough and the keys of that order move on.
type limitTies struct {
	rowwise
	x      *execution
	window *physical.Window
	keys   []*expr.Expr
	groups *keySet // nil if it counts rows

	seen   uint64
	last   []schema.Value // the keys of the row that made enough
	enough bool
}

func (b *builder) limitTies(step *physical.LimitTies) {
	l := &limitTies{x: b.execution, window: step.Window}
	for _, key := range step.Keys {
		l.keys = append(l.keys, b.expression(key.Expr))
	}
	if step.Groups != nil {
		groups := b.keySet(step.Groups)
		l.groups = &groups
	}
	b.add(l)
}

func (l *limitTies) accept(count uint64) error {
	if l.pending = count; l.last == nil && l.groups != nil {
		n, _, err := l.groups.number()
		if l.seen = max(l.seen, uint64(n)+1); err != nil {
			return err
		}
	} else if l.last == nil {
		l.seen = saturate.Add(l.seen, count)
	}
	for i := 0; l.seen >= l.window.Reach() && i < len(l.keys); i++ {
		v, err := l.x.eval(l.keys[i])
		switch {
		case err != nil:
			return err
		case i == len(l.last):
			l.last = append(l.last, v)
		case l.x.Env.Order(v, l.last[i]) != 0:
			l.pending, l.enough = 0, true
		}
	}
	return nil
}

func (l *limitTies) next() (uint64, error) {
	if l.enough {
		return 0, errEnough
	}
	return l.rowwise.next()
}

func (l *limitTies) reset() {
	if l.pending, l.seen, l.last, l.enough = 0, 0, nil, false; l.groups != nil {
		l.groups.empty()
	}
}
