package render

import (
	"cmp"
	"context"
	"io"
	"iter"

	"github.com/gstore-db/gstore/internal/safetext"
)

// heldBytes is how much output is gathered before any is written.
const heldBytes = 64 << 10

// output gathers text, and keeps the first error. Values are added a part at a time, with a spill
// between parts, so that a large one takes no memory and can be cut short.
type output struct {
	ctx     context.Context // nil if nothing cuts it short
	w       io.Writer
	text    []byte
	started bool // something has been written
	err     error
	stopped error // why ctx ended
}

func (o *output) add(text string) { o.text = append(o.text, text...) }

// spill writes the text if there is enough of it, and reports whether to go on.
func (o *output) spill() bool {
	if len(o.text) >= heldBytes && o.flush() == nil && o.ctx != nil {
		o.stopped = context.Cause(o.ctx)
	}
	return o.failure() == nil
}

func (o *output) failure() error { return cmp.Or(o.err, o.stopped) }

func (o *output) flush() error {
	if o.err == nil && len(o.text) > 0 {
		_, o.err = o.w.Write(o.text)
	}
	o.text, o.started = o.text[:0], true
	return o.err
}

// Write implements [io.Writer].
func (o *output) Write(text []byte) (int, error) {
	o.text = append(o.text, text...)
	o.spill()
	return len(text), o.failure()
}

// chunks yields the parts of a string for as long as the output goes on.
func (o *output) chunks(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for chunk := range safetext.Chunks(text, heldBytes) {
			if !yield(chunk) || !o.spill() {
				return
			}
		}
	}
}

// addQuoted adds a string as quote would, which puts one byte at either end and escapes each character by itself.
func (o *output) addQuoted(text string, quote func(dst []byte, text string) []byte) {
	if len(text) <= heldBytes {
		o.text = quote(o.text, text)
		return
	}
	marks := string(quote(nil, ""))
	o.add(marks[:1])
	var quoted []byte
	for chunk := range o.chunks(text) {
		quoted = quote(quoted[:0], chunk)
		o.text = append(o.text, quoted[1:len(quoted)-1]...)
	}
	o.add(marks[1:])
}

// addEach adds n items with a separator between them.
func (o *output) addEach(n int, separator string, addItem func(i int)) {
	for i := 0; i < n && o.spill(); i++ {
		if i > 0 {
			o.add(separator)
		}
		addItem(i)
	}
}

// addEscaped adds what write makes, with escape applied to each part of it.
func (o *output) addEscaped(escape func(string) string, write func(*output)) {
	inner := output{w: writerFunc(func(text []byte) (int, error) { return o.Write([]byte(escape(string(text)))) })}
	write(&inner)
	_ = inner.flush() // o has the error
}

// shortText returns what write makes, unless that is enough to spill.
func shortText(write func(*output)) (text string, ok bool) {
	trial := output{w: writerFunc(func([]byte) (int, error) { return 0, io.ErrShortBuffer })}
	write(&trial)
	return string(trial.text), !trial.started
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(text []byte) (int, error) { return f(text) }
