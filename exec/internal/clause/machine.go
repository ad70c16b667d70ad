package clause

import (
	"cmp"
	"fmt"

	"github.com/gstore-db/gstore/exec/internal/solve"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// machine is what all the operators of a program share.
type machine struct {
	*solve.Context
	slots   []slot
	row     []schema.Value
	changes Changes
	readers []interface{ Close() } // the matchers and hops

	params schema.Params
	// lookup is the method parameter, made once so that an execution need not allocate it.
	lookup schema.Params
	// hidden has the parameters that stand for operands in the conditions of patterns.
	hidden map[string]hiddenParameter
	// fixed computes those that stay the same throughout an execution.
	fixed []assignment
}

type hiddenParameter struct {
	slot   int
	varies bool
}

// assignment puts the value of an expression in a slot.
type assignment struct {
	slot  int
	value *expr.Expr
}

func (m *machine) begin(params schema.Params) error {
	m.changes, m.params, m.Env.Params = Changes{}, params, params
	if len(m.hidden) > 0 {
		m.Env.Params = m.lookup
	}
	return m.assign(m.fixed)
}

func (m *machine) end() {
	for _, reader := range m.readers {
		reader.Close()
	}
	m.params = nil
	clear(m.row)
}

func (m *machine) parameter(name string) schema.Value {
	if hidden, ok := m.hidden[name]; ok {
		return m.row[hidden.slot]
	}
	return m.params(name)
}

func (m *machine) varies(name string) bool { return m.hidden[name].varies }

func (m *machine) eval(e *expr.Expr) (schema.Value, error) { return e.Eval(&m.Env, m.row) }

func (m *machine) assign(assignments []assignment) (err error) {
	for _, a := range assignments {
		if m.row[a.slot], err = m.eval(a.value); err != nil {
			return err
		}
	}
	return nil
}

func (m *machine) allHold(conditions []*expr.Expr) (bool, error) {
	for _, condition := range conditions {
		if holds, err := condition.Holds(&m.Env, m.row); !holds || err != nil {
			return false, err
		}
	}
	return true, nil
}

// explain prefers the run's own error, such as damage, to one that may follow from it.
func (m *machine) explain(err error) error { return cmp.Or(m.Err(), err) }

// boundNode returns the node that an earlier clause has put in a slot. Null, or a deleted node, matches nothing.
func (m *machine) boundNode(slot int, at syntax.Pos) (node uint32, ok bool, err error) {
	switch v := m.row[slot]; v.Kind() {
	case schema.KindNode:
		return v.Node(), !m.Tx.DeletedNode(v.Node()), nil
	case schema.KindNull:
		return 0, false, nil
	default:
		return 0, false, failf(at, expr.ErrType, "a pattern needs a node, not %s", expr.TypeOf(v))
	}
}

// failf returns an error that depends on the data.
func failf(at syntax.Pos, class error, format string, args ...any) error {
	return &expr.Error{Pos: at, Class: class, Message: fmt.Sprintf(format, args...)}
}

// placed gives an error of the store the place of the clause that met it.
func placed(at syntax.Pos, err error) error {
	if err == nil {
		return nil
	}
	return failf(at, err, "%v", err)
}

// account is the memory that one operator has charged.
type account struct{ bytes int64 }

func (a *account) charge(m *machine, bytes int64) error {
	err := m.Tick(1 + int(bytes/bytesPerStep))
	if err == nil {
		err = m.Charge(bytes)
	}
	if err == nil {
		a.bytes += bytes
	}
	return err
}

func (a *account) release(m *machine, bytes int64) {
	m.Release(bytes)
	a.bytes -= bytes
}

func (a *account) releaseAll(m *machine) { a.release(m, a.bytes) }

const (
	// bytesPerStep is how much copying counts as one step of work.
	bytesPerStep = 64
	// entryBytes is about what a Go map spends on an entry, beyond the bytes of a string key.
	entryBytes = 48
	// keptItems is how much room an idle operator keeps, so that small executions do not allocate.
	keptItems = 256
)

// emptied returns s with no items, and with its room unless that is large.
func emptied[T any](s []T) []T {
	if cap(s) > keptItems {
		return nil
	}
	clear(s)
	return s[:0]
}

// emptiedMap is emptied for a map. The result is never nil.
func emptiedMap[K comparable, V any](m map[K]V) map[K]V {
	if m == nil || len(m) > keptItems {
		return map[K]V{}
	}
	clear(m)
	return m
}
