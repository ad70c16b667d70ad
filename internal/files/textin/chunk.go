package textin

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unsafe"

	"github.com/gstore-db/gstore/schema"
)

const (
	// MaxRowBytes leaves room for the largest properties with every byte escaped.
	MaxRowBytes = 6*schema.MaxPropertyBytes + 4<<20
	chunkBytes  = 64 << 10
)

// ErrLongRow is the cause for a row that passes MaxRowBytes.
var ErrLongRow = fmt.Errorf("%w: the row is longer than %d MiB; is a line break or a closing quote missing?", schema.ErrLimit, MaxRowBytes>>20)

// Chunk is whole rows, and the number of the line on which they start.
type Chunk struct {
	Text string
	Line int64
}

// Text is a stream of text that can be looked at before it is read.
type Text struct {
	// Line is the number of the line on which the unread text starts.
	Line int64

	r      io.Reader
	unread []byte // strings share these bytes, so they are never written again
	err    error
}

// NewText returns the text of r, whose first line has the given number.
func NewText(r io.Reader, line int64) *Text { return &Text{r: r, Line: line} }

// fill reads until size bytes are unread, or the input ends.
func (t *Text) fill(size int) error {
	for len(t.unread) < size && t.err == nil {
		if len(t.unread) == cap(t.unread) {
			room := size - len(t.unread)
			if t.unread == nil {
				room = min(room, 4<<10) // many inputs are tiny
			}
			t.unread = slices.Grow(t.unread, room)
		}
		var n int
		n, t.err = t.r.Read(t.unread[len(t.unread):cap(t.unread)])
		t.unread = t.unread[:len(t.unread)+n]
	}
	if errors.Is(t.err, io.EOF) {
		return nil
	}
	return t.err
}

// Head returns at least size bytes of the unread text, or else all of it and true.
func (t *Text) Head(size int) (head string, whole bool, err error) {
	err = t.fill(size)
	return unsafe.String(unsafe.SliceData(t.unread), len(t.unread)), t.err != nil, err
}

// Take reads size bytes, which Head has shown.
func (t *Text) Take(size int) Chunk {
	chunk := Chunk{unsafe.String(unsafe.SliceData(t.unread), size), t.Line}
	t.unread = t.unread[size:]
	t.Line += CountLines(chunk.Text)
	return chunk
}

// Read reads text without counting its lines.
func (t *Text) Read(p []byte) (int, error) {
	if len(t.unread) > 0 {
		n := copy(p, t.unread)
		t.unread = t.unread[n:]
		return n, nil
	}
	if t.err != nil {
		return 0, t.err
	}
	return t.r.Read(p)
}

// Next returns the next chunk, or [io.EOF]. Cut returns how many bytes at the start
// of its argument are whole rows.
func (t *Text) Next(cut func([]byte) int) (Chunk, error) {
	for size := chunkBytes; ; size = min(4*size, MaxRowBytes) {
		if err := t.fill(size); err != nil {
			return Chunk{}, err
		}
		if len(t.unread) == 0 {
			return Chunk{}, io.EOF
		}
		if len(t.unread) < size {
			return t.Take(len(t.unread)), nil
		}
		// A CR at the very end may be half of a CRLF.
		if end := cut(bytes.TrimSuffix(t.unread[:size], []byte{'\r'})); end > 0 {
			return t.Take(end), nil
		}
		if size == MaxRowBytes {
			return Chunk{}, ErrLongRow
		}
	}
}

// WholeLines is the cut for text in which every line is a row.
func WholeLines(text []byte) int {
	lf := bytes.LastIndexByte(text, '\n') + 1
	return lf + bytes.LastIndexByte(text[lf:], '\r') + 1
}

// CountLines counts the line ends in text: LF, CRLF and bare CR.
func CountLines(text string) int64 {
	lines := strings.Count(text, "\n")
	if returns := strings.Count(text, "\r"); returns > 0 {
		lines += returns - strings.Count(text, "\r\n")
	}
	return int64(lines)
}

// CutLine splits text after its first line, and drops the line end.
func CutLine(text string) (line, rest string) {
	// Searching in steps keeps this linear when one of the two ends never occurs.
	const step = 512
	for start := 0; start < len(text); start += step {
		window := text[start:min(start+step, len(text))]
		end := strings.IndexByte(window, '\n')
		if end >= 0 {
			window = window[:end]
		}
		if cr := strings.IndexByte(window, '\r'); cr >= 0 {
			return text[:start+cr], strings.TrimPrefix(text[start+cr+1:], "\n")
		}
		if end >= 0 {
			return text[:start+end], text[start+end+1:]
		}
	}
	return text, ""
}
