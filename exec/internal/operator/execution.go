package operator

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
)

// execution is the state that all the operators of a program share.
type execution struct {
	*access.Context
	row []schema.Value
	// emitted is the batch that an operator has just made, until its pipeline takes it.
	emitted *vector.Batch
	// lastRead has, for each slot, how many operators that keep rows come before its last read.
	lastRead []int

	// keepsRoom says that operators which are reset will be filled again at once.
	keepsRoom bool

	changes  Changes
	warnings []string
	// errors has the postponed errors of conditions, by their number in a mark.
	errors postponedErrors
	// written, if not nil, is told of each node that is made or changed.
	written func(node uint32) error
	// closers let go of what is kept from one start of a pipeline to the next.
	closers []func()
	// releases is the same for this execution alone.
	releases []func()
}

func (x *execution) end() {
	for _, closer := range x.closers {
		closer()
	}
	for _, release := range x.releases {
		release()
	}
	x.errors, x.releases = postponedErrors{}, x.releases[:0]
	clear(x.row)
}

func (x *execution) eval(e *expr.Expr) (schema.Value, error) { return e.Eval(&x.Env, x.row) }

// work counts units of work, and fails once the execution must stop.
func (x *execution) work(n int) error {
	if x.Meter.AddWork(n) {
		return x.Meter.Err()
	}
	return nil
}

func (x *execution) warn(warning string) {
	if !slices.Contains(x.warnings, warning) {
		x.warnings = append(x.warnings, warning)
	}
}

// cause prefers the run's own error, such as damage, to one that may follow from it.
func (x *execution) cause(err error) error { return cmp.Or(x.Err(), err) }

// boundNode returns the node that an earlier step has put in a slot. Null, or a deleted node, matches nothing.
func (x *execution) boundNode(slot int, at syntax.Pos) (node uint32, ok bool, err error) {
	switch v := x.row[slot]; v.Kind() {
	case schema.KindNode:
		return v.Node(), !x.Tx.DeletedNode(v.Node()), nil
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

// bytesPerStep is how much copying takes about as long as one unit of work.
const bytesPerStep = 64

func (a *account) charge(x *execution, bytes int64) error {
	err := x.Tick(1 + int(bytes/bytesPerStep))
	if err == nil {
		err = x.Charge(bytes)
	}
	if err == nil {
		a.bytes += bytes
	}
	return err
}

func (a *account) release(x *execution, bytes int64) {
	x.Release(bytes)
	a.bytes -= bytes
}

func (a *account) releaseAll(x *execution) { a.release(x, a.bytes) }

// isOutOfMemory reports whether an error of charging is the memory limit, and not a reason to stop.
func (x *execution) isOutOfMemory(err error) bool {
	return errors.Is(err, schema.ErrRefused) && x.Err() == nil
}
