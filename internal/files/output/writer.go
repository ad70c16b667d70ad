package output

import (
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/gstore-db/gstore/internal/safetext"
)

// ErrCannotHold means that a format has no way to write a key, a label or a name.
var ErrCannotHold = errors.New("cannot hold")

// CannotHold returns the error for a name that a format has no way to write.
func CannotHold(format, what, name string) error {
	return fmt.Errorf("%s %w the %s %s: export as JSON Lines instead", format, ErrCannotHold, what, safetext.Excerpt(name))
}

// Writer gathers text and writes it in large pieces. After an error it writes nothing.
type Writer struct {
	w      io.Writer
	buffer []byte
	err    error
}

// NewWriter returns a writer to w, which must be flushed.
func NewWriter(w io.Writer) *Writer { return &Writer{w: w} }

// Append appends s.
func (o *Writer) Append(s string) { o.buffer = append(o.buffer, s...) }

// Each appends each record with appendTo.
func Each[T any](o *Writer, records iter.Seq[T], appendTo func([]byte, T) []byte) {
	const piece = 64 << 10
	if o.err != nil {
		return
	}
	for record := range records {
		if o.buffer = appendTo(o.buffer, record); len(o.buffer) >= piece && o.Flush() != nil {
			return
		}
	}
}

// Flush writes what is gathered, and returns the first error of any write.
func (o *Writer) Flush() error {
	if o.err == nil && len(o.buffer) > 0 {
		_, o.err = o.w.Write(o.buffer)
	}
	o.buffer = o.buffer[:0]
	return o.err
}
