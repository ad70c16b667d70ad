package operator

import (
	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/schema"
)

// effect is one write that is made for a row.
type effect interface {
	apply(x *execution) error
}

// tickFor polls the meter as often as storing some properties deserves, which may be large.
func (x *execution) tickFor(fields schema.Fields) error {
	return x.Tick(4*physical.WriteWork + int(x.Env.Size(schema.MapValue(fields))/bytesPerStep))
}

// wrote passes on the error of writing a node or, if there is none, tells who wants to know of it.
func (x *execution) wrote(node uint32, err error) error {
	if err != nil || x.written == nil {
		return err
	}
	return x.written(node)
}

func (x *execution) applyAll(effects []effect) error {
	for _, e := range effects {
		if err := e.apply(x); err != nil {
			return err
		}
	}
	return nil
}

// writer makes some writes for each row. It is CREATE, SET and REMOVE.
type writer struct {
	rowwise
	x       *execution
	effects []effect
}

func (w *writer) accept(count uint64) error {
	w.pending = count
	return w.x.applyAll(w.effects)
}
