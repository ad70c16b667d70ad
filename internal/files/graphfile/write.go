package graphfile

import (
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/gstore-db/gstore/internal/safetext"
)

// ErrCannotHold means that a format has no way to write a key, a label or a name.
var ErrCannotHold = errors.New("cannot hold")

func cannotHold(format, what, name string) error {
	return fmt.Errorf("%s %w the %s %s: export as JSON Lines instead", format, ErrCannotHold, what, safetext.Excerpt(name))
}

// output gathers text and writes it in large pieces. After an error it writes nothing.
type output struct {
	w      io.Writer
	buffer []byte
	err    error
}

func (o *output) text(s string) { o.buffer = append(o.buffer, s...) }

// writeEach appends each record with appendTo.
func writeEach[T any](o *output, records iter.Seq[T], appendTo func([]byte, T) []byte) {
	const piece = 64 << 10
	if o.err != nil {
		return
	}
	for record := range records {
		if o.buffer = appendTo(o.buffer, record); len(o.buffer) >= piece && o.flush() != nil {
			return
		}
	}
}

func (o *output) flush() error {
	if o.err == nil && len(o.buffer) > 0 {
		_, o.err = o.w.Write(o.buffer)
	}
	o.buffer = o.buffer[:0]
	return o.err
}
